//! Terrain: a grid of heights from an image, centred on its node.

use std::hash::Hash;
use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use glam::{Vec2, Vec3};
use image::{ImageDecoder, ImageFormat, ImageReader};

use crate::binary::limits;
use crate::formats::dry::files::prefab::Attributes;
use crate::scene::{Mesh, Primitive, Vertices};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub struct Ground {
    /// Between neighbours along X and Z, and for one step of red along Y.
    spacing: Vec3,
    /// The cells along the side of a patch. Only whole patches are made.
    patch: u32,
    smooth: bool,
    /// Every so many points is kept.
    step: u32,
}

impl Ground {
    pub fn of(job: &Job, attributes: &Attributes) -> Self {
        let patch = attributes.numbers("Patch Size", [32.0])[0] as u32;
        let patch = if patch.is_power_of_two() && (4..=128).contains(&patch) { patch } else { 32 };
        Self {
            spacing: attributes.numbers("Vertex Spacing", [1.0, 0.25, 1.0]).into(),
            patch,
            smooth: attributes.flag("Smooth Height Map", false),
            step: 1 << job.lod((patch.ilog2() as usize - 1).min(4)),
        }
    }

    pub fn key(&self) -> impl Hash {
        (self.spacing.to_array().map(f32::to_bits), self.patch, self.smooth)
    }

    pub fn mesh(&self, job: &Job, file: &Entry) -> Result<Mesh> {
        let known = job.lookup.require(file)?;
        let image = (known.picture.with_context(|| format!("this {} is no image", known.title))?.decode)(&known.entry)?;
        let [wide, deep] = [image.width(), image.height()].map(|side| side.saturating_sub(1) / self.patch * self.patch);
        ensure!(wide > 0 && deep > 0, "the height map is smaller than one patch of {} cells", self.patch);
        let (columns, rows) = (wide / self.step, deep / self.step);
        limits::SCENE_ITEMS.check(6 * u64::from(columns) * u64::from(rows)).context("it needs a coarser --lod")?;

        // The second channel holds 256ths of a step. Grey has none, and grey with alpha has that.
        let fine = match channels(&known.entry) {
            Some(1) => None,
            Some(2) => Some(3),
            _ => Some(1),
        };
        // The first row is the edge towards +Z.
        let raw = |x: u32, z: u32| {
            let pixel = image[(x.min(wide), deep - z.min(deep))];
            f32::from(pixel[0]) + fine.map_or(0.0, |channel| f32::from(pixel[channel]) / 256.0)
        };
        let smoothed =
            |at: u32, value: &dyn Fn(u32) -> f32| (value(at.saturating_sub(1)) + 2.0 * value(at) + value(at + 1)) / 4.0;
        let height = |x, z| if self.smooth { smoothed(x, &|x| smoothed(z, &|z| raw(x, z))) } else { raw(x, z) };

        let size = Vec2::new(wide as f32, deep as f32);
        let points =
            || (0..=rows).flat_map(|row| (0..=columns).map(move |column| (column * self.step, row * self.step)));
        let position =
            |(x, z)| Vec3::new(x as f32 - size.x / 2.0, height(x, z), z as f32 - size.y / 2.0) * self.spacing;
        let uvs = points().map(|(x, z)| Vec2::new(x as f32 / size.x, 1.0 - z as f32 / size.y)).collect();
        let mut vertices =
            Vertices { positions: points().map(position).collect(), uvs: [(0, uvs)].into(), ..Vertices::default() };
        let cell = |near: u32| {
            let far = near + columns + 1;
            [far, near + 1, near, far, far + 1, near + 1]
        };
        let corners = (0..rows).flat_map(|row| (0..columns).map(move |column| row * (columns + 1) + column));
        let indices: Vec<u32> = corners.flat_map(cell).collect();
        vertices.normals = vertices.smooth_normals(&indices);
        vertices.tangents =
            vertices.normals.iter().map(|&normal| Vec3::X.reject_from_normalized(normal).extend(1.0)).collect();
        Ok(Mesh::new(file.stem(), vec![Primitive::triangles(vertices, indices, None)]))
    }
}

/// How many the file stores. Decoding makes four of any number.
fn channels(file: &Entry) -> Option<u8> {
    let bytes = file.bytes().ok()?;
    let format = image::guess_format(&bytes).unwrap_or(ImageFormat::Tga);
    Some(ImageReader::with_format(Cursor::new(bytes), format).into_decoder().ok()?.color_type().channel_count())
}
