//! The step from posed primitives to lit faces on the canvas.

use glam::{Mat3A, Mat4, UVec2, Vec2, Vec3, Vec3A, Vec4};

use super::framing::Framing;
use super::raster::{Corner, Corners};
use crate::scene::{Material, Placed, Pose, Scene, Topology};

/// The share of the picture that the subject fills.
const FILL: f32 = 0.92;
/// In the camera's space, where +Z points at the viewer.
const KEY_LIGHT: Vec3A = Vec3A::new(-0.4, 0.62, 0.675);
/// The width of lines and points, as a share of the picture's.
const STROKE: f32 = 0.005;
const DOWNWARDS: Vec3A = Vec3A::new(1.0, -1.0, 1.0);

/// An orthographic camera.
pub struct View {
    turn: Mat3A,
    /// To pixels right and down, and a depth that grows towards the viewer.
    projection: Mat4,
    size: Vec2,
    /// The vertices of the piece in hand.
    projected: Vec<Vec3A>,
}

impl View {
    /// Also gives the margins on each side of the picture in which nothing shows. The view is of what lies between,
    /// `factor` times as large.
    pub fn new(framing: &Framing, size: UVec2, factor: u32) -> (Self, UVec2) {
        let size = (size * factor).as_vec2();
        let extent = (framing.max - framing.min).truncate().max(Vec2::splat(1e-12));
        let zoom = (size * FILL / extent).min_element();
        let spare = (size - extent * zoom) / 2.0 - (size.min_element() * STROKE + 2.0);
        let margins = if framing.is_whole { spare.as_uvec2() / factor } else { UVec2::ZERO };
        let projection = Mat4::from_translation((size / 2.0 - (margins * factor).as_vec2()).extend(0.0))
            * Mat4::from_scale(Vec3::from(DOWNWARDS) * zoom)
            * Mat4::from_translation(-(framing.min + framing.max) / 2.0)
            * Mat4::from_mat3(framing.turn());
        (Self { turn: framing.turn().into(), projection, size, projected: Vec::new() }, margins)
    }

    /// Most faces of a large mesh cover no sample, so a face's corners are only worked out when `draw` asks for them.
    pub fn faces(&mut self, piece: &Placed, material: &Material, mut draw: impl FnMut([Vec3A; 3], Corners)) {
        let (vertices, matrix) = (&piece.primitive.vertices, self.projection * piece.matrix);
        self.projected.clear();
        self.projected.extend(piece.positions.iter().map(|&point| matrix.transform_point3a(point.into())));
        let uvs = vertices.uvs.values().next();
        let corner = |index: u32| {
            let uv = uvs.map_or(Vec2::ZERO, |uvs| uvs[index as usize]);
            Corner {
                uv: material.uv_transform.map_or(uv, |transform| transform.apply(uv)),
                tint: material.color * vertices.colors.get(index as usize).copied().unwrap_or(Vec4::ONE),
            }
        };
        if piece.primitive.topology != Topology::Triangles {
            for ends in piece.primitive.indices.chunks_exact(piece.primitive.topology.corners()) {
                let ends = [ends[0], ends[ends.len() - 1]].map(|index| (self.projected[index as usize], corner(index)));
                self.stroke(ends, &mut draw);
            }
            return;
        }
        let linear = Mat3A::from_mat4(piece.matrix);
        let (for_normals, hand) = (self.turn * linear.inverse().transpose(), linear.determinant().signum());
        for &indices in piece.primitive.indices.as_chunks::<3>().0 {
            let at @ [a, b, c] = indices.map(|index| self.projected[index as usize]);
            let towards = (c - a).truncate().perp_dot((b - a).truncate()) * hand;
            if towards > 0.0 || material.double_sided {
                let lit = |index: u32| {
                    let of_face = || ((b - a) * DOWNWARDS).cross((c - a) * DOWNWARDS) * hand;
                    let normal =
                        piece.normals.get(index as usize).map_or_else(of_face, |&own| for_normals * Vec3A::from(own));
                    let light =
                        if material.unlit { 1.0 } else { brightness(normal.normalize_or_zero() * towards.signum()) };
                    let corner = corner(index);
                    Corner { tint: corner.tint * Vec3::splat(light).extend(1.0), ..corner }
                };
                draw(at, &|| indices.map(lit));
            }
        }
    }

    /// A line from each node to its parent, for a scene that has nothing else to show.
    pub fn bones(&self, scene: &Scene, pose: &Pose, mut draw: impl FnMut([Vec3A; 3], Corners)) {
        let orange = Corner { uv: Vec2::ZERO, tint: Vec4::new(1.0, 0.6, 0.13, 1.0) };
        let end = |node: usize| (Vec3A::from_vec4(self.projection * pose.world[node].w_axis), orange);
        for (index, node) in scene.nodes.iter().enumerate() {
            self.stroke([index, node.parent.unwrap_or(index)].map(end), &mut draw);
        }
    }

    fn stroke(&self, [(from, first), (to, last)]: [(Vec3A, Corner); 2], draw: &mut impl FnMut([Vec3A; 3], Corners)) {
        let along = (to - from).truncate().normalize_or(Vec2::X) * (self.size.min_element() * STROKE / 2.0).max(0.5);
        let [along, side] = [along, along.perp()].map(|shift| Vec3A::from(shift.extend(0.0)));
        let [a, b, c, d] = [from + side - along, from - side - along, to + along - side, to + along + side];
        draw([a, b, c], &|| [first, first, last]);
        draw([a, c, d], &|| [first, last, last]);
    }
}

fn brightness(normal: Vec3A) -> f32 {
    0.18 + 0.7 * normal.dot(KEY_LIGHT).max(0.0) + 0.16 * normal.z.max(0.0)
}
