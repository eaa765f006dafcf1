//! An archive's flat list of members, and the folders that their names imply.

use std::collections::HashMap;

use crate::binary::{Listing, Member, text};

/// Deeper folders, and longer paths, become part of the file's name, so that any entry can be written.
const MOST_FOLDERS: usize = 32;
const MOST_PATH_BYTES: usize = 512;

#[derive(Clone, Copy, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Folder(u32),
    Member(u32),
}

pub struct Archive {
    pub listing: Listing,
    /// The children of each folder in name order; the root is first.
    pub(super) folders: Vec<Vec<Slot>>,
    folder_names: Vec<Box<str>>,
    /// For each member, where its own name starts in its path.
    name_starts: Vec<u16>,
    /// How many archives enclose the members, this one included.
    pub(super) depth: u64,
    /// How many bytes of members one byte of the outermost archive stands for.
    pub(super) expansion: f64,
}

impl Archive {
    pub(super) fn new(listing: Listing, outer: Option<&Self>) -> Self {
        let (mut folders, mut folder_names): (Vec<Vec<Slot>>, Vec<Box<str>>) = (vec![Vec::new()], vec!["".into()]);
        let mut name_starts = Vec::with_capacity(listing.members.len());
        let mut known: HashMap<(u32, String), u32> = HashMap::new();
        for (index, member) in listing.members.iter().enumerate() {
            let (mut folder, mut rest, mut depth) = (0, member.name.as_str(), 0);
            while let Some((part, below)) = rest.split_once('/') {
                if below.is_empty() || depth == MOST_FOLDERS || member.name.len() - below.len() > MOST_PATH_BYTES {
                    break;
                }
                rest = below;
                if !matches!(part, "" | ".") {
                    depth += 1;
                    folder = *known.entry((folder, text::fold(part))).or_insert_with(|| {
                        let new = folders.len() as u32;
                        folders[folder as usize].push(Slot::Folder(new));
                        folder_names.push(part.into());
                        folders.push(Vec::new());
                        new
                    });
                }
            }
            folders[folder as usize].push(Slot::Member(index as u32));
            name_starts.push((member.name.len() - rest.len()) as u16);
        }
        // A size beyond the end of the data is damage to that one member.
        let claimed =
            listing.members.iter().filter(|member| member.packed.is_some() || member.size <= listing.data.size());
        let ratio = claimed.map(|member| member.size as f64).sum::<f64>() / listing.stored.max(1) as f64;
        let archive = Self {
            folders: Vec::new(),
            folder_names,
            name_starts,
            depth: outer.map_or(1, |outer| outer.depth + 1),
            expansion: outer.map_or(1.0, |outer| outer.expansion) * ratio.max(1.0),
            listing,
        };
        for children in &mut folders {
            // Of two members with one name the later comes first: it is the one that a game would load.
            children.sort_unstable_by(|a, b| text::compare_folded(archive.name(*a), archive.name(*b)).then(b.cmp(a)));
            children.shrink_to_fit();
        }
        Self { folders, ..archive }
    }

    pub(super) fn name(&self, slot: Slot) -> &str {
        match slot {
            Slot::Folder(number) => &self.folder_names[number as usize],
            Slot::Member(number) => {
                &self.listing.members[number as usize].name[self.name_starts[number as usize].into()..]
            }
        }
    }

    pub(super) fn held_bytes(&self) -> usize {
        let each = size_of::<Member>() + size_of::<Slot>() + 32;
        self.listing.members.iter().map(|member| each + member.name.len() * 3 / 2).sum::<usize>()
            + self.listing.data.held_bytes()
    }
}
