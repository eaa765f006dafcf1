//! The one place where dirty data is put right, so that every scene exports to valid glTF.

mod clips;
mod geometry;
mod materials;
mod numbers;
mod skins;
mod unused;

use anyhow::Result;
use glam::Vec3;

use self::numbers::{positive, sane, share};
use self::unused::keep_used;
use super::{Color, LightKind, Node, Projection, Scene, Space};
use crate::binary::text::counted;
use crate::plain::unit;

impl Scene {
    /// Repairs what can be, and says what was lost in doing so.
    pub fn repair(&mut self) -> Result<Vec<String>> {
        self.repair_nodes();
        let mut lost = 0;
        for mesh in &mut self.meshes {
            lost += geometry::repair(mesh, self.has_true_normals)?;
        }
        self.drop_idle_meshes();
        skins::repair(self)?;
        materials::repair(self);
        clips::repair(self);
        Ok((lost > 0)
            .then(|| format!("left out {} with corners that are not numbers", counted(lost, "face")))
            .into_iter()
            .collect())
    }

    fn repair_nodes(&mut self) {
        if self.nodes.is_empty() {
            self.add_node(Node::named(&self.name, None));
        }
        for (index, parent) in self.hierarchy() {
            let node = &mut self.nodes[index];
            node.parent = parent;
            node.transform.translation = sane(node.transform.translation).unwrap_or(Vec3::ZERO);
            node.transform.scale = sane(node.transform.scale).unwrap_or(Vec3::ONE);
            node.transform.rotation = unit(node.transform.rotation);
            if let Some(camera) = &mut node.camera {
                camera.near = positive(camera.near).unwrap_or(0.1);
                camera.far = positive(camera.far).filter(|far| *far > camera.near).unwrap_or(camera.near * 1e4);
                camera.projection = match camera.projection {
                    Projection::Perspective(angle) => {
                        Projection::Perspective(positive(angle).map_or(1.0, |angle| angle.min(3.1)))
                    }
                    Projection::Orthographic(width, height) => {
                        Projection::Orthographic(positive(width).unwrap_or(1.0), positive(height).unwrap_or(1.0))
                    }
                };
            }
            if let Some(light) = &mut node.light {
                light.color = Color::linear(light.color.in_space(Space::Linear).truncate().map(share));
                if let LightKind::Spot(angle) = &mut light.kind {
                    *angle = positive(*angle).map_or(0.5, |angle| angle.min(1.57));
                }
                light.intensity = positive(light.intensity).unwrap_or(0.0);
                light.range = light.range.and_then(positive);
            }
        }
    }

    /// glTF has no empty mesh, and one that no node shows is dead weight.
    fn drop_idle_meshes(&mut self) {
        for node in &mut self.nodes {
            node.mesh = node.mesh.filter(|&mesh| self.meshes.get(mesh).is_some_and(|mesh| !mesh.primitives.is_empty()));
        }
        keep_used(&mut self.meshes, self.nodes.iter_mut().flat_map(|node| &mut node.mesh));
    }
}
