//! Which entry each file of the edited folder stands for. The names are worked out as `convert` and `extract` give them.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;
use globset::GlobSet;

use super::assets::{cannot_go_back, put_back};
use super::models;
use super::worklist::{Action, Worklist, content};
use crate::batch::ledger::{self, Digest};
use crate::batch::names::Claims;
use crate::batch::output::RECORD_NAME;
use crate::batch::plan::{self, Plan};
use crate::batch::walk::Item;
use crate::batch::{Status, Walk, gallery};
use crate::binary::names::{TEMPORARY_PREFIX, safe};
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::export::{self, IMAGE_MARK};
use crate::registry::{self, Known};
use crate::toolkit::{Options, Product};
use crate::vfs::Entry;

/// What systems and editors leave in a folder.
const LITTER: [&str; 4] = [RECORD_NAME, "thumbs.db", "desktop.ini", ".ds_store"];

/// An asset, and each of its files with what that holds.
type EditedAsset = (Known, Vec<(Entry, Product)>);
/// For each folded name, the number of its plan and what is made under it.
type OutputNames = HashMap<String, (usize, Option<Product>)>;

pub struct Finder<'a> {
    walk: &'a Walk<'a>,
    options: &'a Options,
    folder: &'a Entry,
    /// What `convert` wrote there, by folded path.
    recorded: HashMap<String, Digest>,
    pub work: Worklist,
    /// By the asset's path, so that the order is the same in every run.
    assets: BTreeMap<(String, u64), EditedAsset>,
    pub faults: Vec<Fault>,
}

/// One folder or archive of the original, under the names of both commands.
struct Level<'a> {
    item: &'a Item,
    /// The entries that the edited files may stand for, by the folded name that `extract` gives them.
    raw: HashMap<String, Entry>,
    extensions: HashSet<String>,
    plans: OnceCell<(Vec<Plan>, OutputNames)>,
}

impl<'a> Finder<'a> {
    pub fn new(walk: &'a Walk, options: &'a Options, folder: &'a Entry) -> Self {
        let recorded =
            folder.find_file(RECORD_NAME).and_then(|record| record.bytes().ok()).map(|bytes| ledger::digests(&bytes));
        let work = Worklist::new(&walk.inputs[0]);
        Self {
            walk,
            options,
            folder,
            recorded: recorded.unwrap_or_default(),
            work,
            assets: BTreeMap::new(),
            faults: Vec::new(),
        }
    }

    /// Drops the entries whose path or name matches, at any depth.
    pub fn remove(&mut self, holder: &Entry, globs: &GlobSet) -> Result<()> {
        for child in holder.children()? {
            let path = child.path_from(&self.work.root).unwrap_or_default();
            if !child.is_dir() && (globs.is_match(text::fold(&path)) || globs.is_match(text::fold(child.name()))) {
                self.work.change(&child, None)?;
                self.work.note(Action::Removed, &child, &[], None);
            } else if child.is_dir() || child.archive().ok().flatten().is_some_and(|archive| !archive.listing.wrapper) {
                self.remove(&child, globs)?;
            }
        }
        Ok(())
    }

    pub fn find_all(&mut self) -> Result<()> {
        self.walk.roots().iter().try_for_each(|root| self.level(root, self.folder))?;
        for (known, files) in std::mem::take(&mut self.assets).into_values() {
            let job = registry::job(self.options);
            let outcome = match &files[..] {
                [(file, Product::Model)] => models::put_back(&job, &known, file, &mut self.work).in_file(file),
                [(one, Product::Model), (other, _), ..] | [(other, _), (one, Product::Model), ..] => {
                    let fault = Fault::failed(format!("{other} stands for {} too", known.entry.name()));
                    Err(fault.hint("take one of them out of the folder")).in_file(one)
                }
                files => put_back(&job, &known, files, &mut self.work),
            };
            self.faults.extend(outcome.err().as_ref().map(Fault::of));
        }
        Ok(())
    }

