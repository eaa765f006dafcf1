//! The public error.

use std::fmt;

use crate::error::{Fault, Kind};

/// What went wrong. It displays as the file and the cause.
///
/// ```
/// let error = riptool::open("fixtures/dry/Data.pak/absent.mdl").unwrap_err();
/// assert_eq!(error.kind(), riptool::ErrorKind::Failed);
/// assert!(error.to_string().ends_with("Data.pak has no entry absent.mdl"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Fault);

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Damage, trouble with the disk, or an exceeded limit.
    Failed,
    /// A foreign file, or a version that riptool knows it cannot read.
    Unsupported,
    /// An option that does not exist, or a value that it cannot have.
    Usage,
}

impl Error {
    pub(super) fn of(error: anyhow::Error) -> Self {
        Self(Fault::of(&error))
    }

    /// Whether the input, riptool or the request is at fault.
    pub fn kind(&self) -> ErrorKind {
        match self.0.kind {
            Kind::Failed | Kind::Unwritable => ErrorKind::Failed,
            Kind::Unsupported => ErrorKind::Unsupported,
            Kind::Usage => ErrorKind::Usage,
        }
    }

    /// The way out, where there is one.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.located())
    }
}

impl std::error::Error for Error {}
