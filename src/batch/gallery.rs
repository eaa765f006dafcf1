//! `index.html` and its thumbnails.

use std::io::Read;
use std::sync::Arc;

use anyhow::{Result, ensure};
use foldhash::quality::RandomState;
use serde::Serialize;

use super::ledger::{Digest, Row};
use super::names::Claims;
use super::{Folder, Record, Report, Status};
use crate::export::{self, preview};
use crate::page::{self, GENERATOR, Kind};
use crate::registry::{self, Known};
use crate::scene::{Asset, Effort, Summary, Texture};
use crate::toolkit::{Format, Product, Role};
use crate::vfs::{Cache, Entry, hash};

const PAGE_NAME: &str = "index.html";
const THUMBNAILS: &str = "_thumbnails";
const THUMBNAIL: (u32, u32) = (192, 144);
/// The page loads an image of up to this side as it is, when it scrolls into view.
const LIGHT_SIDE: u32 = 1024;
const SKETCH_CACHE_BYTES: u64 = 16 << 20;

pub struct Gallery {
    root: Arc<Folder>,
    thumbnails: Arc<Folder>,
    /// Sketches by their look.
    sketches: Cache,
    hashing: RandomState,
}

impl Gallery {
    pub fn new(root: &Arc<Folder>, claims: &mut Claims) -> Self {
        claims.claim(&[PAGE_NAME]);
        let thumbnails = root.child(&claims.claim(&[THUMBNAILS]));
        Self {
            root: root.clone(),
            thumbnails,
            sketches: Cache::new(SKETCH_CACHE_BYTES),
            hashing: RandomState::default(),
        }
    }

    /// The thumbnail of an output that needs none drawn: a light image is its own.
    pub fn kept(&self, output: &str, row: &Row) -> Option<String> {
        match row.summary {
            Some(Summary::Image { width, height }) if width.max(height) <= LIGHT_SIDE => Some(output.to_owned()),
            _ => (row.pictured && self.thumbnails.keeps(&name_of(output)))
                .then(|| self.thumbnails.relative(&name_of(output))),
        }
    }

    /// Makes the thumbnail of the asset at `output`, and gives its path and digest.
    pub fn draw(&self, known: &Known, asset: &Asset, output: &str) -> Result<Option<(String, Digest)>> {
        let look = match asset {
            Asset::Scene(scene) => preview::look(scene, &known.telling_pose(scene), &self.hashing),
            _ => None,
        };
        // An asset is not failed for want of a picture.
        let draw = || {
            let picture = thumbnail(known, asset).ok().flatten();
            let bytes = picture.as_ref().map_or(0, Vec::len);
            (picture, bytes)
        };
        let picture = look.map_or_else(|| draw().0.into(), |look| self.sketches.keep(look, draw));
        let Some(picture) = picture.as_deref() else { return Ok(None) };
        let file = export::File::new(name_of(output), picture);
        self.thumbnails.write_file(&file)?;
        Ok(Some((self.thumbnails.relative(&file.name), Digest::of(&file.pieces))))
    }

    pub fn write(&self, title: &str, report: &Report) -> Result<()> {
        #[derive(Serialize)]
        struct Card<'a> {
            #[serde(flatten)]
            record: &'a Record,
            shows: Kind,
        }
        #[derive(Serialize)]
        struct Data<'a> {
            title: &'a str,
            assets: Vec<Card<'a>>,
        }
        ensure!(
            !self.root.keeps(PAGE_NAME) || self.page_is_ours(),
            "{PAGE_NAME} in the output folder is not a gallery, and was kept; --force replaces it"
        );
        let shows = |record: &Record| match record.format.and_then(registry::named).map(kind_of) {
            _ if record.status == Status::Failed => Kind::Failed,
            Some(Kind::Model | Kind::Level | Kind::Clip) if !record.outputs.iter().any(|name| is_model(name)) => {
                Kind::Data
            }
            kind => kind.unwrap_or(Kind::Data),
        };
        let listed =
            report.inputs.iter().filter(|record| !record.outputs.is_empty() || record.status == Status::Failed);
        let assets = listed.map(|record| Card { record, shows: shows(record) }).collect();
        self.root.write_file(&export::File::new(PAGE_NAME, page::gallery(&Data { title, assets })?.into_bytes()))
    }

    fn page_is_ours(&self) -> bool {
        let mut head = Vec::new();
        let read =
            std::fs::File::open(self.root.path_of(PAGE_NAME)).and_then(|page| page.take(512).read_to_end(&mut head));
        read.is_ok() && String::from_utf8_lossy(&head).contains(GENERATOR)
    }
}

fn is_model(output: &str) -> bool {
    output.ends_with(".glb") || output.ends_with(".gltf")
}

pub fn kind_of(format: &Format) -> Kind {
    match format.batch.iter().find(|product| matches!(product, Product::Model | Product::Image | Product::Sound)) {
        Some(Product::Model) if format.is_level => Kind::Level,
        Some(Product::Model) if format.role == Role::Attachment => Kind::Clip,
        Some(Product::Model) => Kind::Model,
        Some(Product::Image) => Kind::Image,
        _ if format.offers(Product::Sound) || format.extensions.contains(&"ogg") => Kind::Sound,
        _ => Kind::Data,
    }
}

/// As a PNG file. A scene that shows nothing has none.
pub fn thumbnail(known: &Known, asset: &Asset) -> Result<Option<Vec<u8>>> {
    let (width, height) = THUMBNAIL;
    let pixels = match asset {
        Asset::Scene(scene) => preview::sketch(scene, &known.telling_pose(scene), width, height)?,
        Asset::Image(texture) if texture.width.max(texture.height) > LIGHT_SIDE => Some(texture.miniature()?.clone()),
        Asset::Image(texture) => Some(preview::thumbnail(texture, width, height)?),
        _ => None,
    };
    pixels.map(|pixels| Texture::png(pixels, Effort::Fast)).transpose()
}

fn name_of(output: &str) -> String {
    format!("{:016x}.png", hash(output))
}

/// Whether an entry of an output folder is its gallery's page or thumbnails.
pub fn is_part(entry: &Entry) -> bool {
    entry.name() == THUMBNAILS
        || entry.name() == PAGE_NAME
            && entry.head(512).is_ok_and(|head| String::from_utf8_lossy(&head).contains(GENERATOR))
}
