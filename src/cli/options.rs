//! Options that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::Args;
use encoding_rs::Encoding;
use glam::Vec3;
use globset::{Glob, GlobBuilder, GlobSet};

use super::terminal::Terminal;
use crate::batch::{self, Filter, Log, Report, Walk};
use crate::binary::text::{self, CodePage};
use crate::export;
use crate::formats::{self, Options};
use crate::vfs::{Entry, Settings, Tree, real_path};

#[derive(Args)]
#[command(next_help_heading = "Reading options")]
pub struct Reading {
    /// The code page of Evil Islands' names and texts: 1251 Russian, 1250 Polish, 1252 German
    #[arg(long, value_name = "PAGE", default_value = "1251", value_parser = code_page)]
    encoding: CodePage,
    /// Take entries whose checksum is wrong
    #[arg(long)]
    no_verify: bool,
}

impl Reading {
    /// Opens the input. `output` is a folder that must not be read back in.
    pub fn open(&self, input: &Path, output: Option<&Path>) -> Result<(Arc<Tree>, Entry)> {
        let holds_input = |folder: &PathBuf| real_path(input).is_ok_and(|input| input.starts_with(folder));
        let hidden = output.and_then(|output| real_path(output).ok()).filter(|folder| !holds_input(folder));
        let tree = Tree::new(Settings {
            open: formats::open,
            layers: formats::layers,
            code_page: self.encoding,
            verify: !self.no_verify,
            hidden,
        });
        let input = tree.resolve(input)?;
        Ok((tree, input))
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Selection options")]
pub struct Selection {
    /// Take only files whose path or name matches (repeatable, any letter case)
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    include: Vec<Glob>,
    /// Leave out files, folders and archives whose path or name matches (repeatable)
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    exclude: Vec<Glob>,
    /// Read a folder's PK3s or catalogues as the one tree that the game sees, without overridden files
    #[arg(long)]
    merge: bool,
}

impl Selection {
    /// `keep_all` keeps a record of every input, for a report.
    pub fn walk<'a>(&self, input: &Entry, terminal: &'a Terminal, keep_all: bool) -> Result<Walk<'a>> {
        let filter = Filter { include: glob_set(&self.include)?, exclude: glob_set(&self.exclude)? };
        Ok(Walk {
            input: input.clone(),
            filter,
            merge: self.merge,
            log: Log::new(terminal, keep_all || terminal.verbose),
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Model options")]
pub struct Model {
    /// Also look for companions here (repeatable)
    #[arg(long, value_name = "DIR")]
    root: Vec<PathBuf>,
    /// Use this base texture; a further one is painted over it
    #[arg(long, value_name = "PATH")]
    texture: Vec<PathBuf>,
    /// The level of detail; 0 is the finest
    #[arg(long, value_name = "N", default_value_t = 0)]
    lod: usize,
    /// Evil Islands: fat, muscle and height [default: 0.5,0.5,0.5]
    #[arg(long, value_name = "X,Y,Z", value_parser = complexion, allow_hyphen_values = true)]
    complexion: Option<Vec3>,
    /// Evil Islands: the hair, armour and weapons to add, or the parts of scenery to keep (repeatable)
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    parts: Vec<Glob>,
    /// Medal of Honor: choose a TIK's head, skin or weapon (repeatable)
    #[arg(long, value_name = "KEY=VALUE", value_parser = case)]
    case: Vec<(String, String)>,
    /// Medal of Honor: let clips move the model over the ground
    #[arg(long)]
    root_motion: bool,
    /// Egosoft: build a component from its wrecked parts
    #[arg(long)]
    wreck: bool,
    /// Egosoft: add the collision meshes
    #[arg(long)]
    collision: bool,
}

impl Model {
    pub fn options(self, tree: &Arc<Tree>) -> Result<Options> {
        Ok(Options {
            roots: resolve_all(tree, &self.root)?,
            textures: resolve_all(tree, &self.texture)?,
            lod: self.lod,
            complexion: self.complexion,
            parts: glob_set(&self.parts)?,
            cases: self.case,
            root_motion: self.root_motion,
            wreck: self.wreck,
            collision: self.collision,
            ..Options::default()
        })
    }
}

pub fn resolve_all(tree: &Arc<Tree>, paths: &[PathBuf]) -> Result<Vec<Entry>> {
    paths.iter().map(|path| tree.resolve(path)).collect()
}

pub fn write_report(input: &Entry, path: Option<&Path>, report: &Report) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    batch::write_named(
        input,
        path,
        &[export::File { name: "the report".into(), pieces: vec![export::json::encode(report)?.into()] }],
    )
}

/// Globs are matched against folded names; `*` also crosses folders.
fn glob(pattern: &str) -> Result<Glob> {
    Ok(GlobBuilder::new(&text::fold(pattern).replace('\\', "/")).case_insensitive(true).build()?)
}

fn glob_set(globs: &[Glob]) -> Result<Option<GlobSet>> {
    Ok((!globs.is_empty()).then(|| GlobSet::new(globs)).transpose()?)
}

pub fn code_page(label: &str) -> Result<CodePage> {
    let page =
        [label.to_owned(), format!("cp{label}")].into_iter().find_map(|label| Encoding::for_label(label.as_bytes()));
    page.filter(|page| page.is_ascii_compatible()).context("expected a code page such as 1251, cp1250 or windows-1252")
}

fn complexion(text: &str) -> Result<Vec3> {
    let numbers: Vec<f32> = text.split(',').map(|number| number.trim().parse()).collect::<Result<_, _>>()?;
    ensure!(
        numbers.len() == 3 && numbers.iter().all(|number| number.is_finite()),
        "expected three numbers, such as 0.2,1,0.5"
    );
    Ok(Vec3::from_slice(&numbers))
}

fn case(text: &str) -> Result<(String, String)> {
    let (key, value) = text.split_once('=').context("expected KEY=VALUE, such as headmodel=head4")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
