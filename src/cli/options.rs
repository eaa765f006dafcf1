//! Options that several commands share.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use globset::Glob;

use super::terminal::Terminal;
use crate::batch::{Filter, Log, Report, Walk};
use crate::binary::json;
use crate::binary::pages::NamePage;
use crate::binary::text::CodePage;
use crate::scene::Effort;
use crate::toolkit::globs::{glob, glob_set};
use crate::toolkit::{ClipChoice, OptionSet, Options};
use crate::vfs::{Entry, Settings, Tree, real_path};
use crate::{batch, export, registry};

#[derive(Args)]
#[command(next_help_heading = "Reading options")]
pub struct Reading {
    /// The code page of names and texts: 1251 Russian, 1250 Polish, 1252 Western. Repeat it with one such as 866 or 852 for a zip's names [default: the game's usual one]
    #[arg(long, value_name = "PAGE", value_parser = name_page)]
    encoding: Vec<NamePage>,
    /// Take entries whose checksum is wrong
    #[arg(long)]
    no_verify: bool,
}

impl Reading {
    pub fn open(&self, input: &Path) -> Result<(Arc<Tree>, Entry)> {
        let tree = self.tree(None, false);
        let input = tree.resolve(input)?;
        Ok((tree, input))
    }

    /// Opens each input once. `output` is a folder that must not be read back in.
    pub fn open_all(
        &self,
        inputs: &[PathBuf],
        output: Option<&Path>,
        keeps_trail: bool,
    ) -> Result<(Arc<Tree>, Vec<Entry>)> {
        let holds_input =
            |folder: &PathBuf| inputs.iter().any(|input| real_path(input).is_ok_and(|input| input.starts_with(folder)));
        let hidden = output.and_then(|output| real_path(output).ok()).filter(|folder| !holds_input(folder));
        let (tree, mut seen) = (self.tree(hidden, keeps_trail), HashSet::new());
        let found = inputs.iter().map(|input| tree.expand(input)).collect::<Result<Vec<_>>>()?;
        Ok((tree, found.into_iter().flatten().filter(|input| seen.insert(input.id())).collect()))
    }

