//! One asset for the page: what is known of it, its files, and its thumbnail. All is kept in the tree's bounded cache.

use std::sync::Arc;

use anyhow::Result;
use hyper::body::Bytes;
use serde::Serialize;

use super::command::CommandLine;
use super::index::{Found, name_of};
use crate::binary::names::safe;
use crate::error::Fault;
use crate::export::preview::{self, Framing};
use crate::page::Kind;
use crate::scene::{self, Pose, Summary};
use crate::toolkit::{ClipChoice, Options, Product, Role};
use crate::{batch, export, registry};

#[derive(Clone, Copy)]
pub struct Output {
    product: Product,
    word: &'static str,
    pub kind: &'static str,
}

const RAW: Output = Output { product: Product::Copy, word: "raw", kind: "application/octet-stream" };
/// The most telling first.
const OUTPUTS: [Output; 6] = [
    Output { product: Product::Model, word: "glb", kind: "model/gltf-binary" },
    Output { product: Product::Image, word: "png", kind: "image/png" },
    Output { product: Product::Sound, word: "wav", kind: "audio/wav" },
    Output { product: Product::Text, word: "txt", kind: "text/plain; charset=utf-8" },
    Output { product: Product::Json, word: "json", kind: "application/json" },
    Output { product: Product::Tables, word: "xlsx", kind: RAW.kind },
];

pub struct Asset<'a> {
    pub found: Found,
    pub options: &'a Options,
}

#[derive(Clone, Default, Serialize)]
struct Notes {
    label: Option<String>,
    summary: Option<Summary>,
    framing: Option<Framing>,
    found: Vec<String>,
    missing: Vec<String>,
    warnings: Vec<String>,
    failure: Option<String>,
    hint: Option<String>,
}

struct Made(Bytes, Notes);
struct Thumbnail(Option<Bytes>);

impl Asset<'_> {
    /// The one to show first. The game's own file is always among them.
    fn outputs(&self) -> Vec<Output> {
        let format = self.found.known.format;
        let mut outputs: Vec<Output> =
            OUTPUTS.into_iter().filter(|output| format.offers(output.product)).chain([RAW]).collect();
        match batch::kind_of(format) {
            Kind::Sound if format.batch == [Product::Copy] => outputs.rotate_right(1),
            Kind::Data if format.offers(Product::Model) => outputs.rotate_left(1),
            _ => {}
        }
        outputs
    }

    fn file_name(&self, output: Output) -> String {
        let Found { item, known } = &self.found;
        let own =
            if known.entry.has_extension(known.format.extensions) { known.entry.stem() } else { known.entry.name() };
        safe(&match output.product {
            Product::Copy => known.entry.name().to_owned(),
            _ => format!("{}.{}", item.stem.as_deref().unwrap_or(own), output.word),
        })
    }

    fn made(&self, output: Output) -> Result<Arc<Made>> {
        let known = &self.found.known;
        known.entry.tree().assets.get((&known.entry, output.word), || {
            let job = registry::job(self.options);
            let asset = match output.product {
                Product::Copy => scene::Asset::Bytes(known.entry.bytes()?),
                product => known.decode(&job, product)?,
            };
            let bytes = export::files(&asset, "", self.options.effort)?.swap_remove(0).pieces.concat();
            let taken = job.finish();
            let notes = Notes {
                label: taken.label,
                summary: asset.summary(),
                framing: if let scene::Asset::Scene(scene) = &asset {
                    Some(preview::framing(scene, &Pose::rest(scene))?)
                } else {
                    None
                },
                found: taken.found.iter().map(ToString::to_string).collect(),
                missing: taken.missing.iter().map(|(kind, name)| format!("{kind} {name}")).collect(),
                warnings: taken.warnings,
                ..Notes::default()
            };
            let size = bytes.len() + 160 * (notes.found.len() + notes.missing.len() + notes.warnings.len());
            Ok((Made(bytes.into(), notes), size))
        })
    }

    /// A failure is part of the answer, since its other outputs may still be had.
    pub fn about(&self, command: &CommandLine) -> impl Serialize + use<> {
        #[derive(Serialize)]
        struct Offer {
            word: &'static str,
            title: String,
            command: Option<String>,
        }
        #[derive(Serialize)]
        struct About {
            name: String,
            kind: Kind,
            title: &'static str,
            shown: &'static str,
            outputs: Vec<Offer>,
            #[serde(flatten)]
            notes: Notes,
        }
        let (Found { item, known }, outputs) = (&self.found, self.outputs());
        let notes = self.made(outputs[0]).map(|made| made.1.clone()).unwrap_or_else(|error| {
            let fault = Fault::of(&error);
            Notes { failure: Some(fault.located()), hint: fault.hint, ..Notes::default() }
        });
        let is_convertible = registry::identify(&item.entry).is_ok_and(|known| known.is_some());
        let offer = |output: &Output| {
            let is_raw = output.product == Product::Copy;
            let is_made = is_convertible
                && (!is_raw
                    || known.format.batch == [Product::Copy] && known.entry.has_extension(known.format.extensions));
            Offer {
                word: output.word,
                title: if is_raw { "the game's file".into() } else { format!(".{}", output.word) },
                command: is_made.then(|| command.convert(&item.entry.to_string(), &self.file_name(*output))),
            }
        };
        About {
            name: name_of(item).to_owned(),
            kind: batch::kind_of(known.format),
            title: known.format.title,
            shown: outputs[0].word,
            outputs: outputs.iter().map(offer).collect(),
            notes,
        }
    }

    pub fn file(&self, word: &str) -> Result<Option<(Output, String, Bytes)>> {
        let output = self.outputs().into_iter().find(|output| output.word == word);
        output.map(|output| Ok((output, self.file_name(output), self.made(output)?.0.clone()))).transpose()
    }

    pub fn thumbnail(&self) -> Result<Option<Bytes>> {
        let (known, product) = (&self.found.known, self.outputs()[0].product);
        let thumbnail = known.entry.tree().assets.get(&known.entry, || {
            // A model stands at rest, and need not wait for its clips.
            let clips =
                if known.format.role == Role::Attachment { self.options.clips.clone() } else { ClipChoice::None };
            let options = Options { clips, ..self.options.clone() };
            let picture = match product {
                Product::Model | Product::Image => {
                    batch::thumbnail(known, &known.decode(&registry::job(&options), product)?)?
                }
                _ => None,
            };
            let size = picture.as_ref().map_or(0, Vec::len);
            Ok((Thumbnail(picture.map(Bytes::from)), size))
        })?;
        Ok(thumbnail.0.clone())
    }
}
