//! What the fuzz targets run. It is compiled into the library, under the feature `fuzzing`, to reach its insides.
//!
//! An input's first byte picks a sample file, its second a way to treat it, and the rest takes that file's place among
//! its companions. Errors are expected; only a panic, a hang or a huge allocation is a finding.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::batch::{self, Conversion, Filter, Folder, Log, Progress, Record, Walk};
use crate::binary::xml_patch::{Dialect, Patched};
use crate::export::{self, preview};
use crate::registry::{self, Known};
use crate::scene::{Asset, Pose};
use crate::toolkit::{Options, Product};
use crate::vfs::{Entry, Settings, Tree};

/// A sample file, and the files that are worked on when it has been changed.
struct Slot {
    path: PathBuf,
    bytes: Vec<u8>,
    others: Vec<PathBuf>,
}

struct Target {
    act: fn(&Slot, &Options, usize) -> Option<()>,
    slots: Vec<Slot>,
    tree: Arc<Tree>,
}

static TARGET: OnceLock<Option<Target>> = OnceLock::new();

const PATCH: &str = r#"<a><b id="1" x="2">t<c/></b><b id="3"/></a>\0<diff><add sel="/a/b[@id='1']" pos="after" if="not(//d)"><d/></add>
<replace sel="//b[last()]/@id">4</replace><remove sel="/a/b[c and @x&gt;1][1]/text()"/><add sel="/a/*[2]" type="@y">5</add></diff>"#;

struct Unwatched;

impl Progress for Unwatched {
    fn found(&self, _: usize) {}

    fn done(&self, _: &Record) {}
}

fn walk(input: Entry) -> Walk<'static> {
    Walk {
        inputs: vec![input],
        several: false,
        filter: Filter::default(),
        merge: false,
        log: Log::new(&Unwatched, true),
    }
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    all.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

fn slot(path: &Path, others: Vec<PathBuf>) -> Slot {
    Slot { path: path.to_owned(), bytes: fs::read(path).expect("a sample can be read"), others }
}

/// `RIPTOOL_SAMPLES` names this process's own copy of the samples, and `RIPTOOL_SEEDS` a folder for their seeds.
pub fn prepare(name: &str) {
    let [samples, seeds] =
        ["RIPTOOL_SAMPLES", "RIPTOOL_SEEDS"].map(|name| PathBuf::from(std::env::var_os(name).expect(name)));
    let settings = Settings {
        open: registry::open,
        layers: registry::layers,
        code_page: None,
        name_page: Default::default(),
        verify: false,
        hidden: None,
        keeps_trail: false,
    };
    let (folder, tree) = (samples.join(name), Tree::new(settings));
    let target = match name {
        "patches" => None,
        "gltf" => {
            let likes: Vec<PathBuf> = ["mdl", "xmf", "ani"].map(|kind| folder.join(format!("like.{kind}"))).into();
            let slots = files_under(&folder.join("in")).iter().map(|path| slot(path, likes.clone())).collect();
            Some(Target { act: build, slots, tree })
        }
        "json" => Some(Target { act: build, slots: documents(&tree, &folder), tree }),
        "rebuild" => Some(Target { act: rebuild, slots: edits(&tree, &folder), tree }),
        _ => Some(Target { act: convert, slots: companions(&tree, &folder), tree }),
    };
    let slots = target.iter().flat_map(|target| &target.slots).take(256).enumerate();
    let inputs =
        slots.flat_map(|(number, slot)| (0..6).map(move |way| [&[number as u8, way], &slot.bytes[..]].concat()));
    for (number, input) in inputs.chain(target.is_none().then(|| PATCH.replace("\\0", "\0").into())).enumerate() {
        fs::write(seeds.join(format!("seed-{number}")), input).expect("a seed can be written");
    }
    TARGET.get_or_init(|| target);
}

pub fn run(input: &[u8]) {
    let Some(Some(target)) = TARGET.get() else {
        if let Some((base, patch)) = String::from_utf8_lossy(input).split_once('\0') {
            patched(base, patch);
        }
        return;
    };
    let [which, way, bytes @ ..] = input else { return };
    let Some(slot) = target.slots.get(usize::from(*which)) else { return };
    let bit = |number: u8| way >> number & 1 != 0;
    let options = Options {
        hidden: bit(4),
        armature: bit(5),
        collision: bit(5),
        baked_light: way >> 4 == 7,
        lod: usize::from(bit(7)),
        ..Options::new(&target.tree)
    };
    fs::write(&slot.path, bytes).expect("the input can be written");
    (target.act)(slot, &options, usize::from(*way));
    fs::write(&slot.path, &slot.bytes).expect("the sample can be put back");
    target.tree.forget();
}

fn patched(base: &str, patch: &str) -> Option<String> {
    let mut document =
        Patched::new(base, if patch.len().is_multiple_of(2) { Dialect::Diff } else { Dialect::Inherit }).ok()?;
    document.apply(patch).ok().map(|_| document.text())
}

