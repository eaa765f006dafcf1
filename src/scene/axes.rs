//! Changes of space that apply to a whole scene: a family's axis map, and the user's scale.

use glam::{Mat3, Mat4, Quat, Vec3};

use super::{LightKind, Motion, Projection, Scene, Transform};

/// A family's coordinate system.
#[derive(Clone, Copy)]
pub struct Axes {
    /// Where the source's +X, +Y and +Z point in glTF's space.
    pub map: [Vec3; 3],
    /// Whether the stored corner order is clockwise once the points are mapped.
    pub reverse_winding: bool,
    /// Metres in a unit of length, where the game has a rule.
    pub unit: Option<f32>,
}

impl Axes {
    fn matrix(self) -> Mat3 {
        Mat3::from_cols(self.map[0], self.map[1], self.map[2])
    }

    /// From glTF's space into the family's.
    pub fn backwards(self) -> Self {
        let back = self.matrix().transpose();
        Self { map: [back.x_axis, back.y_axis, back.z_axis], ..self }
    }

    pub fn point(self, point: Vec3) -> Vec3 {
        self.matrix() * point
    }

    pub fn rotation(self, rotation: Quat) -> Quat {
        // A mirror turns the sense of rotation around.
        Quat::from_vec4((self.point(rotation.xyz()) * self.matrix().determinant()).extend(rotation.w))
    }

    fn scale(self, scale: Vec3) -> Vec3 {
        self.matrix().abs() * scale
    }

    pub fn transform(self, transform: Transform) -> Transform {
        Transform {
            translation: self.point(transform.translation),
            rotation: self.rotation(transform.rotation),
            scale: self.scale(transform.scale),
        }
    }
}

impl Scene {
    /// Takes a scene built in a family's space into glTF's, or the other way with [`Axes::backwards`].
    pub fn mapped(mut self, axes: Axes) -> Self {
        let matrix = axes.matrix();
        self.unit = self.unit.or(axes.unit);
        for node in &mut self.nodes {
            node.transform = axes.transform(node.transform);
        }
        for primitive in self.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
            let vertices = &mut primitive.vertices;
            vertices.positions.iter_mut().chain(&mut vertices.normals).for_each(|vector| *vector = matrix * *vector);
            vertices.tangents.iter_mut().for_each(|tangent| *tangent = (matrix * tangent.truncate()).extend(tangent.w));
            for delta in vertices.morphs.iter_mut().flatten() {
                (delta.position, delta.normal) = (matrix * delta.position, matrix * delta.normal);
            }
            if axes.reverse_winding {
                primitive.reverse_winding();
            }
        }
        let matrix = Mat4::from_mat3(matrix);
        for joint in self.skins.iter_mut().flat_map(|skin| &mut skin.joints) {
            joint.inverse_bind = matrix * joint.inverse_bind * matrix.transpose();
        }
        for channel in self.clips.iter_mut().flat_map(|clip| &mut clip.channels) {
            match &mut channel.motion {
                Motion::Translation(track) => track.0.iter_mut().for_each(|key| key.1 = axes.point(key.1)),
                Motion::Rotation(track) => track.0.iter_mut().for_each(|key| key.1 = axes.rotation(key.1)),
                Motion::Scale(track) => track.0.iter_mut().for_each(|key| key.1 = axes.scale(key.1)),
                Motion::Weights(_) => {}
            }
        }
        self
    }

    /// Multiplies every length. No node is scaled, so rigs stay clean.
    pub fn resize(&mut self, factor: f32) {
        for node in &mut self.nodes {
            node.transform.translation *= factor;
            if let Some(camera) = &mut node.camera {
                (camera.near, camera.far) = (camera.near * factor, camera.far * factor);
                if let Projection::Orthographic(width, height) = camera.projection {
                    camera.projection = Projection::Orthographic(width * factor, height * factor);
                }
            }
            if let Some(light) = node.light.as_mut().filter(|light| light.kind != LightKind::Directional) {
                (light.range, light.intensity) =
                    (light.range.map(|range| range * factor), light.intensity * factor * factor);
            }
        }
        for primitive in self.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
            primitive.vertices.positions.iter_mut().for_each(|position| *position *= factor);
            primitive.vertices.morphs.iter_mut().flatten().for_each(|delta| delta.position *= factor);
        }
        for joint in self.skins.iter_mut().flat_map(|skin| &mut skin.joints) {
            joint.inverse_bind.w_axis *= Vec3::splat(factor).extend(1.0);
        }
        for channel in self.clips.iter_mut().flat_map(|clip| &mut clip.channels) {
            if let Motion::Translation(track) = &mut channel.motion {
                track.0.iter_mut().for_each(|key| key.1 *= factor);
            }
        }
    }
}
