//! From a known file to an asset that is ready to export.

use std::sync::Arc;

use anyhow::Result;
use glam::Vec3;
use serde::Serialize;

use super::Known;
use crate::binary::Member;
use crate::error::{Fault, InFile};
use crate::scene::{Asset, Axes, Document, Effort, Material, Pose, Scene, Texture};
use crate::toolkit::{Job, Product, Role, textures};
use crate::vfs::Entry;

type Images = Vec<(&'static str, Arc<Texture>)>;

impl Known {
    pub fn decode(&self, job: &Job, product: Product) -> Result<Asset> {
        let (format, entry) = (self.format, &self.entry);
        let asset = match product {
            Product::Model => format.scene.map(|scene| finish(job, scene(job, entry)?, format.axes).map(Asset::Scene)),
            Product::Image => {
                format.image.map(|_| textures::load(&self.companion(), job.options.effort).map(Asset::Image))
            }
            Product::Sound => format.sound.map(|sound| sound(job, entry).map(Asset::Sound)),
            Product::Text => format.text.map(|text| text(job, entry).map(|text| Asset::Bytes(text.into_bytes()))),
            Product::Json => Some(self.fields(job).map(|document| Asset::Fields {
                format: format.name,
                goes_back: format.takes(Product::Json),
                document,
            })),
            Product::Copy if format.text.is_some() => return self.decode(job, Product::Text),
            Product::Copy => Some(entry.bytes().map(Asset::Bytes)),
            Product::Tables => format.tables.map(|tables| tables(job, entry).map(Asset::Tables)),
            Product::Contents => None,
        };
        // That an archive cannot be opened at all is the first thing to know of it.
        asset.unwrap_or_else(|| entry.archive().and_then(|_| Err(self.cannot_give(product).into()))).in_file(entry)
    }

    /// The further pictures of a file, each with a word for its name.
    pub fn more_images(&self, effort: Effort) -> Result<Arc<Images>> {
        let (Some(read), entry) = (self.format.more_images, &self.entry) else { return Ok(Arc::default()) };
        entry.tree().assets.get((entry, effort), || {
            let encode = |(word, pixels)| Ok((word, Arc::new(Texture::encode(String::new(), 0, pixels, effort)?)));
            let images: Images = read(entry).in_file(entry)?.into_iter().map(encode).collect::<Result<_>>()?;
            let bytes = images.iter().map(|image| image.1.bytes.len()).sum();
            Ok((images, bytes))
        })
    }

    fn fields(&self, job: &Job) -> Result<Document> {
        #[derive(Serialize)]
        struct Plain {
            size: u64,
            #[serde(skip_serializing_if = "Option::is_none")]
            entries: Option<Vec<Member>>,
        }
        match self.format.fields {
            Some(fields) => fields(job, &self.entry),
            None => Ok(Box::new(Plain {
                size: self.entry.size(),
                entries: self.entry.archive()?.map(|archive| archive.listing.members.clone()),
            })),
        }
    }

    fn cannot_give(&self, product: Product) -> Fault {
        let kinds = [
            (Product::Model, "model", ".glb, .gltf"),
            (Product::Image, "image", ".png"),
            (Product::Sound, "sound", ".wav"),
            (Product::Text, "text", ".txt"),
            (Product::Tables, "workbook", ".xlsx"),
        ];
        let wanted = kinds.iter().find(|kind| kind.0 == product).map_or("folder", |kind| kind.1);
        let offered: String =
            kinds.iter().filter(|kind| self.format.offers(kind.0)).map(|kind| format!("{} or ", kind.2)).collect();
        let hint = match product {
            _ if self.format.offers(Product::Contents) => {
                "convert it to a folder, or name one of its entries; `riptool list` shows them".to_owned()
            }
            Product::Image if self.format.offers(Product::Model) => {
                format!("it converts to {offered}.json; `riptool preview` draws a picture of it")
            }
            _ => format!("it converts to {offered}.json"),
        };
        Fault::failed(format!("this {} gives no {wanted}", self.format.title)).hint(hint)
    }

    /// The pose that a picture of this file's scene takes unasked.
    pub fn telling_pose(&self, scene: &Scene) -> Pose {
        if self.format.role == Role::Attachment { Pose::midway(scene) } else { Pose::rest(scene) }
    }

    /// What a batch finds in an archive, where that is not simply its members.
    pub fn contents(&self) -> Option<Result<Vec<(String, Entry)>>> {
        self.format.contents.map(|contents| contents(&self.entry).in_file(&self.entry))
    }
}

/// The steps that every family's scene goes through.
pub(super) fn finish(job: &Job, mut scene: Scene, axes: Option<Axes>) -> Result<Scene> {
    if let Some(axes) = axes {
        scene = scene.mapped(axes);
    }
    if !job.took_textures()
        && let Some(texture) = job.chosen_texture()?
    {
        let plain = scene.add_material(Material::named(&texture.name));
        for primitive in scene.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
            primitive.material.get_or_insert(plain);
        }
        for material in &mut scene.materials {
            (material.base_map, material.color) = (Some(texture.clone()), Vec3::ONE.extend(material.color.w));
        }
    }
    scene.settle_hidden(job.options.hidden);
    if job.options.metres && scene.unit.is_none() {
        job.warn("its game has no fixed unit of length, so --metres changes nothing; --scale does");
    }
    let scale = job.options.scale.unwrap_or(1.0)
        * scene.unit.filter(|unit| job.options.metres && unit.is_normal()).map_or(1.0, f32::abs);
    if scale != 1.0 {
        scene.resize(scale);
    }
    scene.repair()?.into_iter().for_each(|warning| job.warn(warning));
    if job.options.armature {
        scene.skin_rigid_parts()?;
        scene.repair()?;
    }
    if scene.is_empty() {
        job.warn("it has no faces, so there is nothing to see");
    }
    Ok(scene)
}