/// Each file of a family. One that is no asset itself is met through the models of its set.
fn companions(tree: &Arc<Tree>, folder: &Path) -> Vec<Slot> {
    let known = |path: &PathBuf| registry::identify(&tree.resolve(path).ok()?).ok()?;
    let all = files_under(folder);
    let of = |path: &PathBuf| {
        let set = path.ancestors().find(|outer| outer.parent() == Some(folder)).unwrap_or(folder);
        let reads_others = |one: &&PathBuf| {
            known(one).is_some_and(|known| known.format.offers(Product::Model) || known.format.open.is_some())
        };
        let readers = all.iter().filter(|one| one.starts_with(set)).filter(reads_others).cloned();
        slot(path, if known(path).is_some() { vec![path.clone()] } else { readers.collect() })
    };
    all.iter().map(of).collect()
}

/// Detection and one conversion: of the file, or of one asset in it.
fn convert(slot: &Slot, options: &Options, way: usize) -> Option<()> {
    let mut entry = options.tree.resolve(slot.others.get(way % slot.others.len().max(1))?).ok()?;
    for _ in 0..6 {
        let known = registry::identify(&entry).ok()?;
        let products = known.as_ref().map_or(&[Product::Contents][..], |known| known.format.batch);
        let product = if way % 16 == 15 { Product::Json } else { products[way % products.len()] };
        if product != Product::Contents {
            return export(&known?, options, product, way % 64 == 5);
        }
        let inner = match known.and_then(|known| known.contents()) {
            Some(assets) => assets.ok()?.into_iter().map(|asset| asset.1).collect(),
            None => entry.children().ok()?,
        };
        entry = inner.get(way % inner.len().max(1))?.clone();
    }
    None
}

fn export(known: &Known, options: &Options, product: Product, draws: bool) -> Option<()> {
    let asset = known.decode(&registry::job(options), product).ok()?;
    if let (Asset::Scene(scene), true) = (&asset, draws) {
        preview::sketch(scene, &Pose::midway(scene), 16, 12).ok()?;
    }
    export::files(&asset, "", options.effort).ok().map(drop)
}

/// Converts the input into a folder, and gives the records.
fn batch_of(tree: &Arc<Tree>, input: &Path, output: &Path) -> Vec<Record> {
    let (walk, options) = (walk(tree.resolve(input).expect("a sample is there")), Options::new(tree));
    let conversion = Conversion {
        options: &options,
        model_extension: "glb",
        gallery: false,
        update: false,
        compact: false,
        words: Vec::new(),
    };
    let converted =
        Folder::root(output, tree, &walk.inputs, true).and_then(|out| batch::convert(&walk, &out, &conversion));
    converted.map(|report| report.inputs).unwrap_or_default()
}

/// The JSON of each fixture that can be made from it again.
fn documents(tree: &Arc<Tree>, folder: &Path) -> Vec<Slot> {
    let output = folder.with_extension("converted");
    let of = |record: Record| {
        let made = output.join(format!("made.{}", record.input.rsplit('.').next()?));
        let json = record
            .outputs
            .iter()
            .find(|name| name.ends_with(".json"))
            .filter(|_| batch::builder_for(&made).is_some())?;
        Some(slot(&output.join(json), vec![made]))
    };
    batch_of(tree, folder, &output).into_iter().filter_map(of).collect()
}

/// A game's file from the input, with or without an original to be like.
fn build(slot: &Slot, options: &Options, way: usize) -> Option<()> {
    let kind = &slot.others[way % slot.others.len()];
    let output = kind.with_file_name("out").join(kind.file_name()?);
    let like = options.tree.resolve(kind).ok().filter(|_| way / 3 % 2 == 1);
    let input = options.tree.resolve(&slot.path).ok()?;
    let built = batch::build_file(&input, &output, batch::builder_for(&output)?, like.as_ref(), options, true);
    fs::remove_dir_all(output.parent()?).ok();
    built.ok().map(drop)
}

/// Each archive of the fixtures, and each file that it converts to, alone in a folder of edits.
fn edits(tree: &Arc<Tree>, folder: &Path) -> Vec<Slot> {
    let mut slots = Vec::new();
    for archive in
        files_under(folder).into_iter().filter(|path| tree.resolve(path).is_ok_and(|entry| entry.is_archive()))
    {
        let converted = folder.with_extension(format!("converted-{}", slots.len()));
        for output in batch_of(tree, &archive, &converted).into_iter().flat_map(|record| record.outputs).take(8) {
            let edits = folder.with_extension(format!("edits-{}", slots.len()));
            let edit = edits.join(&output);
            edit.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::copy(converted.join(&output), &edit))
                .expect("an edit can be placed");
            slots.push(slot(&edit, vec![archive.clone(), edits]));
        }
        slots.extend(slots.last().map(|last: &Slot| slot(&archive, vec![archive.clone(), last.others[1].clone()])));
    }
    slots
}

fn rebuild(slot: &Slot, options: &Options, _: usize) -> Option<()> {
    let [original, edits] = [0, 1].map(|number| options.tree.resolve(&slot.others[number]).ok());
    let output = slot.others[1].with_extension("rebuilt").join(slot.others[0].file_name()?);
    batch::rebuild(&walk(original?), options, &edits?, None, &output).ok().map(drop)
}
