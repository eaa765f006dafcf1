//! A level's three kinds of faces as triangles: listed ones, curved patches and terrain.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use glam::{IVec2, Vec2, Vec3, Vec4};

use crate::binary::limits::Tally;
use crate::binary::pick;
use crate::formats::mohaa::files::bsp::{Bsp, Kind, LIGHTMAP_SIDE, Surface, Vertex};
use crate::formats::mohaa::files::terrain::{CELL_SIZE, CELLS, Terrain};

/// How far a patch's triangles may lie from its curve, in world units.
const CURVE_TOLERANCE: f32 = 0.5;
const MOST_STEPS: u32 = 8;
/// What a vertex counts for against the limit on corners.
pub const VERTEX_COST: usize = 8;

#[derive(Clone, Copy)]
pub struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    /// In the lightmap, with whole numbers in the middle of texels.
    pub texel: Vec2,
    /// In display values.
    pub color: Vec4,
}

/// Triangles that share a shader and a lightmap.
#[derive(Default)]
pub struct Piece {
    pub shader: usize,
    pub lightmap: Option<usize>,
    pub points: Vec<Point>,
    pub indices: Vec<u32>,
}

/// Stored light is doubled, and keeps its hue where that is too bright.
pub fn brightened(stored: [u8; 3]) -> Vec3 {
    let doubled = Vec3::from(stored.map(f32::from)) * 2.0;
    doubled / doubled.max_element().max(255.0)
}

pub fn part<'a, T>(items: &'a [T], range: &Range<usize>, what: &str) -> Result<&'a [T]> {
    let beyond = || format!("it refers to {what} {} to {}, but there are {}", range.start, range.end, items.len());
    items.get(if range.is_empty() { 0..0 } else { range.clone() }).with_context(beyond)
}

impl Point {
    fn of(&Vertex { position, uv, lightmap_uv, normal, color: [red, green, blue, alpha] }: &Vertex) -> Self {
        let color = brightened([red, green, blue]).extend(f32::from(alpha) / 255.0);
        let texel = lightmap_uv.max(Vec2::ZERO).min(Vec2::ONE) * LIGHTMAP_SIDE as f32 - 0.5;
        Self { position, normal, uv, texel, color }
    }

    /// What the two have in common stays exactly so.
    pub fn towards(self, other: Self, share: f32) -> Self {
        Self {
            position: self.position + (other.position - self.position) * share,
            normal: self.normal + (other.normal - self.normal) * share,
            uv: self.uv + (other.uv - self.uv) * share,
            texel: self.texel + (other.texel - self.texel) * share,
            color: self.color + (other.color - self.color) * share,
        }
    }
}

impl Piece {
    /// Surfaces may share their vertices, so what they add up to is held against `size`.
    pub fn of_surface(bsp: &Bsp, surface: &Surface, size: &mut Tally) -> Result<Self> {
        let vertices = part(&bsp.vertices, &surface.vertices, "vertices")?;
        size.add(VERTEX_COST * (1 + vertices.len()))?;
        let points: Vec<Point> = vertices.iter().map(Point::of).collect();
        let (points, indices) = match surface.kind {
            Kind::Planar | Kind::Triangles => {
                let indices = part(&bsp.indices, &surface.indices, "indices")?;
                size.add(indices.len())?;
                indices.iter().try_for_each(|&index| pick(&points, index as usize, "vertex").map(drop))?;
                (points, indices.as_chunks::<3>().0.concat())
            }
            Kind::Patch => curved(&points, surface.patch_size, size)?,
            Kind::Other => Default::default(),
        };
        Ok(Self { shader: surface.shader, lightmap: surface.lightmap, points, indices })
    }

    pub fn of_terrain(terrain: &Terrain, size: &mut Tally) -> Result<Self> {
        let corner = IVec2::from(terrain.corner.map(i32::from));
        let point = |at: IVec2| {
            let slope = |axis: IVec2| {
                let (from, to) = ((at - axis).max(IVec2::ZERO), (at + axis).min(IVec2::splat(CELLS)));
                (terrain.height(to) - terrain.height(from)) / ((to - from).element_sum() as f32 * CELL_SIZE)
            };
            let up = Vec3::new(-slope(IVec2::X), -slope(IVec2::Y), 1.0).normalize();
            let share = at.as_vec2() / CELLS as f32;
            let [west, east] = terrain.uvs.map(|[south, north]| south.lerp(north, share.y));
            Point {
                position: ((corner + at).as_vec2() * CELL_SIZE).extend(terrain.height(at)),
                normal: if terrain.faces_down() { -up } else { up },
                uv: west.lerp(east, share.x),
                texel: (Vec2::from(terrain.lightmap_corner.map(f32::from))
                    + at.as_vec2() * f32::from(terrain.lightmap_scale))
                .min(Vec2::splat(LIGHTMAP_SIDE as f32)),
                color: Vec4::ONE,
            }
        };
        let points: Vec<Point> =
            (0..=CELLS).flat_map(|y| (0..=CELLS).map(move |x| IVec2::new(x, y))).map(point).collect();
        let indices: Vec<u32> =
            terrain.triangles().as_flattened().iter().map(|at| (at.y * (CELLS + 1) + at.x) as u32).collect();
        size.add(VERTEX_COST * points.len() + indices.len())?;
        Ok(Self { shader: terrain.shader, lightmap: Some(terrain.lightmap), points, indices })
    }
}

/// Each three by three control points are a quadratic Bézier patch, which is cut as finely as it bends.
fn curved(controls: &[Point], [width, height]: [usize; 2], size: &mut Tally) -> Result<(Vec<Point>, Vec<u32>)> {
    ensure!(
        width >= 3 && height >= 3 && width.saturating_mul(height) <= controls.len(),
        "it is a patch of {width} by {height} points, but has {}",
        controls.len()
    );
    // Along one side: the first control point of each stop's span, and how far through that the stop is.
    let stops = |count: usize, stride: usize, lines: usize, line_stride: usize| {
        let mut stops = vec![(0, 0.0)];
        for first in (0..count - 2).step_by(2) {
            let bulge = |line: usize| {
                let [a, b, c] = [0, 1, 2].map(|step| controls[line * line_stride + (first + step) * stride].position);
                (a - 2.0 * b + c).length() / 4.0
            };
            let wanted = ((0..lines).map(bulge).fold(0.0, f32::max) / CURVE_TOLERANCE).sqrt().ceil();
            // Powers of two give neighbours the best chance to meet.
            let steps = (wanted as u32).min(MOST_STEPS).next_power_of_two();
            stops.extend((1..=steps).map(|step| (first, step as f32 / steps as f32)));
        }
        stops
    };
    let (columns, rows) = (stops(width, 1, height, width), stops(height, width, width, 1));
    size.add((VERTEX_COST + 6) * columns.len() * rows.len())?;
    let along = |[a, b, c]: [Point; 3], share: f32| a.towards(b, share).towards(b.towards(c, share), share);
    let point = |(row, v): (usize, f32), (column, u): (usize, f32)| {
        along([0, 1, 2].map(|down| along([0, 1, 2].map(|step| controls[(row + down) * width + column + step]), u)), v)
    };
    let points = rows.iter().flat_map(|&row| columns.iter().map(move |&column| point(row, column))).collect();
    let across = columns.len() as u32;
    let cells = (0..rows.len() as u32 - 1).flat_map(|row| (0..across - 1).map(move |column| row * across + column));
    Ok((points, cells.flat_map(|at| [at, at + across, at + 1, at + 1, at + across, at + across + 1]).collect()))
}
