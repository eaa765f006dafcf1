//! What an X install gives the EMotion FX actors in it.

use super::install::Install;
use super::shading::Shading;
use crate::scene::Surface;
use crate::toolkit::textures::IMAGE_EXTENSIONS;
use crate::toolkit::{Host, Job};
use crate::vfs::Entry;

pub struct XGame;

impl Host for XGame {
    /// A name with a dot is a key into the library.
    fn material(&self, job: &Job, file: &Entry, name: &str) -> Option<Surface> {
        let install = name.contains('.').then(|| Install::around(job, file))?;
        Shading::new(job, install).surface(name)
    }

    fn image(&self, job: &Job, file: &Entry, stem: &str) -> Option<Entry> {
        Install::around(job, file).find_as(stem, &IMAGE_EXTENSIONS)
    }

    fn twins(&self, job: &Job, file: &Entry, folder: &Entry) -> Vec<Entry> {
        Install::around(job, file).twins(folder)
    }
}
