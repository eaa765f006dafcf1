//! `index.html` and its thumbnails.

use std::io::Read;
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::names::Claims;
use super::{Folder, Record, Report, Status};
use crate::export;
use crate::export::preview;
use crate::registry::Known;
use crate::scene::{Asset, Effort, Texture};
use crate::vfs::hash;

const PAGE: &str = include_str!("gallery.html");
const PAGE_NAME: &str = "index.html";
/// Marks a page as ours, and so as one that may be replaced.
const GENERATOR: &str = r#"<meta name="generator" content="riptool">"#;
const THUMBNAIL: (u32, u32) = (240, 180);

pub struct Gallery {
    root: Arc<Folder>,
    thumbnails: Arc<Folder>,
}

impl Gallery {
    pub fn new(root: &Arc<Folder>, claims: &mut Claims) -> Self {
        claims.claim(&[PAGE_NAME]);
        Self { root: root.clone(), thumbnails: root.child(&claims.claim(&["_thumbnails"])) }
    }

    /// Makes the thumbnail of the asset at `output`, and gives its path. A scene that shows nothing gets none.
    pub fn thumbnail(&self, known: &Known, asset: &Asset, output: &str, kept: bool) -> Result<Option<String>> {
        let (name, (width, height)) = (format!("{:016x}.png", hash(output)), THUMBNAIL);
        let pixels = match asset {
            Asset::Image(texture) if texture.width <= width && texture.height <= height => {
                return Ok(Some(output.to_owned()));
            }
            Asset::Scene(_) | Asset::Image(_) if kept && self.thumbnails.keeps(&name) => {
                return Ok(Some(self.thumbnails.relative(&name)));
            }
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
