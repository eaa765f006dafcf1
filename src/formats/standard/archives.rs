//! The rows of the archives that mods are shipped in.

use anyhow::Result;

use super::files::{seven_zip, zip, zip_rewrite};
use crate::binary::Listing;
use crate::toolkit::{Format, Packer, Probe, Product};
use crate::vfs::Entry;

/// Office documents, Java programs and other games' packs are zips too, and none of our business.
const FOREIGN: &[&str] = &["odb", "odt", "ods", "odp", "docx", "xlsx", "pptx", "jar", "apk", "kra", "ora", "pak"];
/// The most that a 7z's self-extracting program takes.
const LARGEST_STUB: usize = 1 << 20;

pub static ZIP: Format = Format {
    name: zip::NAME,
    title: "PK3 or zip archive",
    extensions: &["pk3", "zip"],
    signature: "\"PK\"",
    probe: |probe| zip::STARTS.iter().any(|magic| probe.starts(magic)) && !probe.named(FOREIGN) || ends_in_zip(probe),
    open: Some(|entry| {
        let listing = zip::list(entry.blob()?, entry.tree().settings.name_page)?;
        Ok(Listing { ships_folder: !entry.has_extension(&["pk3"]), ..listing })
    }),
    rewrite: Some(zip_rewrite::rewrite),
    pack: Some(Packer { write: zip_rewrite::write, data_extension: None, compresses: true }),
    batch: &[Product::Contents],
    ..Format::BASE
};

fn is_program(probe: &Probe) -> bool {
    probe.named(&["exe"]) && probe.starts(b"MZ")
}

/// A self-extractor, or the last part of a split zip.
fn ends_in_zip(probe: &Probe) -> bool {
    (is_program(probe) || probe.named(ZIP.extensions) || probe.named(&["sh", "run", "sfx"]))
        && probe.entry.blob().is_ok_and(|data| zip::End::of(&data).is_some())
}

pub static SEVEN_ZIP: Format = Format {
    name: seven_zip::NAME,
    title: "7z archive",
    extensions: &["7z"],
    signature: "\"7z\", then BC AF 27 1C",
    probe: |probe| {
        probe.starts(seven_zip::MAGIC) && !probe.named(&["001"])
            || is_program(probe) && start_of_7z(&probe.entry).is_ok_and(|start| start.is_some())
    },
    open: Some(|entry| {
        let (data, start) = (entry.blob()?, start_of_7z(entry)?.unwrap_or(0));
        seven_zip::list(data.slice(start, data.size() - start)?)
    }),
    batch: &[Product::Contents],
    ..Format::BASE
};

fn start_of_7z(entry: &Entry) -> Result<Option<u64>> {
    Ok(seven_zip::start_in(&entry.head(LARGEST_STUB)?))
}
