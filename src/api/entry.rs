//! The public handle on a file or folder.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Error, Options};
use crate::cli::options::Reading;
use crate::toolkit::Product;
use crate::vfs::{self, Tree};
use crate::{batch, export, registry};

/// Opens a file or folder. The path may run through archives, where letter case and the kind of slash do not matter.
///
/// ```
/// let texture = riptool::open("fixtures/dry/Data.pak/textures/banner.dds")?;
/// assert_eq!(texture.name(), "Banner.dds");
/// assert!(texture.read()?.starts_with(b"DDS "));
/// # Ok::<(), riptool::Error>(())
/// ```
pub fn open(path: impl AsRef<Path>) -> Result<Entry, Error> {
    OpenOptions::new().open(path)
}

/// How files are read, where [`open()`]'s way will not do.
///
/// ```
/// let polish = riptool::OpenOptions::new().encoding("1250").open("fixtures/evil-islands")?;
/// assert!(polish.is_dir());
/// # Ok::<(), riptool::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct OpenOptions {
    encoding: Option<String>,
    unverified: bool,
}

impl OpenOptions {
    /// Each game's usual code page, with checksums verified.
    pub fn new() -> Self {
        Self::default()
    }

    /// The code page of names and texts that do not state theirs, such as `1250` or `windows-1252`.
    #[must_use]
    pub fn encoding(self, label: &str) -> Self {
        Self { encoding: Some(label.to_owned()), ..self }
    }

    /// Whether an entry with a wrong checksum is an error.
    #[must_use]
    pub fn verify(self, verify: bool) -> Self {
        Self { unverified: !verify, ..self }
    }

    /// As [`open()`].
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Entry, Error> {
        let words = self.encoding.iter().fold(Options::new(), |words, label| words.set("encoding", label));
        let words = if self.unverified { words.flag("no-verify") } else { words };
        let opened = words.parse::<Reading>().and_then(|reading| reading.open(path.as_ref()));
        opened.map(|(tree, inner)| Entry { tree: Arc::new(Owner(tree)), inner }).map_err(Error::of)
    }
}

/// A file or folder, on disk or inside an archive. It displays as its path.
///
/// It is cheap to clone and may be sent to other threads. Entries that come from one [`open()`] share their caches, and
/// do not see later changes to the disk.
#[derive(Clone)]
pub struct Entry {
    tree: Arc<Owner>,
    inner: vfs::Entry,
}

/// Cached entries keep their tree alive, so the last handle on it has to let them go.
struct Owner(Arc<Tree>);

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.forget();
    }
}

/// What a file is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Format {
    name: &'static str,
    title: &'static str,
    version: Option<String>,
    outputs: Vec<Output>,
}

/// What a file can be converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// A model or level as binary glTF, with its textures and clips inside.
    Glb,
    /// An image.
    Png,
    /// A sound.
    Wav,
    /// The parsed fields of any format.
    Json,
    /// UTF-8 text.
    Text,
}

/// A converted file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// Companions that were not found, and whatever else was left out.
    pub warnings: Vec<String>,
}

impl Output {
    const ALL: [Self; 5] = [Self::Glb, Self::Png, Self::Wav, Self::Text, Self::Json];

    fn product(self) -> Product {
        match self {
            Self::Glb => Product::Model,
            Self::Png => Product::Image,
            Self::Wav => Product::Sound,
            Self::Json => Product::Json,
            Self::Text => Product::Text,
        }
    }
}

impl Format {
    /// The stable name that `riptool formats` lists, such as `dry-mdl`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// A description for people.
    pub fn title(&self) -> &str {
        self.title
    }

    /// The file's version or variant, where the format has several.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// What it converts to, the most telling first.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }
}

impl Entry {
    fn beside(&self, inner: vfs::Entry) -> Self {
        Self { tree: self.tree.clone(), inner }
    }

    /// The last part of its path.
    pub fn name(&self) -> &str {
        self.inner.name()
    }

    /// Whether it is a folder. An archive is a file that has [`entries`](Self::entries).
    pub fn is_dir(&self) -> bool {
        self.inner.is_dir()
    }

    /// A file's unpacked size in bytes; 0 for a folder.
    pub fn size(&self) -> u64 {
        if self.is_dir() { 0 } else { self.inner.size() }
    }

    /// What a folder or archive holds at its top, in name order. A plain file has none.
    pub fn entries(&self) -> Result<Vec<Self>, Error> {
        Ok(self.inner.children().map_err(Error::of)?.into_iter().map(|child| self.beside(child)).collect())
    }

    /// The entry at a path below this one.
    pub fn entry(&self, path: &str) -> Result<Self, Error> {
        self.inner.descend(path).map(|found| self.beside(found)).map_err(Error::of)
    }

    /// A file's bytes, unpacked.
    pub fn read(&self) -> Result<Vec<u8>, Error> {
        self.inner.bytes().map_err(Error::of)
    }

    /// Its format, told by content. None for a folder or an unknown file.
    ///
    /// ```
    /// let format = riptool::open("fixtures/emotion-fx/puppet.xac")?.identify()?.unwrap();
    /// assert_eq!(format.name(), "emotion-xac");
    /// assert_eq!(format.outputs(), [riptool::Output::Glb, riptool::Output::Json]);
    /// # Ok::<(), riptool::Error>(())
    /// ```
    pub fn identify(&self) -> Result<Option<Format>, Error> {
        Ok(registry::identify(&self.inner).map_err(Error::of)?.map(|known| Format {
            name: known.format.name,
            title: known.format.title,
            version: known.version,
            outputs: Output::ALL.into_iter().filter(|output| known.format.offers(output.product())).collect(),
        }))
    }

    /// Converts it in memory.
    pub fn convert(&self, output: Output, options: &Options) -> Result<Converted, Error> {
        let convert = || {
            let options = options.resolve(&self.tree.0)?;
            let job = registry::job(&options);
            let asset = registry::require(&self.inner)?.decode(&job, output.product())?;
            let pieces: Vec<_> =
                export::files(&asset, "", options.effort)?.into_iter().flat_map(|file| file.pieces).collect();
            Ok(Converted { bytes: pieces.concat(), warnings: job.finish().all_warnings() })
        };
        convert().map_err(Error::of)
    }

    /// Converts it to the file that `path` names by its extension, and gives the warnings. The file appears whole or
    /// not at all, and replaces any other but an input. A `.gltf` has its buffer and images beside it.
    ///
    /// ```
    /// # let out = tempfile::tempdir().unwrap();
    /// # let out = out.path();
    /// let banner = riptool::open("fixtures/dry/Data.pak/Models/Banner.mdl")?;
    /// banner.convert_to(out.join("banner.gltf"), &riptool::Options::new())?;
    /// assert!(out.join("banner.bin").exists());
    /// # Ok::<(), riptool::Error>(())
    /// ```
    pub fn convert_to(&self, path: impl AsRef<Path>, options: &Options) -> Result<Vec<String>, Error> {
        let convert = || {
            let (options, path) = (options.resolve(&self.tree.0)?, path.as_ref());
            let job = registry::job(&options);
            batch::write_asset(&registry::require(&self.inner)?, &job, path, batch::product_of(path)?, true)?;
            Ok(job.finish().all_warnings())
        };
        convert().map_err(Error::of)
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Entry({self})")
    }
}
