//! Which materials a model wears. It names none itself: a list, a prefab or a scene does, or else a name suggests one.

use std::collections::HashMap;
use std::sync::Arc;

use super::inherit;
use super::resources::Resources;
use crate::binary::text;
use crate::formats::dry::files::material::{self, MaterialFile};
use crate::formats::dry::files::prefab::{self, Component, Prefab};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// The engine's own shapes in `Models`. Each scene gives them whatever it needs.
const STOCK_SHAPES: [&str; 11] =
    ["box", "capsule", "cone", "cylinder", "dome", "materialpreview", "plane", "pyramid", "sphere", "teapot", "torus"];
const LARGEST_FILE: u64 = 64 << 20;

#[derive(Clone, Default)]
pub struct Outfit {
    /// One path for each geometry; some may be empty.
    pub materials: Vec<String>,
    /// It comes from a prefab in rbfx's spelling.
    pub is_rbfx: bool,
}

/// A component of a scene or prefab that draws a model.
#[derive(Clone)]
pub struct Use {
    source: Entry,
    outfit: Outfit,
    /// Of several uses of a model, that in a prefab of its own name counts most, and that as a sky least.
    rank: u8,
}

/// By the folded path of the model.
#[derive(Default)]
struct Uses(HashMap<String, Use>);

pub fn of(job: &Job, resources: &Resources, model: &Entry, geometries: usize) -> Option<Outfit> {
    let plain = |materials| Outfit { materials, is_rbfx: false };
    let in_prefab = || {
        let (_, found) = (!is_stock(model)).then(|| use_of(resources, model))??;
        job.found(&found.source);
        Some(found.outfit)
    };
    in_list(job, model, geometries)
        .map(plain)
        .or_else(in_prefab)
        .or_else(|| guess(job, resources, model).map(|path| plain(vec![path; geometries])))
}

pub fn is_stock(model: &Entry) -> bool {
    STOCK_SHAPES.contains(&text::fold(model.stem()).as_str())
        && model.parent().is_some_and(|folder| folder.name().eq_ignore_ascii_case("models"))
}

/// `<model>.txt`, in which line n is the material of geometry n.
fn in_list(job: &Job, model: &Entry, geometries: usize) -> Option<Vec<String>> {
    let file = model.namesake("txt")?;
    let mut lines: Vec<String> =
        job.tolerate(file.text())?.trim_end().lines().map(|line| line.trim().trim_matches('"').to_owned()).collect();
    // A blank line is a geometry without a material, unless there are more lines than geometries.
    if lines.len() > geometries {
        lines.retain(|line| !line.is_empty());
    }
    let is_material = |line: &String| material::EXTENSIONS.contains(&&*text::split_extension(line).1.to_lowercase());
    lines.iter().any(is_material).then_some(lines).inspect(|_| job.found(&file))
}

/// The best use of a model, with the folder that the path in it starts from. That proves the folder a resource root.
pub fn use_of<'a>(resources: &Resources, model: &'a Entry) -> Option<(&'a Entry, Use)> {
    let find = |uses: &Uses, root: &'a Entry| Some((root, uses.0.get(&text::fold(&model.path_from(root)?))?.clone()));
    let roots: Vec<&Entry> = model.ancestors().collect();
    let in_known = |folder| {
        let uses = Uses::under(folder, Resources::ROOT_DEPTH);
        roots.iter().rev().find_map(|root| find(&uses, root))
    };
    let in_possible = |(folder, depth): &(Entry, usize)| {
        find(&Uses::under(folder, *depth), roots.iter().find(|root| **root == folder)?)
    };
    resources.near.iter().find_map(in_known).or_else(|| resources.possible.iter().find_map(in_possible))
}

fn guess(job: &Job, resources: &Resources, model: &Entry) -> Option<String> {
    let named = |folder: &'static str| {
        material::EXTENSIONS.iter().map(move |extension| format!("{folder}{}.{extension}", model.stem()))
    };
    let is_material = |path: &String| {
        let file = model.parent().and_then(|folder| folder.find_file(path));
        file.is_some_and(|file| inherit::read(&job.aside(job.options), &file, MaterialFile::read).is_ok())
    };
    let only_one = || {
        let folder = model.parent()?.find("Materials")?;
        let path = folder.tree().assets.keep(("only material", &folder), || {
            let files = folder.crawl(0, material::EXTENSIONS);
            (files.first().filter(|_| files.len() == 1).map(|file| format!("Materials/{}", file.name())), 64)
        });
        Option::clone(&path)
    };
    // A damaged namesake in `Materials` is still taken, so that the damage is reported.
    let namesake = named("Materials/").find(|path| resources.all.find_file(path).is_some());
    namesake.or_else(|| named("").find(is_material)).or_else(|| only_one().filter(is_material))
}

impl Uses {
    fn under(root: &Entry, depth: usize) -> Arc<Self> {
        root.tree().assets.keep((root, depth), || {
            let mut uses = Self::default();
            let is_prefab = |file: &Entry| {
                file.size() <= LARGEST_FILE && file.head(prefab::HEAD_BYTES).is_ok_and(|head| Prefab::starts(&head))
            };
            for file in root.crawl(depth, prefab::EXTENSIONS).into_iter().filter(is_prefab) {
                let Ok(prefab) = file.parse(Prefab::read) else { continue };
                prefab.root.all_components().for_each(|component| uses.add(&file, &prefab, component));
            }
            let bytes = uses.0.len() * 768;
            (uses, bytes)
        })
    }

    fn add(&mut self, source: &Entry, prefab: &Prefab, component: &Component) {
        let Some(model) = component.attributes.path("Model") else { return };
        let model = text::fold(model).replace('\\', "/");
        let materials: Vec<String> = component.attributes.paths("Material").map(str::to_owned).collect();
        let is_own = text::split_extension(text::file_name(&model)).0 == text::fold(source.stem());
        let rank = if is_own { 2 } else { u8::from(!component.is("Skybox")) };
        if materials.iter().any(|path| !path.is_empty()) && self.0.get(&model).is_none_or(|known| known.rank < rank) {
            let outfit = Outfit { materials, is_rbfx: prefab.spelled_by_rbfx };
            self.0.insert(model, Use { source: source.clone(), outfit, rank });
        }
    }
}
