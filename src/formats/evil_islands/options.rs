//! The options that only Evil Islands has.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};
use glam::Vec3;
use globset::{Glob, GlobSet};

use crate::toolkit::GameOptions;
use crate::toolkit::globs::{glob, glob_set};
use crate::vfs::{Entry, Tree};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Evil Islands")]
#[group(skip)]
pub struct Options {
    /// Fat, muscle and height [default: 0.5,0.5,0.5]
    #[arg(long, value_name = "X,Y,Z", value_parser = complexion, allow_hyphen_values = true)]
    pub complexion: Option<Vec3>,
    /// The hair, armour and weapons to add, or the parts of scenery to keep (repeatable)
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    parts: Vec<Glob>,
    #[arg(skip)]
    pub wanted_parts: Option<GlobSet>,
    /// Dress a figure as this prototype of units.udb
    #[arg(long, value_name = "NAME")]
    pub unit: Option<String>,
    /// Put a map on this .mpr
    #[arg(long, value_name = "FILE")]
    terrain: Option<PathBuf>,
    #[arg(skip)]
    pub chosen_terrain: Option<Entry>,
}

impl GameOptions for Options {
    fn resolve(&mut self, tree: &Arc<Tree>) -> Result<()> {
        self.chosen_terrain = self.terrain.as_deref().map(|path| tree.resolve(path)).transpose()?;
        glob_set(&self.parts).map(|globs| self.wanted_parts = globs)
    }
}

fn complexion(text: &str) -> Result<Vec3> {
    let numbers: Vec<f32> = text.split(',').map(|number| number.trim().parse()).collect::<Result<_, _>>()?;
    ensure!(
        numbers.len() == 3 && numbers.iter().all(|number| number.is_finite()),
        "expected three numbers, such as 0.2,1,0.5"
    );
    Ok(Vec3::from_slice(&numbers))
}