    fn level(&mut self, item: &Item, folder: &Entry) -> Result<()> {
        let (mut children, files) = (item.entry.children()?, folder.children()?);
        let extensions = children.iter().map(Entry::extension).collect();
        // A folder may have a hundred thousand entries, and only those that could share a name with a file matter.
        let wanted: HashSet<String> = files.iter().map(|file| name_root(file.name())).collect();
        children.retain(|child| wanted.contains(&name_root(child.name())));
        let (mut claims, mut raw) = (Claims::default(), HashMap::new());
        let (fine, others): (Vec<Entry>, Vec<Entry>) =
            children.into_iter().partition(|child| safe(child.name()) == child.name());
        raw.extend(fine.into_iter().chain(others).map(|child| (text::fold(&claims.claim(&[child.name()])), child)));
        let level = Level { item, raw, extensions, plans: OnceCell::new() };
        for file in files {
            let name = text::fold(file.name());
            let is_litter = LITTER.contains(&name.as_str())
                || [TEMPORARY_PREFIX, "~$", ".~lock."].iter().any(|start| name.starts_with(start));
            if !level.raw.contains_key(&name) && (is_litter || folder == self.folder && gallery::is_part(&file)) {
                continue;
            }
            let outcome =
                if file.is_dir() { self.inner_folder(&level, &file, &name) } else { self.file(&level, &file, &name) };
            self.faults.extend(outcome.in_file(&file).err().as_ref().map(Fault::of));
        }
        Ok(())
    }

