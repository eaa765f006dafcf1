//! The user's options for a conversion: those of every game, and each family's own.

use std::any::Any;
use std::sync::Arc;

use anyhow::Result;
use clap::{ArgMatches, Command};

use crate::scene::Effort;
use crate::vfs::{Entry, Tree};

#[derive(Clone)]
pub struct Options {
    /// The tree that the input and all paths among the options lie in.
    pub tree: Arc<Tree>,
    /// More places to look for companions, before the usual ones.
    pub roots: Vec<Entry>,
    pub clips: ClipChoice,
    /// Base textures, each painted over those before it.
    pub textures: Vec<Entry>,
    pub lod: usize,
    pub scale: Option<f32>,
    /// Scale by what the game says, before `scale`.
    pub metres: bool,
    /// Keep what the game does not draw.
    pub hidden: bool,
    pub baked_light: bool,
    pub armature: bool,
    pub effort: Effort,
    /// The input of a batch. A clip inside it that no model takes is written on its own.
    pub batch: Option<Entry>,
    pub all_clips: bool,
    /// Add the meshes that things bump into, where a game has such.
    pub collision: bool,
    /// One value for each family that has options, found by its type.
    pub games: Vec<Shared>,
}

#[derive(Clone, Default)]
pub enum ClipChoice {
    #[default]
    Search,
    None,
    /// Files, folders and archives.
    Given(Vec<Entry>),
}

type Shared = Arc<dyn Any + Send + Sync>;

/// A family's own options, as the command line spells them.
pub trait GameOptions: clap::Args + Default + Send + Sync + 'static {
    /// Fills in what follows from the words given, such as the entries that paths lead to.
    fn resolve(&mut self, _tree: &Arc<Tree>) -> Result<()> {
        Ok(())
    }
}

/// A [`GameOptions`] type as a value, for the list of families.
#[derive(Clone, Copy)]
pub struct OptionSet {
    pub declare: fn(Command) -> Command,
    pub read: fn(&ArgMatches, &Arc<Tree>) -> Result<Shared>,
}

impl OptionSet {
    pub const fn of<T: GameOptions>() -> Option<Self> {
        Some(Self {
            declare: T::augment_args,
            read: |matches, tree| {
                let mut options = T::from_arg_matches(matches)?;
                options.resolve(tree).map(|()| Arc::new(options) as Shared)
            },
        })
    }
}

impl Options {
    /// Those of a command line that gives none.
    pub fn new(tree: &Arc<Tree>) -> Self {
        Self {
            tree: tree.clone(),
            roots: Vec::new(),
            clips: ClipChoice::Search,
            textures: Vec::new(),
            lod: 0,
            scale: None,
            metres: false,
            hidden: false,
            baked_light: false,
            armature: false,
            effort: Effort::Fast,
            batch: None,
            all_clips: false,
            collision: false,
            games: Vec::new(),
        }
    }

    pub fn game<T: GameOptions>(&self) -> Arc<T> {
        self.games.iter().find_map(|options| options.clone().downcast().ok()).unwrap_or_default()
    }
}
