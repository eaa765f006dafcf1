//! All assets of the input, found in the background. Only their names are kept, so no archive stays in memory for it.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use serde::Serialize;

use crate::batch::{self, Filter, Item, Log, Progress, Record, Status, Walk};
use crate::binary::text;
use crate::error::Fault;
use crate::page::Kind;
use crate::registry::{self, Known};
use crate::toolkit::Product;
use crate::vfs::Entry;

const ROWS_AN_ANSWER: usize = 20_000;

pub struct Index {
    input: Entry,
    filter: Filter,
    merge: bool,
    /// And whether they are all.
    rows: Mutex<(Vec<Row>, bool)>,
}

#[derive(Serialize)]
struct Row {
    path: String,
    name: String,
    kind: Kind,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<String>,
}

pub struct Found {
    pub item: Item,
    pub known: Known,
}

struct Unwatched;

impl Progress for Unwatched {
    fn found(&self, _: usize) {}

    fn done(&self, _: &Record) {}
}

pub fn name_of(item: &Item) -> &str {
    item.stem.as_deref().unwrap_or(item.entry.name())
}

fn path_of(item: &Item) -> &str {
    if item.path.is_empty() { item.entry.name() } else { &item.path }
}

fn identify(item: &Item) -> Result<Option<Known>> {
    Ok(registry::identify(&item.entry)?.or_else(|| registry::loose_script(&item.entry)))
}

impl Index {
    pub fn new(input: Entry, filter: Filter, merge: bool) -> Self {
        Self { input, filter, merge, rows: Mutex::default() }
    }

    fn walk(&self) -> Walk<'static> {
        let (inputs, filter) = (vec![self.input.clone()], self.filter.clone());
        Walk { inputs, several: false, filter, merge: self.merge, log: Log::new(&Unwatched, false) }
    }

    /// Less the links that lead out of the input.
    fn inside(&self, item: &Item, known: Option<&Known>) -> Result<Vec<Item>> {
        let (walk, record) = (self.walk(), item.record(Status::Opened));
        let mut items = match known {
            Some(known) if known.format.offers(Product::Contents) => walk.assets(item, known, record),
            None if item.entry.is_dir() => walk.children(item, record),
            _ => Vec::new(),
        };
        let real = |entry: &Entry| entry.disk_path()?.canonicalize().ok();
        let stays =
            |entry: &Entry| real(entry).zip(real(&self.input)).is_some_and(|(target, input)| target.starts_with(input));
        items.retain(|child| {
            child.entry.lineage().take_while(|outer| **outer != self.input).all(|one| !one.is_link() || stays(one))
        });
        let failure = walk.log.finish().inputs.into_iter().find(|record| record.status == Status::Failed);
        failure
            .filter(|_| items.is_empty())
            .map_or(Ok(items), |record| Err(Fault::failed(record.reason.unwrap_or_default()).into()))
    }

    /// Folders level by level, so that the top of the tree comes first. An archive is gone through while it is open.
    pub fn fill(&self) {
        let mut waiting: VecDeque<Item> = self.walk().roots().into();
        while let Some(item) = waiting.pop_front() {
            let record = item.record(Status::Opened).attempt(|_| {
                let known = identify(&item)?;
                known.iter().filter(|_| item.included).for_each(|known| self.add_asset(&item, known));
                let (later, now): (Vec<Item>, Vec<Item>) = self
                    .inside(&item, known.as_ref())?
                    .into_iter()
                    .partition(|one| one.entry.is_dir() && one.entry.disk_path().is_some());
                now.into_iter().rev().for_each(|one| waiting.push_front(one));
                waiting.extend(later);
                Ok(())
            });
            if record.status == Status::Failed {
                self.add(Row { failure: record.reason, ..Row::of(&item, Kind::Failed) });
            }
        }
        self.rows.lock().unwrap_or_else(PoisonError::into_inner).1 = true;
    }

    fn add_asset(&self, item: &Item, known: &Known) {
        if known.format.batch != [Product::Contents] {
            let label = batch::label_of(&item.entry).0;
            self.add(Row { format: Some(known.format.name), label, ..Row::of(item, batch::kind_of(known.format)) });
        }
    }

    fn add(&self, row: Row) {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner).0.push(row);
    }

    pub fn json_from(&self, from: usize) -> Result<Vec<u8>> {
        #[derive(Serialize)]
        struct Part<'a> {
            title: &'a str,
            rows: &'a [Row],
            is_whole: bool,
        }
        let (all, is_whole) = &*self.rows.lock().unwrap_or_else(PoisonError::into_inner);
        let (rest, shown) = (all.get(from..).unwrap_or_default(), self.input.to_string());
        let (title, rows) = (
            Some(self.input.name()).filter(|name| !name.is_empty()).unwrap_or(&shown),
            &rest[..rest.len().min(ROWS_AN_ANSWER)],
        );
        Ok(serde_json::to_vec(&Part { title, rows, is_whole: *is_whole && rows.len() == rest.len() })?)
    }

    /// Goes down the same way as [`Self::fill`], so a path can name nothing that the index would not have.
    pub fn find(&self, path: &str) -> Result<Option<Found>> {
        let mut waiting = self.walk().roots();
        while let Some(item) = waiting.pop() {
            let known = identify(&item)?;
            let mut inner = if *item.path == *path
                && known.as_ref().is_some_and(|known| known.format.batch != [Product::Contents])
            {
                Vec::new()
            } else {
                self.inside(&item, known.as_ref())?
            };
            inner.retain(|one| {
                path.strip_prefix(&*one.path).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            });
            match known.filter(|_| inner.is_empty() && item.included && path_of(&item) == path) {
                Some(known) => return Ok(Some(Found { item, known })),
                None => waiting.extend(inner.into_iter().rev()),
            }
        }
        Ok(None)
    }
}

impl Row {
    fn of(item: &Item, kind: Kind) -> Self {
        let (path, name) = (path_of(item).to_owned(), text::file_name(name_of(item)).to_owned());
        Self { path, name, kind, format: None, label: None, failure: None }
    }
}
