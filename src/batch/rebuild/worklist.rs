//! The changes that a rebuild is to make, in the archive and in those inside it.

use std::collections::HashMap;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::binary::Blob;
use crate::binary::rewriting::{Changes, Content};
use crate::error::{Fault, InFile};
use crate::toolkit::Product;
use crate::vfs::Entry;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Replaced,
    Added,
    Removed,
}

/// One change, as the user is told of it.
#[derive(Serialize)]
pub struct Step {
    pub action: Action,
    /// The path from the archive.
    pub entry: String,
    /// The edited files that it comes from.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub from: Vec<String>,
    /// What the new entry must decode to.
    #[serde(skip)]
    pub decodes_to: Option<Product>,
    /// The edit is a picture with transparency.
    #[serde(skip)]
    pub has_alpha: bool,
}

pub struct Worklist {
    pub root: Entry,
    pub archives: HashMap<Entry, Changes>,
    pub steps: Vec<Step>,
    pub warnings: Vec<String>,
}

/// Bytes with the time of the file that they come from.
pub fn content(data: Blob, source: &Entry) -> Content {
    let on_disk = || source.disk_path()?.metadata().ok()?.modified().ok();
    let seconds = |time: SystemTime| time.duration_since(UNIX_EPOCH).ok().map(|age| age.as_secs());
    Content {
        data,
        modified: source.member().and_then(|member| member.modified).or_else(|| seconds(on_disk()?)).unwrap_or(0),
    }
}

impl Worklist {
    pub fn new(root: &Entry) -> Self {
        Self { root: root.clone(), archives: HashMap::new(), steps: Vec::new(), warnings: Vec::new() }
    }

    pub fn note(&mut self, action: Action, entry: &Entry, from: &[Entry], decodes_to: Option<Product>) {
        let entry =
            entry.path_from(&self.root).filter(|path| !path.is_empty()).unwrap_or_else(|| entry.name().to_owned());
        self.steps.push(Step {
            action,
            entry,
            from: from.iter().map(Entry::to_string).collect(),
            decodes_to,
            has_alpha: false,
        });
    }

    /// Whether the entry, or an archive around it, is dropped.
    pub fn drops(&self, entry: &Entry) -> bool {
        let change = |entry: &Entry| self.archives.get(entry.container_file()?)?.members.get(&entry.member_number()?);
        entry.lineage().any(|entry| matches!(change(entry), Some(None)))
    }

    /// Gives a member other content, or none.
    pub fn change(&mut self, member: &Entry, content: Option<Content>) -> Result<()> {
        let (archive, number) = member
            .container_file()
            .zip(member.member_number())
            .context("it is no entry of an archive")
            .in_file(member)?;
        if self.archives.entry(archive.clone()).or_default().members.insert(number, content).is_some() {
            Err(Fault::failed("two of the edited files would replace it").hint("take one of them out of the folder"))
                .in_file(member)?;
        }
        Ok(())
    }

    /// Adds a file at a path below a folder or archive.
    pub fn add(&mut self, holder: &Entry, path: &str, file: &Entry) -> Result<()> {
        self.add_content(holder, path, content(file.blob()?, file), file)
    }

    /// As [`Self::add`], for what has been made of a file.
    pub fn add_content(&mut self, holder: &Entry, path: &str, content: Content, file: &Entry) -> Result<()> {
        let archive = holder.lineage().find(|entry| !entry.is_dir()).context("it is in no archive")?;
        let below = |outer: &Entry| {
            format!("{}/{path}", holder.path_from(outer).unwrap_or_default()).trim_start_matches('/').to_owned()
        };
        self.steps.push(Step {
            action: Action::Added,
            entry: below(&self.root),
            from: vec![file.to_string()],
            decodes_to: None,
            has_alpha: false,
        });
        self.archives.entry(archive.clone()).or_default().added.push((below(archive), content));
        Ok(())
    }
}
