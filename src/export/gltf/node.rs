//! The node tree, with its skins, cameras and lights.

use glam::{Mat4, Quat, Vec3};
use gltf_json::camera::{Orthographic, Perspective, Type};
use gltf_json::extensions::root::KhrLightsPunctual;
use gltf_json::extensions::scene::khr_lights_punctual as lights;
use gltf_json::scene::UnitQuaternion;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, extensions};

use super::writer::{Writer, extras, index, name};
use crate::scene::{Camera, Light, LightKind, Projection, Scene, Space, Transform};

impl Writer<'_> {
    pub(super) fn nodes(&mut self, scene: &Scene) {
        for node in &scene.nodes {
            let Transform { translation, rotation, scale } = node.transform;
            let written = gltf_json::Node {
                name: name(&node.name),
                translation: (translation != Vec3::ZERO).then_some(translation.to_array()),
                rotation: (rotation != Quat::IDENTITY)
                    .then_some(UnitQuaternion(rotation.to_array().map(|part| part.clamp(-1.0, 1.0)))),
                scale: (scale != Vec3::ONE).then_some(scale.to_array()),
                mesh: node.mesh.map(index),
                skin: node.skin.map(index),
                camera: node.camera.map(|camera| self.camera(&node.name, camera)),
                extensions: node.light.map(|light| self.light(&node.name, light)),
                extras: extras(&node.extras),
                ..gltf_json::Node::default()
            };
            self.root.push(written);
        }
        let mut roots = Vec::new();
        for (number, node) in scene.nodes.iter().enumerate() {
            let siblings =
                node.parent.map_or(&mut roots, |parent| self.root.nodes[parent].children.get_or_insert_default());
            siblings.push(index(number));
        }
        let written =
            gltf_json::Scene { name: name(&scene.name), nodes: roots, extras: extras(&scene.extras), extensions: None };
        self.root.scene = Some(self.root.push(written));

        for skin in &scene.skins {
            let matrices: Vec<Mat4> = skin.joints.iter().map(|joint| joint.inverse_bind).collect();
            let inverse_bind_matrices = Some(self.matrices(matrices));
            let joints = skin.joints.iter().map(|joint| index(joint.node)).collect();
            self.root.push(gltf_json::Skin {
                name: name(&scene.name),
                joints,
                inverse_bind_matrices,
                skeleton: None,
                extensions: None,
                extras: None,
            });
        }
    }

    fn camera(&mut self, label: &str, camera: Camera) -> Index<gltf_json::Camera> {
        let Camera { near: znear, far: zfar, .. } = camera;
        let (kind, perspective, orthographic) = match camera.projection {
            Projection::Perspective(yfov) => (
                Type::Perspective,
                Some(Perspective { yfov, znear, zfar: Some(zfar), aspect_ratio: None, extensions: None, extras: None }),
                None,
            ),
            Projection::Orthographic(xmag, ymag) => (
                Type::Orthographic,
                None,
                Some(Orthographic { xmag, ymag, znear, zfar, extensions: None, extras: None }),
            ),
        };
        self.root.push(gltf_json::Camera {
            name: name(label),
            type_: Valid(kind),
            perspective,
            orthographic,
            extensions: None,
            extras: None,
        })
    }

    fn light(&mut self, label: &str, light: Light) -> extensions::scene::Node {
        self.use_extension("KHR_lights_punctual");
        let all = self
            .root
            .extensions
            .get_or_insert_default()
            .khr_lights_punctual
            .get_or_insert_with(KhrLightsPunctual::default);
        all.lights.push(lights::Light {
            name: name(label),
            type_: Valid(match light.kind {
                LightKind::Point => lights::Type::Point,
                LightKind::Directional => lights::Type::Directional,
                LightKind::Spot(_) => lights::Type::Spot,
            }),
            color: light.color.in_space(Space::Linear).truncate().to_array(),
            intensity: light.intensity,
            range: light.range.filter(|_| light.kind != LightKind::Directional),
            spot: match light.kind {
                LightKind::Spot(angle) => Some(lights::Spot { inner_cone_angle: 0.0, outer_cone_angle: angle }),
                _ => None,
            },
            extensions: None,
            extras: None,
        });
        extensions::scene::Node {
            khr_lights_punctual: Some(lights::KhrLightsPunctual { light: index(all.lights.len() - 1) }),
            ..Default::default()
        }
    }
}
