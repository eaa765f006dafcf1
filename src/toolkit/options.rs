//! The user's options for a conversion: those of every game, and each family's own.

use std::any::Any;
use std::sync::Arc;

use anyhow::Result;
use clap::{ArgMatches, Command};

use crate::scene::Effort;
use crate::vfs::{Entry, Tree};

#[derive(Clone, Default)]
pub struct Options {
    /// More places to look for companions, before the usual ones.
    pub roots: Vec<Entry>,
    pub clips: ClipChoice,
    /// Base textures, each painted over those before it.
    pub textures: Vec<Entry>,
    pub lod: usize,
    pub scale: Option<f32>,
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
    pub fn game<T: GameOptions>(&self) -> Arc<T> {
        self.games.iter().find_map(|options| options.clone().downcast().ok()).unwrap_or_default()
    }
}
