//! A level's layer as a mesh.

use std::collections::BTreeMap;

use anyhow::Result;
use glam::Vec3;

use super::light;
use super::model::{Builder, Corner, Look, normals, welded};
use crate::formats::riot::files::records::{Facing, Layer, Ref, WORLD_UNITS};
use crate::scene::{Mesh, Vertices};

/// A cell's two triangles for either diagonal, by corner, clockwise from above.
const TRIANGLES: [[[usize; 3]; 2]; 2] = [[[0, 1, 2], [1, 3, 2]], [[0, 3, 2], [0, 1, 3]]];

pub fn mesh(builder: &mut Builder, layer: &Layer) -> Result<Mesh> {
    builder.size.add(layer.cells.len() * 6)?;
    let across = layer.size[0] + 1;
    let point = |(number, &height): (usize, &u16)| {
        layer.origin
            + Vec3::new(
                (number % across) as f32,
                2.0 * (f32::from(height) - 32768.0) / WORLD_UNITS,
                (number / across) as f32,
            )
    };
    let mut grid = Vertices { positions: layer.heights.iter().enumerate().map(point).collect(), ..Vertices::default() };
    let baked = layer.light.and_then(|light| light::baked(builder.databases, light, grid.positions.len()));
    grid.colors = baked.unwrap_or_default();

    let mut groups: BTreeMap<(u16, u16), Vec<Corner>> = BTreeMap::new();
    for (number, cell) in layer.cells.iter().enumerate() {
        let first = number / layer.size[0] * across + number % layer.size[0];
        for (material, mut triangle) in cell.materials.into_iter().zip(TRIANGLES[usize::from(cell.other_diagonal)]) {
            let Some(Ref { id, database }) = material else { continue };
            if layer.facing == Facing::Ceiling {
                triangle.reverse();
            }
            groups.entry((database, id)).or_default().extend(triangle.map(|corner| Corner {
                vertex: first + corner % 2 + corner / 2 * across,
                uv: cell.uvs[corner],
                patch: 0,
            }));
        }
    }
    grid.normals = normals(&grid, groups.values().flatten().map(|corner| corner.vertex));

    let primitive = |((database, id), corners): ((u16, u16), Vec<Corner>)| {
        let (vertices, indices) = welded(&grid, &corners);
        let look = Look {
            material: Ref { id, database },
            two_sided: layer.facing == Facing::Both,
            clamp: true,
            ..Look::default()
        };
        builder.primitive(vertices, indices, &builder.databases.own, look)
    };
    let name = if layer.name.is_empty() { format!("layer {}", layer.id) } else { layer.name.clone() };
    Ok(Mesh::new(name, groups.into_iter().map(primitive).collect()))
}
