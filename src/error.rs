//! Errors that say which file, what is wrong and, where there is one, the way out.
//!
//! A plain `anyhow` error means damage or I/O trouble. A [`Fault`] adds the file, a hint, or another [`Kind`].

use std::path::Path;
use std::{fmt, io};

/// What a fault means for a batch and for the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Damage, I/O trouble or an exceeded limit: the input fails.
    Failed,
    /// A foreign file, or a version that riptool knows it cannot read: a batch skips it.
    Unsupported,
    /// The output cannot be written, which is no fault of the input that it comes from.
    Unwritable,
    /// The command line asks for something that cannot be done.
    Usage,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: Kind,
    pub file: Option<String>,
    pub message: String,
    pub hint: Option<String>,
}

impl Fault {
    fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, file: None, message: message.into(), hint: None }
    }

    pub fn failed(message: impl Into<String>) -> Self {
        Self::new(Kind::Failed, message)
    }

    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(Kind::Unsupported, message)
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Kind::Usage, message)
    }

    pub fn unwritable(what: &str, path: &Path, cause: io::Error) -> Self {
        let hint = match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
                "make room or name another disk; the same command then finishes the job"
            }
            _ => "name an output that you may write to, and close programs that have it open",
        };
        Self::new(Kind::Unwritable, format!("cannot {what} {}: {cause}", path.display())).hint(hint)
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Flattens an error and its context into one fault.
    pub fn of(error: &anyhow::Error) -> Self {
        let inner = error.chain().find_map(|cause| {
            let in_io = || cause.downcast_ref::<std::io::Error>()?.get_ref()?.downcast_ref::<Self>();
            cause.downcast_ref::<Self>().or_else(in_io)
        });
        Self { message: plain_paths(&format!("{error:#}")), ..inner.cloned().unwrap_or_else(|| Self::failed("")) }
    }

    /// The message, led by the file it is about.
    pub fn located(&self) -> String {
        match &self.file {
            Some(file) => format!("{file}: {}", self.message),
            None => self.message.clone(),
        }
    }

    /// The message as seen from `input`: it names the file only where that is another one.
    pub fn seen_from(&self, input: &str) -> String {
        if self.file.as_deref() == Some(input) { self.message.clone() } else { self.located() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}

pub trait InFile<T> {
    /// Names the file an error is about, unless it names one already.
    fn in_file(self, file: impl fmt::Display) -> anyhow::Result<T>;
}

impl<T, E: Into<anyhow::Error>> InFile<T> for Result<T, E> {
    fn in_file(self, file: impl fmt::Display) -> anyhow::Result<T> {
        self.map_err(|error| {
            let mut fault = Fault::of(&error.into());
            fault.file.get_or_insert_with(|| plain_paths(&file.to_string()));
            fault.into()
        })
    }
}

/// Text without the prefix that Windows gives a canonical path.
pub fn plain_paths(text: &str) -> String {
    text.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "")
}
