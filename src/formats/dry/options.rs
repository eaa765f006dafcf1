//! The options that only Dry and its relatives have.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use crate::toolkit::GameOptions;
use crate::vfs::{Entry, Tree};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Dry and Urho3D")]
#[group(skip)]
pub struct Options {
    /// The material of a model's next geometry; the last one also goes on the rest (repeatable)
    #[arg(long = "material", value_name = "FILE")]
    material_paths: Vec<PathBuf>,
    #[arg(skip)]
    pub materials: Vec<Entry>,
}

impl GameOptions for Options {
    fn resolve(&mut self, tree: &Arc<Tree>) -> Result<()> {
        self.materials = self.material_paths.iter().map(|path| tree.resolve(path)).collect::<Result<_>>()?;
        Ok(())
    }
}