    fn tree(&self, hidden: Option<PathBuf>, keeps_trail: bool) -> Arc<Tree> {
        let first = |dos: bool| {
            self.encoding.iter().find(|page| matches!(page, NamePage::Dos(_)) == dos).or(self.encoding.first()).copied()
        };
        Tree::new(Settings {
            open: registry::open,
            layers: registry::layers,
            code_page: first(false).and_then(NamePage::for_texts),
            name_page: first(true).unwrap_or_default(),
            verify: !self.no_verify,
            hidden,
            keeps_trail,
        })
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
    pub fn walk<'a>(&self, inputs: Vec<Entry>, terminal: &'a Terminal, keep_all: bool) -> Result<Walk<'a>> {
        let filter = Filter { include: glob_set(&self.include)?, exclude: glob_set(&self.exclude)? };
        Ok(Walk {
            inputs,
            several: false,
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
    /// Keep what the game does not draw: hidden parts, far stand-ins, editor markers, sky boxes
    #[arg(long)]
    hidden: bool,
    /// Show a level in the light that was baked into it
    #[arg(long)]
    baked_light: bool,
    /// Add the collision meshes of X ships and EMotion FX actors
    #[arg(long)]
    collision: bool,
    #[command(flatten)]
    games: Games,
}

impl Model {
    pub fn options(self, tree: &Arc<Tree>) -> Result<Options> {
        Ok(Options {
            roots: resolve_all(tree, &self.root)?,
            textures: resolve_all(tree, &self.texture)?,
            lod: self.lod,
            collision: self.collision,
            hidden: self.hidden,
            baked_light: self.baked_light,
            games: option_sets().map(|set| (set.read)(&self.games.0, tree)).collect::<Result<_>>()?,
            ..Options::new(tree)
        })
    }
}

fn resolve_all(tree: &Arc<Tree>, paths: &[PathBuf]) -> Result<Vec<Entry>> {
    paths.iter().map(|path| tree.resolve(path)).collect()
}

pub fn write_report(input: &Entry, path: Option<&Path>, report: &Report) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    batch::write_named(
        input,
        path,
        &[export::File { name: "the report".into(), pieces: vec![json::encode(report)?.into()] }],
    )
}

fn name_page(label: &str) -> Result<NamePage> {
    NamePage::named(label).context("expected a code page such as 1251, cp1250 or windows-1252")
}

pub fn code_page(label: &str) -> Result<CodePage> {
    name_page(label)?.for_texts().context("no game keeps its names in that code page")
}

/// The options of every family, each under the name of its game.
struct Games(ArgMatches);

fn option_sets() -> impl Iterator<Item = OptionSet> {
    registry::FAMILIES.iter().filter_map(|family| family.options)
}

impl Args for Games {
    fn augment_args(command: Command) -> Command {
        option_sets().fold(command, |command, set| (set.declare)(command))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Games {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|games| *self = games)
    }
}

/// The command line as it was given. It adds no option.
struct Given(ArgMatches);

impl Args for Given {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

/// What `convert` makes of an asset, wherever it is written.
#[derive(Args)]
#[command(next_help_heading = "Model options")]
pub struct Converting {
    // First, and before a command's other shared options: clap takes each value out of the matches as it reads it.
    #[command(flatten)]
    given: Given,
    /// Favour speed or size when writing PNG
    #[arg(long, value_enum, value_name = "MODE", default_value_t = Png::Fast, help_heading = None)]
    png: Png,
    /// Attach exactly these clips: a file, folder or archive (repeatable)
    #[arg(long, value_name = "PATH")]
    anim: Vec<PathBuf>,
    /// Attach no clips
    #[arg(long, conflicts_with = "anim")]
    no_anim: bool,
    /// In a batch, give every model all its clips, however many models share them
    #[arg(long)]
    all_clips: bool,
    /// Multiply all lengths [default: the game's units]
    #[arg(long, value_name = "F", value_parser = scale)]
    scale: Option<f32>,
    /// Make lengths metres, by what the game says of its units
    #[arg(long)]
    metres: bool,
    /// Turn a tree of rigid parts into one skinned armature
    #[arg(long)]
    armature: bool,
    #[command(flatten)]
    model: Model,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Png {
    Fast,
    Small,
}

fn scale(text: &str) -> Result<f32> {
    let factor: f32 = text.parse()?;
    ensure!(factor.is_finite() && factor > 0.0, "expected a number above 0");
    Ok(factor)
}

impl Converting {
    /// These options and those of [`Reading`] as they were given, in one order and spelling.
    pub fn words(&self) -> Vec<String> {
        self.words_of(Reading::augment_args(Self::augment_args(Command::new(""))))
    }

    /// As [`Self::words`], for those of [`Selection`].
    pub fn selection_words(&self) -> Vec<String> {
        self.words_of(Selection::augment_args(Command::new("")))
    }

    fn words_of(&self, options: Command) -> Vec<String> {
        let given = &self.given.0;
        let mut words = Vec::new();
        for option in options.get_arguments() {
            let (id, name) = (option.get_id().as_str(), option.get_long().unwrap_or_default());
            for value in given
                .get_raw(id)
                .into_iter()
                .flatten()
                .filter(|_| given.value_source(id) == Some(ValueSource::CommandLine))
            {
                words.push(if option.get_action().takes_values() {
                    format!("--{name}={}", value.display())
                } else {
                    format!("--{name}")
                });
            }
        }
        words
    }

    pub fn options(self, tree: &Arc<Tree>) -> Result<Options> {
        Ok(Options {
            clips: match self.anim.as_slice() {
                _ if self.no_anim => ClipChoice::None,
                [] => ClipChoice::Search,
                paths => ClipChoice::Given(resolve_all(tree, paths)?),
            },
            scale: self.scale,
            metres: self.metres,
            armature: self.armature,
            effort: if self.png == Png::Small { Effort::Small } else { Effort::Fast },
            all_clips: self.all_clips,
            ..self.model.options(tree)?
        })
    }
}
