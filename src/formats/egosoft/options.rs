//! The options that only the X games have.

use crate::toolkit::GameOptions;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "X Rebirth and X4")]
#[group(skip)]
pub struct Options {
    /// Build a component from its wrecked parts
    #[arg(long)]
    pub wreck: bool,
    /// Fit a ship's macro with the turrets, weapons, shields and engines of this loadout
    #[arg(long, value_name = "ID")]
    pub loadout: Option<String>,
}

impl GameOptions for Options {}
