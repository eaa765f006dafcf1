//! What a Paradox game's `.gfx` lists say of its actors: their motions, and what hangs from them.

use std::collections::HashMap;
use std::sync::Arc;

use crate::binary::text;
use crate::error::Fault;
use crate::formats::emotion_fx::files::gfx::{self, ActorType, Attachment};
use crate::toolkit::Job;
use crate::toolkit::clips::Names;
use crate::vfs::{Entry, Overlay};

const FOLDER_DEPTH: usize = 3;

#[derive(Default)]
pub struct Listing {
    /// The file's own game or mod, over the folders of `--root`.
    game: Overlay,
    /// Each with its list.
    types: Vec<(ActorType, Entry)>,
    /// The types that name each actor or motion, by [`key`].
    by_file: HashMap<String, Vec<usize>>,
    by_name: HashMap<String, usize>,
    faults: Vec<String>,
}

/// The folder that holds the `gfx` around a file.
pub fn game_of(file: &Entry) -> Option<&Entry> {
    file.ancestors().find(|folder| folder.name().eq_ignore_ascii_case("gfx"))?.parent()
}

fn key(path: &str) -> String {
    text::fold(path).split(['/', '\\']).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/")
}

impl Listing {
    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        let Some(own) = game_of(file) else { return Arc::default() };
        let game = Overlay([own].into_iter().chain(&job.options.roots).cloned().collect());
        let listing = file.tree().assets.keep(&game, || {
            let mut listing = Self { game: game.clone(), ..Self::default() };
            for (_, list) in game.crawl("interface", FOLDER_DEPTH, &["gfx"]) {
                match list.parse(gfx::read) {
                    Ok(types) => types.into_iter().for_each(|one| listing.add(one, &list)),
                    Err(error) => listing.faults.push(Fault::of(&error).located()),
                }
            }
            let bytes = listing.types.len() * 1024;
            (listing, bytes)
        });
        listing.faults.iter().for_each(|fault| job.warn(format!("left out {fault}")));
        listing
    }

    fn add(&mut self, one: ActorType, list: &Entry) {
        for path in one.motions.iter().chain([&one.actor]) {
            self.by_file.entry(key(path)).or_default().push(self.types.len());
        }
        self.by_name.entry(text::fold(&one.name)).or_insert(self.types.len());
        self.types.push((one, list.clone()));
    }

    fn naming(&self, file: &Entry) -> impl Iterator<Item = &(ActorType, Entry)> {
        let path = self.game.0.first().and_then(|game| file.path_from(game));
        path.and_then(|path| self.by_file.get(&key(&path))).into_iter().flatten().map(|&number| &self.types[number])
    }

    pub fn types_of(&self, job: &Job, actor: &Entry) -> Vec<&ActorType> {
        self.naming(actor).inspect(|(_, list)| job.found(list)).map(|(one, _)| one).collect()
    }

    pub fn motions(&self, job: &Job, types: &[&ActorType]) -> Vec<Entry> {
        let paths = types.iter().flat_map(|one| &one.motions);
        paths.filter_map(|path| job.expect("motion", text::file_name(path), self.game.find_file(path))).collect()
    }

    /// Several types may dress one actor, each in its own way; the first that has attachments counts.
    pub fn attachments(&self, types: &[&ActorType], bones: &Names) -> Vec<Attachment> {
        let Some(dressed) = types.iter().find(|one| !one.attachments.is_empty()).or(types.first()) else {
            return Vec::new();
        };
        // Victoria II lists helmets and guns, but attaches them by name: `UsGCInfantry2` wears `UsGCHelmet2`.
        let culture = dressed.name.find("GC").map_or("Generic", |at| &dressed.name[..at + 2]);
        let era = &dressed.name[dressed.name.trim_end_matches(char::is_numeric).len()..];
        let implied = ["Helmet", "Gun"].into_iter().filter_map(|kind| {
            let node = format!("{kind}Node");
            let is_free = bones.exact(&node).is_some() && dressed.attachments.iter().all(|own| own.node != node);
            let choices = [(culture, era), (culture, "1"), ("Generic", era), ("Generic", "1")];
            let mut names = choices.into_iter().map(|(culture, era)| format!("{culture}{kind}{era}"));
            Some(Attachment { name: names.find(|name| is_free && self.by_name.contains_key(&text::fold(name)))?, node })
        });
        dressed.attachments.iter().cloned().chain(implied).collect()
    }

    /// The first actor that is given this motion.
    pub fn actor_for(&self, motion: &Entry) -> Option<Entry> {
        self.naming(motion).find_map(|(one, _)| self.game.find_file(&one.actor))
    }

    /// The actor of the type of this name, and its scale.
    pub fn actor_of(&self, job: &Job, name: &str) -> Option<(Entry, f32)> {
        let one = self.by_name.get(&text::fold(name)).map(|&number| &self.types[number].0);
        let file = job.expect("attachment", name, one.and_then(|one| self.game.find_file(&one.actor)))?;
        Some((file, one?.scale.unwrap_or(1.0)))
    }
}