    /// The input that `convert` gives this name, and what it makes of it there; none for a further picture.
    fn planned<'b>(&self, level: &'b Level, name: &str) -> Option<(&'b Plan, Option<Product>)> {
        let (plans, names) = level.plans.get_or_init(|| {
            let plan = |item: Item| {
                let known = registry::identify(&item.entry).ok().flatten();
                (known.is_some() || item.entry.is_dir()).then(|| Plan::new(item, known, "glb", self.options.effort))
            };
            let (own, record) = (plan(level.item.clone()), level.item.record(Status::Opened));
            let items = match own.as_ref().and_then(|own| own.known.as_ref()) {
                Some(known) if known.format.offers(Product::Contents) => self.walk.assets(level.item, known, record),
                _ => self.walk.children(level.item, record),
            };
            let mut plans: Vec<Plan> = items.into_iter().filter_map(plan).collect();
            // The outputs of the archive itself lie among those of its entries.
            if let Some(mut own) = own.filter(|own| own.item.path.is_empty()) {
                own.outputs.retain(|output| output.product != Product::Contents);
                plans.push(own);
            }
            plan::settle(&mut plans, Claims::default());
            let names = plans.iter().enumerate().flat_map(|(number, plan)| {
                let outputs = plan
                    .outputs
                    .iter()
                    .map(|output| (&output.name, output.further.is_none().then_some(output.product)));
                outputs
                    .chain(plan.fallback.iter().map(|name| (name, Some(Product::Json))))
                    .map(move |(name, product)| (text::fold(name), (number, product)))
            });
            let names = names.collect();
            (plans, names)
        });
        names.get(name).map(|&(number, product)| (&plans[number], product))
    }

    fn inner_folder(&mut self, level: &Level, folder: &Entry, name: &str) -> Result<()> {
        let raw = level.raw.get(name).filter(|entry| entry.is_dir() || entry.is_archive()).cloned();
        let planned = || {
            self.planned(level, name)
                .filter(|found| found.1 == Some(Product::Contents))
                .and_then(|found| Some(found.0.known.as_ref()?.entry.clone()))
        };
        match raw.or_else(planned) {
            Some(entry) if self.work.drops(&entry) => Ok(()),
            Some(entry) => self.level(&self.walk.child(level.item, &level.item.entry, entry), folder),
            None => self.add_all(&level.item.entry, folder.name(), folder),
        }
    }

    fn add_all(&mut self, holder: &Entry, path: &str, file: &Entry) -> Result<()> {
        if !file.is_dir() {
            return if self.is_as_converted(file)? == Some(true) || LITTER.contains(&text::fold(file.name()).as_str()) {
                Ok(())
            } else {
                self.work.add(holder, path, file)
            };
        }
        anyhow::ensure!(!file.is_link(), "it is a link to a folder, which is not followed");
        file.children()?.iter().try_for_each(|child| self.add_all(holder, &format!("{path}/{}", child.name()), child))
    }

    /// None for a file that the record does not know.
    fn is_as_converted(&self, file: &Entry) -> Result<Option<bool>> {
        let recorded = self.recorded.get(&text::fold(&file.path_from(self.folder).unwrap_or_default()));
        recorded.map(|digest| Ok(Digest::of_stream(file.stream()?)? == *digest)).transpose()
    }

    fn file(&mut self, level: &Level, file: &Entry, name: &str) -> Result<()> {
        if let Some(entry) = level.raw.get(name).filter(|entry| !entry.is_dir()) {
            return self.raw_file(entry, file);
        }
        let (stem, extension) = text::split_extension(name);
        let planned = match extension {
            "xlsx" => self.planned(level, &format!("{stem}.json")).map(|(plan, _)| (plan, Some(Product::Tables))),
            "gltf" | "bin" => self.planned(level, &format!("{stem}.glb")).filter(|(plan, _)| plan.takes_model()),
            _ => self.planned(level, name),
        };
        match planned.and_then(|(plan, product)| Some((plan.known.as_ref()?, product))) {
            Some((known, _)) if self.work.drops(&known.entry) => Ok(()),
            Some((known, Some(Product::Copy | Product::Contents))) => self.raw_file(&known.entry, file),
            Some((known, Some(Product::Model))) if known.format.takes(Product::Model) => self.model(known, file),
            Some((known, Some(product))) if known.format.takes(product) => self.queue(known, file, product),
            Some(_) if self.is_as_converted(file)? == Some(true) => Ok(()),
            Some((known, Some(Product::Model) | None)) => self.one_way(known, file),
            Some((known, Some(product))) => self.queue(known, file, product),
            None => self.unplanned(level, file, name),
        }
    }

    fn queue(&mut self, known: &Known, file: &Entry, product: Product) -> Result<()> {
        let key = (known.entry.to_string(), known.entry.id());
        let files = &mut self.assets.entry(key).or_insert_with(|| (known.clone(), Vec::new())).1;
        files.extend(files.iter().all(|known| known.0 != *file).then(|| (file.clone(), product)));
        Ok(())
    }

    fn raw_file(&mut self, entry: &Entry, file: &Entry) -> Result<()> {
        let same_bytes = || {
            Some(
                entry.size() == file.size()
                    && Digest::of_stream(entry.stream().ok()?).ok()? == Digest::of_stream(file.stream().ok()?).ok()?,
            )
        };
        if self.work.drops(entry) || same_bytes() == Some(true) {
            return Ok(());
        }
        // `convert` gives a text its own name, and makes it UTF-8; it mends a PNG that strict programs refuse.
        if let Some(known) = registry::identify(entry).ok().flatten().filter(|known| known.entry == *entry) {
            let is_unicode = || {
                file.bytes().is_ok_and(|bytes| {
                    !bytes.is_ascii() && str::from_utf8(&bytes).is_ok() || text::is_marked_utf16(&bytes)
                })
            };
            if known.format.takes(Product::Text) && known.format.batch.len() == 1 && is_unicode() {
                return self.queue(&known, file, Product::Text);
            }
            if known.format.offers(Product::Image)
                && self.is_as_converted(file)? == Some(true)
                && self.is_fresh(&known, file, Product::Image)
            {
                return Ok(());
            }
        }
        self.work.note(Action::Replaced, entry, std::slice::from_ref(file), None);
        self.work.change(entry, Some(content(file.blob()?, file)))
    }

    /// Whether a file is what converting the original gives now.
    fn is_fresh(&self, known: &Known, file: &Entry, product: Product) -> bool {
        let fresh = || {
            let asset = known.decode(&registry::job(self.options), product).ok()?;
            Some(export::files(&asset, "", self.options.effort).ok()?.last()?.pieces.concat() == file.bytes().ok()?)
        };
        fresh() == Some(true)
    }

    /// A glTF of a model that goes back, or the buffer of one.
    fn model(&mut self, known: &Known, file: &Entry) -> Result<()> {
        let document = if file.has_extension(&["bin"]) { file.namesake("gltf") } else { Some(file.clone()) };
        let document = document.ok_or_else(|| Fault::failed("it is the buffer of a .gltf, which is not beside it"))?;
        match (self.is_as_converted(file)?, made_by(&document)) {
            (Some(true), _) => Ok(()),
            (None, Some(release)) if release != env!("CARGO_PKG_VERSION") => {
                self.work
                    .warnings
                    .push(format!("{file}: left out, since riptool {release} wrote it and no editor has saved it"));
                Ok(())
            }
            (None, Some(_)) if self.is_fresh(known, file, Product::Model) => Ok(()),
            _ => self.queue(known, &document, Product::Model),
        }
    }

    /// A model that does not go back or a cube's further face, which the record does not call untouched.
    fn one_way(&mut self, known: &Known, file: &Entry) -> Result<()> {
        let is_face = || {
            known
                .more_images(self.options.effort)
                .is_ok_and(|faces| file.bytes().is_ok_and(|bytes| faces.iter().any(|face| face.1.bytes == bytes)))
        };
        match self.is_as_converted(file)? {
            None if is_face() || self.is_fresh(known, file, Product::Model) => Ok(()),
            None if made_by(file).is_some() => {
                self.work.warnings.push(format!(
                    "{file}: left out; another release or other options made it, and such a model does not go back"
                ));
                Ok(())
            }
            _ => Err(cannot_go_back(known).into()),
        }
    }

    fn unplanned(&mut self, level: &Level, file: &Entry, name: &str) -> Result<()> {
        let (stem, extension) = text::split_extension(name);
        // `extract --recursive` writes what a gzip wrapper holds.
        let wrappers =
            ["gz", "pck"].into_iter().flat_map(|ending| [format!("{stem}.{ending}"), format!("{name}.{ending}")]);
        if let Some(inner) = wrappers
            .filter_map(|name| level.raw.get(&name)?.unwrapped().ok())
            .find(|inner| text::fold(inner.name()) == name)
        {
            return self.raw_file(&inner, file);
        }
        let model =
            name.split_once(IMAGE_MARK).map(|parts| parts.0).or(["gltf", "bin"].contains(&extension).then_some(stem));
        let plan = model.and_then(|stem| self.planned(level, &format!("{stem}.glb"))).map(|found| found.0);
        match self.is_as_converted(file)? {
            Some(true) => return Ok(()),
            Some(false) => Err(Fault::failed("it has been edited, but stands for no entry that riptool can write")
                .hint("edit a texture's own .png, and not a model's copy"))?,
            None if plan.is_some_and(Plan::takes_model) => return Ok(()),
            None if plan.is_some() => Err(Fault::failed("it is part of a .gltf, and such a model does not go back")
                .hint("take it out of the folder"))?,
            None => {}
        }
        if ["png", "wav", "json", "glb", "xlsx"].contains(&extension) && !level.extensions.contains(extension) {
            self.work.warnings.push(format!(
                "{file}: it matches no entry, and is added as it is; the game may want a format of its own"
            ));
        }
        self.work.add(&level.item.entry, file.name(), file)
    }
}

/// What all the names that an entry may be given have in common.
fn name_root(name: &str) -> String {
    text::fold(&safe(name)).chars().take_while(|letter| !matches!(letter, '.' | '~')).take(40).collect()
}

/// The release of riptool that wrote a glTF. An editor would have put its own name there.
fn made_by(file: &Entry) -> Option<String> {
    let bytes = file.bytes().ok()?;
    let start = bytes.windows(11).position(|window| window == b"\"generator\"")? + 11;
    let value = String::from_utf8_lossy(&bytes[start..bytes.len().min(start + 64)]).into_owned();
    Some(value.split('"').nth(1)?.strip_prefix("riptool ")?.to_owned())
}
