//! Following references from one database to another: case-blind, through cycles and past missing files.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use super::container::Container;
use super::install::Install;
use crate::binary::text;
use crate::formats::riot::files::definition::Definition;
use crate::formats::riot::files::generation::Generation;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Dependency, Ref};
use crate::formats::riot::files::srsc::member_name;
use crate::toolkit::Job;
use crate::vfs::{Entry, hash};

/// The files of one stem in one folder.
#[derive(Clone)]
pub struct Database {
    folder: Entry,
    pub name: String,
    /// Game-wide.
    pub id: Option<u16>,
    dependencies: Arc<[Dependency]>,
}

impl Database {
    /// The one that a file is part of.
    pub fn of(file: &Entry) -> Self {
        Self::open(file.parent().unwrap_or(file), file.stem())
    }

    fn open(folder: &Entry, name: &str) -> Self {
        let definition = folder
            .find_file(&format!("{name}.db"))
            .and_then(|file| file.shared(Definition::read).ok())
            .unwrap_or_default();
        Self {
            folder: folder.clone(),
            name: name.to_owned(),
            id: definition.id,
            dependencies: definition.dependencies.as_slice().into(),
        }
    }

    pub fn holds(&self, file: &Entry) -> bool {
        file.parent() == Some(&self.folder) && text::compare_folded(file.stem(), &self.name).is_eq()
    }

    /// Equal for the same database, however its path was written.
    pub fn key(&self) -> u64 {
        hash((&self.folder, text::fold(&self.name)))
    }
}

/// All the databases that can be reached by id, and the names of those that are absent.
#[derive(Default)]
struct Reachable {
    by_id: HashMap<u16, Database>,
    absent: Vec<String>,
}

/// The databases around one file.
pub struct Databases<'a> {
    pub job: &'a Job<'a>,
    pub generation: &'static dyn Generation,
    pub own: Database,
    pub install: Install<'a>,
    reachable: OnceCell<Arc<Reachable>>,
}

impl<'a> Databases<'a> {
    /// A level brings its own list of dependencies.
    pub fn around(job: &'a Job, container: &Container, dependencies: Option<&[Dependency]>) -> Self {
        let file = &container.file;
        let mut own = Database::of(file);
        if let Some(dependencies) = dependencies {
            own.dependencies = dependencies.into();
        }
        Self {
            job,
            generation: container.generation,
            own,
            install: Install::around(file, &job.options.roots),
            reachable: OnceCell::new(),
        }
    }

    fn follow(&self, from: &Database, path: &str) -> Option<Database> {
        let name = text::file_name(path);
        let folder_path = &path[..path.len() - name.len()];
        let inside = |root: &Entry, path: String| {
            // `find` gives nothing for the root itself, so the folder is reached through a file in it.
            let extensions = ["db"]
                .into_iter()
                .chain([kind::MODEL, kind::TEXTURE, kind::CLASS].map(|kind| self.generation.extension(kind)));
            extensions.into_iter().find_map(|extension| root.find_file(&format!("{path}{name}.{extension}")))
        };
        let from_top = from
            .folder
            .path_from(&self.install.top)
            .and_then(|base| inside(&self.install.top, format!("{base}/{folder_path}")));
        let in_roots = || {
            self.install
                .roots
                .iter()
                .find_map(|root| inside(root, folder_path.trim_start_matches(['.', '/', '\\']).to_owned()))
        };
        let file = from_top.or_else(|| inside(&from.folder, folder_path.to_owned())).or_else(in_roots)?;
        Some(Database::of(&file))
    }

    fn reachable(&self) -> &Reachable {
        let paths: Vec<&str> = self.own.dependencies.iter().map(|dependency| dependency.path.as_str()).collect();
        let key = || (self.own.key(), &paths, &self.install);
        self.reachable.get_or_init(|| self.install.top.tree().assets.keep(key(), || (self.explore(), 64 << 10)))
    }

    fn explore(&self) -> Reachable {
        let (mut reachable, mut seen) = (Reachable::default(), HashSet::new());
        let mut queue = VecDeque::from([self.own.clone(), Database::open(&self.own.folder, &self.own.name)]);
        while let Some(database) = queue.pop_front() {
            for Dependency { path, .. } in database.dependencies.iter() {
                match self.follow(&database, path) {
                    Some(other) => queue.extend(seen.insert(other.key()).then_some(other)),
                    None => reachable.absent.extend(
                        seen.insert(hash(text::fold(text::file_name(path)))).then(|| text::file_name(path).to_owned()),
                    ),
                }
            }
            if let Some(id) = database.id {
                reachable.by_id.entry(id).or_insert(database);
            }
        }
        reachable
    }

    fn database(&self, owner: &Database, number: u16) -> Option<Database> {
        if self.generation.has_global_ids() {
            let reachable = self.reachable();
            let found = reachable.by_id.get(&number).cloned();
            // An absent database cannot tell its id, so any of them may be the one.
            match (&found, reachable.absent.as_slice()) {
                (Some(_), _) => {}
                (None, []) if reachable.by_id.is_empty() => {
                    self.job.missing("database", &format!("{}.db", self.own.name))
                }
                (None, []) => self.job.missing("database", &format!("number {number}")),
                (None, absent) => absent.iter().for_each(|name| self.job.missing("database", name)),
            }
            return found;
        }
        if number == 0 {
            return Some(owner.clone());
        }
        let path = owner
            .dependencies
            .iter()
            .find(|dependency| dependency.number == Some(number))
            .map(|dependency| dependency.path.as_str());
        let found = path.and_then(|path| self.follow(owner, path));
        if found.is_none() {
            let unlisted = format!("number {number} of {}.db", owner.name);
            self.job.missing("database", path.map_or(&unlisted, text::file_name));
        }
        found
    }

    /// The file in which a database keeps records of a type.
    pub fn container(&self, database: &Database, kind: u16) -> Option<Container> {
        let name = format!("{}.{}", database.name, self.generation.extension(kind));
        let file = self.job.expect("file", &name, database.folder.find_file(&name))?;
        self.job.tolerate(Container::of(&file))
    }

    /// As [`Self::container`], for a file that a database need not have.
    pub fn container_if_any(&self, database: &Database, kind: u16) -> Option<Container> {
        database
            .folder
            .find_file(&format!("{}.{}", database.name, self.generation.extension(kind)))
            .and_then(|_| self.container(database, kind))
    }

    /// Where a reference in `owner` leads.
    pub fn resolve(&self, owner: &Database, kind: u16, reference: Ref) -> Option<Target> {
        let Ref { id, database } = reference.non_null()?;
        let database = self.database(owner, database)?;
        let container = self.container(&database, kind)?;
        let record = container.record(kind, id);
        if record.is_none() {
            self.job.missing("record", &format!("{}/{}", container.file.name(), member_name(kind, id)));
        }
        Some(Target { record: record?, database, container, id })
    }
}

pub struct Target {
    pub database: Database,
    pub container: Container,
    pub record: Entry,
    pub id: u16,
}
