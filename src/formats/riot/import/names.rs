//! Names for The Suffering's models, which store none: the kinds of their classes, and their parts in cut scenes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::container::Container;
use super::database::Database;
use super::install::Install;
use crate::formats::riot::files::records::Ref;
use crate::formats::riot::files::srsc::Records;
use crate::formats::riot::files::suffering::class::Template;
use crate::formats::riot::files::suffering::kinds::{Kind, Shows};
use crate::formats::riot::files::{kind, srsc, suffering};
use crate::vfs::Entry;

#[derive(Default)]
pub struct Names(HashMap<Ref, String>);

/// How often each name is given to each model.
#[derive(Default)]
struct Votes(HashMap<Ref, BTreeMap<String, usize>>);

/// The models that a cut scene can mean by an object's id, by the folder of their level.
type Cast = HashMap<(Option<u64>, u32), Vec<Ref>>;

impl Votes {
    fn add(&mut self, model: Ref, name: &str) {
        *self.0.entry(model).or_default().entry(name.to_owned()).or_default() += 1;
    }

    /// Among equals, the first in the alphabet.
    fn winner(&self, model: &Ref) -> Option<&String> {
        self.0.get(model)?.iter().min_by_key(|(_, count)| Reverse(**count)).map(|(name, _)| name)
    }
}

impl Names {
    pub fn of(install: &Install) -> Arc<Self> {
        install.index(Self::gather)
    }

    /// Such as `Torque (Player)` or `Ammo Box`.
    pub fn model(&self, database: &Database, id: u16) -> Option<&str> {
        self.0.get(&Ref { id, database: database.id? }).map(String::as_str)
    }

    fn gather(install: &Install) -> Self {
        // A marker borrows the model of what it steers, so it only names a model that nothing else does.
        let [mut of_classes, mut of_objects, mut of_markers] = <[Votes; 3]>::default();
        let mut vote = |votes: &mut Votes, model: Ref, kind: Kind| match kind.shows {
            Shows::Marker | Shows::Collision => of_markers.add(model, kind.name),
            Shows::Model | Shows::Sky => votes.add(model, kind.name),
        };
        let classes = classes(install);
        classes
            .values()
            .for_each(|&(model, kind)| model.into_iter().for_each(|model| vote(&mut of_classes, model, kind)));
        let mut cast = Cast::new();
        for level in install.containers("lvl") {
            for object in level.objects().unwrap_or_default() {
                let Some(&(of_class, kind)) = classes.get(&object.class) else { continue };
                let Some(model) = object.model.or(of_class) else { continue };
                vote(&mut of_objects, model, kind);
                if kind.shows == Shows::Model {
                    cast.entry((level.file.parent().map(Entry::id), object.id)).or_default().push(model);
                }
            }
        }
        let (actors, kinds) = (actors(install, &cast), [&of_classes, &of_objects, &of_markers]);
        let name = |model: &Ref| {
            // An actor is a placed object, and goes by what those are.
            let actor = actors.winner(model);
            let kind = kinds[usize::from(actor.is_some())..].iter().find_map(|votes| votes.winner(model))?;
            let actor = actor.filter(|actor| !actor.eq_ignore_ascii_case(kind));
            Some((*model, actor.map_or(kind.clone(), |actor| format!("{actor} ({kind})"))))
        };
        Self(kinds.iter().flat_map(|votes| votes.0.keys()).filter_map(name).collect())
    }
}

/// The model and the kind of each class.
fn classes(install: &Install) -> HashMap<Ref, (Option<Ref>, Kind)> {
    let mut classes = HashMap::new();
    for file in install.containers("odu") {
        let Some(database) = Database::of(&file.file).id else { continue };
        // One read of the whole file is far faster than one for each of its thousands of records.
        let bytes = file.file.bytes().unwrap_or_default();
        for row in file.file.blob().and_then(|data| srsc::directory(&data)).unwrap_or_default() {
            if row.kind == kind::CLASS
                && let Ok(class) = row.body(&bytes).and_then(|mut r| Template::read(&mut r))
                && let Some(kind) = class.kind()
            {
                classes.entry(Ref { id: row.id, database }).or_insert((class.model, kind));
            }
        }
    }
    classes
}

fn actors(install: &Install, cast: &Cast) -> Votes {
    let mut votes = Votes::default();
    for file in install.containers("qdu") {
        for sequence in file.ids(kind::SEQUENCE).into_iter().filter_map(|id| suffering::actors(&file, id).ok()) {
            for (name, object) in sequence.cast() {
                // The levels of one folder may give an id to different things.
                if let Some([model, others @ ..]) =
                    cast.get(&(file.file.parent().map(Entry::id), object)).map(Vec::as_slice)
                    && others.iter().all(|other| other == model)
                {
                    votes.add(*model, name);
                }
            }
        }
    }
    votes
}

/// What the game's program or other files call a record.
pub fn of_record(file: &Container, kind: u16, id: u16) -> Option<String> {
    match kind {
        _ if !file.generation.has_coded_classes() => None,
        kind::CLASS => Some(file.records().read(kind, id, Template::read).ok()?.kind()?.name.to_owned()),
        kind::MODEL => {
            Names::of(&Install::around(&file.file, &[])).model(&Database::of(&file.file), id).map(str::to_owned)
        }
        _ => None,
    }
}
