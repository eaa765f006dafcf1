//! `index.html` and its thumbnails.

use std::io::Read;
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::ledger::Row;
use super::names::Claims;
use super::{Folder, Record, Report, Status};
use crate::export;
use crate::export::preview;
use crate::registry::Known;
use crate::scene::{Asset, Effort, Summary, Texture};
use crate::vfs::{Entry, hash};

const PAGE: &str = include_str!("gallery.html");
const PAGE_NAME: &str = "index.html";
/// Marks a page as ours, and so as one that may be replaced.
const GENERATOR: &str = r#"<meta name="generator" content="riptool">"#;
const THUMBNAILS: &str = "_thumbnails";
const THUMBNAIL: (u32, u32) = (240, 180);

pub struct Gallery {
    root: Arc<Folder>,
    thumbnails: Arc<Folder>,
}

impl Gallery {
    pub fn new(root: &Arc<Folder>, claims: &mut Claims) -> Self {
        claims.claim(&[PAGE_NAME]);
        Self { root: root.clone(), thumbnails: root.child(&claims.claim(&[THUMBNAILS])) }
    }

    /// The thumbnail of an output that needs none drawn: a small image is its own.
    pub fn kept(&self, output: &str, row: &Row) -> Option<String> {
        match row.summary {
            Some(Summary::Image { width, height }) if width <= THUMBNAIL.0 && height <= THUMBNAIL.1 => {
                Some(output.to_owned())
            }
            _ => (row.pictured && self.thumbnails.keeps(&name_of(output)))
                .then(|| self.thumbnails.relative(&name_of(output))),
        }
    }

    /// Makes the thumbnail of the asset at `output`, and gives its path. A scene that shows nothing gets none.
    pub fn draw(&self, known: &Known, asset: &Asset, output: &str) -> Result<Option<String>> {
        let (name, (width, height)) = (name_of(output), THUMBNAIL);
        let pixels = match asset {
            Asset::Scene(scene) => match preview::render(scene, &known.telling_pose(scene), width, height)? {
                pixels if preview::is_blank(&pixels) => return Ok(None),
                pixels => pixels,
            },
            Asset::Image(texture) => preview::thumbnail(texture, width, height)?,
            _ => return Ok(None),
        };
        let picture = Asset::Image(Texture::encode(String::new(), 0, pixels, Effort::Fast)?.into());
        export::files(&picture, &name, Effort::Fast)?.iter().try_for_each(|file| self.thumbnails.write_file(file))?;
        Ok(Some(self.thumbnails.relative(&name)))
    }

    pub fn write(&self, title: &str, report: &Report) -> Result<()> {
        #[derive(Serialize)]
        struct Data<'a> {
            title: &'a str,
            assets: Vec<&'a Record>,
        }
        ensure!(
            !self.root.keeps(PAGE_NAME) || self.page_is_ours(),
            "{PAGE_NAME} in the output folder is not a gallery, and was kept; --force replaces it"
        );
        let assets = report
            .inputs
            .iter()
            .filter(|record| !record.outputs.is_empty() || record.status == Status::Failed)
            .collect();
        // With no `<` in it, no name can end the script element that holds the data.
        let data = serde_json::to_string(&Data { title, assets })?.replace('<', "\\u003c");
        self.root.write_file(&export::File {
            name: PAGE_NAME.into(),
            pieces: vec![PAGE.replacen("{{data}}", &data, 1).into_bytes().into()],
        })
    }

    fn page_is_ours(&self) -> bool {
        let mut head = Vec::new();
        let read =
            std::fs::File::open(self.root.path_of(PAGE_NAME)).and_then(|page| page.take(512).read_to_end(&mut head));
        read.is_ok() && String::from_utf8_lossy(&head).contains(GENERATOR)
    }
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
