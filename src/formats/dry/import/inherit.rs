//! Reading a text resource as the engine does: a patch is applied to the file it names, which may be a patch too.

use std::any::Any;
use std::sync::Arc;

use anyhow::{Context, Result};

use super::resources::Resources;
use crate::binary::limits;
use crate::binary::xml_patch::{Dialect, Patched};
use crate::error::InFile;
use crate::formats::dry::files::inherit::Inherits;
use crate::toolkit::Job;
use crate::vfs::Entry;

pub fn read<T: Any + Send + Sync>(job: &Job, file: &Entry, read: fn(&[u8]) -> Result<T>) -> Result<Arc<T>> {
    let (mut base, mut patches) = (file.clone(), Vec::new());
    while let Some(path) = &base.shared(Inherits::read)?.0 {
        let found = Resources::around(job, &base).all.find_file(path);
        let found = found.with_context(|| format!("it inherits from {path}, which was not found")).in_file(&base)?;
        job.found(&found);
        patches.push(std::mem::replace(&mut base, found));
        limits::REFERENCE_DEPTH.check(patches.len() as u64).in_file(file)?;
    }
    if patches.is_empty() {
        return file.shared(read);
    }
    let result = file.tree().assets.get((&base, &patches), || {
        let (mut document, mut warnings) = (Patched::new(&base.text()?, Dialect::Inherit).in_file(&base)?, Vec::new());
        for patch in patches.iter().rev() {
            let skipped = document.apply(&patch.text()?).in_file(patch)?;
            warnings.extend(skipped.iter().map(|step| format!("{}: skipped {step}", patch.name())));
        }
        let text = document.text();
        Ok(((Arc::new(read(text.as_bytes()).in_file(file)?), warnings), 2 * text.len()))
    })?;
    result.1.iter().for_each(|warning| job.warn(warning));
    Ok(result.0.clone())
}
