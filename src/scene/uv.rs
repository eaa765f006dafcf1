//! How a map lies on its UVs.

use glam::{Vec2, Vec3};

/// Scale, then turn, then shift, as in `KHR_texture_transform`.
#[derive(Clone, Copy)]
pub struct UvTransform {
    pub offset: Vec2,
    pub rotation: f32,
    pub scale: Vec2,
}

impl UvTransform {
    /// From the rows of `u' = u_row · (u, v, 1)` and `v' = v_row · (u, v, 1)`; none for the identity. Shear is lost.
    pub fn from_rows(u_row: Vec3, v_row: Vec3) -> Option<Self> {
        let turned = u_row.y != 0.0 || v_row.x != 0.0;
        let rotation = if turned { (-v_row.x).atan2(u_row.x) } else { 0.0 };
        let (sin, cos) = rotation.sin_cos();
        let scale = Vec2::new(u_row.x * cos - v_row.x * sin, u_row.y * sin + v_row.y * cos);
        ((u_row, v_row) != (Vec3::X, Vec3::Y)).then_some(Self { offset: Vec2::new(u_row.z, v_row.z), rotation, scale })
    }

    /// The other direction of [`Self::from_rows`].
    pub fn rows(&self) -> [Vec3; 2] {
        let [along_u, along_v] = [Vec2::X, Vec2::Y].map(|uv| self.apply(uv) - self.offset);
        [0, 1].map(|axis| Vec3::new(along_u[axis], along_v[axis], self.offset[axis]))
    }

    pub fn apply(&self, uv: Vec2) -> Vec2 {
        Vec2::from_angle(-self.rotation).rotate(uv * self.scale) + self.offset
    }
}
