//! Writing a folder as an archive.

use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::output::RECORD_NAME;
use super::pending::Pending;
use crate::binary::names::TEMPORARY_PREFIX;
use crate::binary::text::CodePage;
use crate::binary::{PackedFile, Packing};
use crate::error::{Fault, InFile};
use crate::registry;
use crate::toolkit::Packer;
use crate::vfs::real_path;

/// Gives the number of files packed.
pub fn pack(folder: &Path, archive: &Path, compress: bool, code_page: CodePage) -> Result<usize> {
    let packer = packer(archive, compress).in_file(archive.display())?;
    let target = real_path(archive).in_file(archive.display())?;
    let data_target = packer.data_extension.map(|extension| target.with_extension(extension));
    let outputs: Vec<&PathBuf> = data_target.iter().chain([&target]).collect();
    let files = gather(folder, &outputs).in_file(folder.display())?;

    let mut main = Pending::named(&target)?;
    let mut data = data_target.as_deref().map(Pending::named).transpose()?;
    let mut packing =
        Packing { files: &files, archive: main.file(), data: data.as_mut().map(Pending::file), compress, code_page };
    (packer.write)(&mut packing).in_file(archive.display())?;
    data.into_iter().chain([main]).try_for_each(Pending::commit)?;
    Ok(files.len())
}

fn packer(archive: &Path, compress: bool) -> Result<Packer, Fault> {
    let extension = archive.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let packers = || registry::all().filter_map(|format| Some((format, format.pack?)));
    let Some((format, packer)) = packers().find(|(format, _)| format.extensions.contains(&extension.as_str())) else {
        let known: Vec<String> =
            packers().flat_map(|(format, _)| format.extensions).map(|extension| format!(".{extension}")).collect();
        return Err(Fault::usage("its extension names no archive that riptool writes")
            .hint(format!("use one of {}", known.join(" "))));
    };
    if compress && !packer.compresses {
        return Err(Fault::usage(format!("a {} cannot be compressed", format.title)).hint("leave out --compress"));
    }
    Ok(packer)
}

/// The files under a folder in name order, less the archive being written.
fn gather(folder: &Path, outputs: &[&PathBuf]) -> Result<Vec<PackedFile>> {
    let root = folder.canonicalize()?;
    ensure!(root.is_dir(), "it is not a folder");
    let mut files = Vec::new();
    for found in WalkDir::new(&root).follow_links(true).sort_by_file_name() {
        let found = match found {
            Err(error) if error.loop_ancestor().is_some() => continue,
            found => found?,
        };
        let is_ours = outputs.iter().any(|output| *output == found.path())
            || found.file_name() == RECORD_NAME
            || found.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX);
        if found.file_type().is_file() && !is_ours {
            let relative = found.path().strip_prefix(&root)?;
            let parts: Option<Vec<&str>> =
                relative.iter().map(|part| part.to_str().filter(|part| !part.contains('\\'))).collect();
            let name = parts
                .with_context(|| format!("the name {} is not valid Unicode, or has a backslash", relative.display()))?
                .join("/");
            let metadata = found.metadata()?;
            let modified = metadata.modified()?.duration_since(UNIX_EPOCH).map_or(0, |age| age.as_secs());
            files.push(PackedFile { name, size: metadata.len(), modified, source: found.into_path() });
        }
    }
    Ok(files)
}
