//! Files that riptool does not read: what they are, and what to do about it.

use super::all;
use crate::error::Fault;
use crate::vfs::Entry;

const UNPACK: &str = "unpack it with 7-Zip or the like, and name the folder";
const RESAVE: &str = "common programs open it as it is; `riptool extract` takes it out of an archive";
const ISO_MARK: usize = 32769;

/// What a file is, its signature with the offset of that, and the way out.
const SIGNATURES: &[(&str, usize, &[u8], &str)] = &[
    ("RAR archive", 0, b"Rar!\x1a\x07", UNPACK),
    ("CAB archive", 0, b"MSCF\0", UNPACK),
    ("InstallShield archive", 0, b"ISc(", "install the game, and name its folder"),
    ("tar archive", 257, b"ustar", UNPACK),
    ("XZ file", 0, b"\xfd7zXZ\0", UNPACK),
    ("Zstandard file", 0, b"\x28\xb5\x2f\xfd", UNPACK),
    ("bzip2 file", 4, b"1AY&SY", UNPACK),
    (
        "raw disc image",
        0,
        b"\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\0",
        "mount it, install the game, and name its folder",
    ),
    ("Windows program", 0, b"MZ\x90\0", "name the game's folder; if this is an installer, run it first"),
    ("Windows program", 0, b"MZP\0", "name the game's folder; if this is an installer, run it first"),
    ("Windows shortcut", 0, b"L\0\0\0\x01\x14\x02\0", "name the file or folder that it leads to"),
    ("GIF image", 0, b"GIF8", RESAVE),
    ("Photoshop image", 0, b"8BPS", RESAVE),
    (
        "glTF model",
        0,
        b"glTF",
        "it opens in Blender as it is; an output that ends in .mdl, .ani or .xmf takes it into a game",
    ),
    ("Bink video", 0, b"BIK", RESAVE),
];

/// A file of no format of ours.
pub struct Foreign {
    /// As a batch counts it: `RAR archive`, `.lua`.
    pub kind: String,
    /// None where only its extension is known.
    pub hint: Option<String>,
}

/// What git leaves in the place of a large file that it has not fetched.
pub fn is_pointer(head: &[u8]) -> bool {
    head.starts_with(b"version https://git-lfs.")
}

impl Foreign {
    pub fn of(entry: &Entry) -> Self {
        let head = entry
            .head(if entry.has_extension(&["iso", "img", "bin"]) { ISO_MARK + 5 } else { 512 })
            .unwrap_or_default();
        let has = |offset: usize, magic: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(magic));
        let known = |kind: &str, hint: &str| Self { kind: kind.into(), hint: Some(hint.into()) };
        let extension = entry.extension();
        let is_number = |digits: &str| digits.len() >= 2 && digits.bytes().all(|digit| digit.is_ascii_digit());
        let is_part = extension.strip_prefix('z').is_some_and(is_number)
            || is_number(&extension) && [".zip", ".7z"].iter().any(|end| entry.stem().to_lowercase().ends_with(end));
        if is_pointer(&head) {
            known("Git LFS pointer", "it only stands for the real file, which `git lfs pull` fetches")
        } else if is_part || has(0, b"PK\x07\x08") {
            known("part of a split archive", "unpack its parts together with 7-Zip, and name the folder")
        } else if let Some(index) = index_of(entry) {
            known("data file of a catalogue", &format!("name {}, which lists what is in it", index.name()))
        } else if has(ISO_MARK, b"CD001") {
            known("ISO disc image", "mount or unpack it, install the game, and name its folder")
        } else if let Some((kind, .., hint)) = SIGNATURES.iter().find(|(_, offset, magic, _)| has(*offset, magic)) {
            known(kind, hint)
        } else {
            let is_word = (1..=12).contains(&extension.len()) && extension.bytes().all(|c| c.is_ascii_alphanumeric());
            Self { kind: if is_word { format!(".{extension}") } else { "of unknown kind".into() }, hint: None }
        }
    }

    /// The error for a file that the user named.
    pub fn fault(entry: &Entry) -> Fault {
        let entry = &entry.unwrapped().unwrap_or_else(|_| entry.clone());
        let Self { kind, hint } = Self::of(entry);
        if let Some(hint) = hint {
            let article = if kind.starts_with(['I', 'X']) { "an" } else { "a" };
            return Fault::unsupported(format!("it is {article} {kind}, which riptool does not read")).hint(hint);
        }
        let claimants = all().filter(|format| entry.has_extension(format.extensions));
        let expected: Vec<String> =
            claimants.map(|format| format!("{} ({})", format.title, format.signature)).collect();
        let found = match entry.head(8).unwrap_or_default().as_slice() {
            [] => "the file is empty".to_owned(),
            head => format!("it starts with \"{}\"", head.escape_ascii()),
        };
        match expected.as_slice() {
            [] => Fault::unsupported(format!("unknown format: {found}"))
                .hint("`riptool formats` lists what riptool reads"),
            _ => Fault::unsupported(format!("it is no {kind} file of a kind that riptool reads: {found}"))
                .hint(format!("expected {}", expected.join(" or "))),
        }
    }
}

/// The archive beside a file that keeps its data in it.
fn index_of(data: &Entry) -> Option<Entry> {
    let owners = all().filter(|format| {
        format.pack.and_then(|packer| packer.data_extension).is_some_and(|extension| data.has_extension(&[extension]))
    });
    owners.flat_map(|format| format.extensions).find_map(|extension| data.namesake(extension))
}
