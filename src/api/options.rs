//! The public options. They are the words of the command line, so that each option is defined once.

use std::ffi::{OsStr, OsString};
use std::sync::Arc;

use anyhow::Result;
use clap::Command;

use crate::cli::options::Converting;
use crate::error::Fault;
use crate::toolkit;
use crate::vfs::Tree;

/// How an asset is converted: the model options and the games' options of `riptool convert --help`, by their names.
///
/// They are checked when they are used, and a wrong one is an [`ErrorKind::Usage`](crate::ErrorKind::Usage).
///
/// ```
/// use riptool::{ErrorKind, Options, Output};
///
/// let knight = riptool::open("fixtures/evil-islands/Res/figures.res/unmoknight.mod")?;
/// let tall_and_still = Options::new().set("complexion", "0,1,1").set("scale", "2").flag("no-anim");
/// assert!(knight.convert(Output::Glb, &tall_and_still)?.warnings.is_empty());
///
/// let error = knight.convert(Output::Glb, &Options::new().set("scale", "-1")).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Usage);
/// # Ok::<(), riptool::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options(Vec<OsString>);

impl Options {
    /// What the command line does without options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives an option its value, as `--name value` does. Repeat it for one that takes several, such as `root`.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        let mut word = OsString::from(format!("--{name}="));
        word.push(value);
        self.0.push(word);
        self
    }

    /// Turns on an option that has no value, as `--name` does.
    #[must_use]
    pub fn flag(mut self, name: &str) -> Self {
        self.0.push(format!("--{name}").into());
        self
    }

    pub(super) fn parse<T: clap::Args>(&self) -> Result<T> {
        let command = T::augment_args(Command::new("riptool").no_binary_name(true).disable_help_flag(true));
        let parsed = command.try_get_matches_from(&self.0).and_then(|matches| T::from_arg_matches(&matches));
        parsed.map_err(|error| {
            let message = error.to_string();
            Fault::usage(message.lines().next().unwrap_or_default().trim_start_matches("error: ")).into()
        })
    }

    pub(super) fn resolve(&self, tree: &Arc<Tree>) -> Result<toolkit::Options> {
        self.parse::<Converting>()?.options(tree)
    }
}
