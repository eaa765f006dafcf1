//! The options that only Medal of Honor has.

use anyhow::{Context, Result};

use crate::toolkit::GameOptions;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Medal of Honor")]
#[group(skip)]
pub struct Options {
    /// Choose a TIK's head, skin or weapon (repeatable)
    #[arg(long = "case", value_name = "KEY=VALUE", value_parser = case)]
    pub cases: Vec<(String, String)>,
    /// Let clips move the model over the ground
    #[arg(long)]
    pub root_motion: bool,
}

impl GameOptions for Options {}

fn case(text: &str) -> Result<(String, String)> {
    let (key, value) = text.split_once('=').context("expected KEY=VALUE, such as headmodel=head4")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
