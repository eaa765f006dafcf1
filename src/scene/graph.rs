//! The scene and its nodes.

use glam::Mat4;

use super::{Clip, Color, Extras, Hidden, Material, Mesh, Transform, parents_first};

#[derive(Clone, Default)]
pub struct Scene {
    pub name: String,
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    /// Metres in a unit, where the file says other than its family's axes.
    pub unit: Option<f32>,
    /// Its normals are an artist's, however odd, and are not to be repaired.
    pub has_true_normals: bool,
    /// Its clips may go on another figure, so channels that only repeat this one's rest pose are kept.
    pub has_whole_clips: bool,
    pub extras: Extras,
}

#[derive(Clone, Default)]
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub transform: Transform,
    pub mesh: Option<usize>,
    pub skin: Option<usize>,
    /// Cameras and lights face the node's -Z, with +Y up, in glTF's space.
    pub camera: Option<Camera>,
    pub light: Option<Light>,
    /// Why the game does not draw this node's own mesh.
    pub hidden: Option<Hidden>,
    pub extras: Extras,
}

#[derive(Clone, Default)]
pub struct Skin {
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy)]
pub struct Joint {
    pub node: usize,
    pub inverse_bind: Mat4,
}

#[derive(Clone, Copy)]
pub struct Camera {
    pub projection: Projection,
    pub near: f32,
    pub far: f32,
}

#[derive(Clone, Copy)]
pub enum Projection {
    /// The vertical field of view, in radians.
    Perspective(f32),
    /// Half the width and half the height of the view.
    Orthographic(f32, f32),
}

#[derive(Clone, Copy)]
pub struct Light {
    pub kind: LightKind,
    pub color: Color,
    /// Candela; lux for a directional light.
    pub intensity: f32,
    pub range: Option<f32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LightKind {
    Point,
    Directional,
    /// The angle from the middle of the cone to its edge, in radians.
    Spot(f32),
}

impl Node {
    pub fn named(name: impl Into<String>, parent: Option<usize>) -> Self {
        Self { name: name.into(), parent, ..Self::default() }
    }
}

impl Scene {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// It has no face, no skeleton and no clip.
    pub fn is_empty(&self) -> bool {
        self.meshes.is_empty() && self.clips.is_empty() && self.nodes.len() <= 1
    }

    pub fn add_node(&mut self, node: Node) -> usize {
        push(&mut self.nodes, node)
    }

    pub fn add_mesh(&mut self, mesh: Mesh) -> usize {
        push(&mut self.meshes, mesh)
    }

    pub fn add_material(&mut self, material: Material) -> usize {
        push(&mut self.materials, material)
    }

    /// Adds a skin over the first nodes, which are the joints in order.
    pub fn add_skin(&mut self, inverse_binds: impl IntoIterator<Item = Mat4>) -> Option<usize> {
        let joints: Vec<Joint> =
            inverse_binds.into_iter().enumerate().map(|(node, inverse_bind)| Joint { node, inverse_bind }).collect();
        (!joints.is_empty()).then(|| push(&mut self.skins, Skin { joints }))
    }

    /// Adds a mesh on a new node of its name, and gives that node.
    pub fn place(&mut self, mesh: Mesh, parent: Option<usize>, skin: Option<usize>) -> usize {
        let node = Node::named(&mesh.name, parent);
        let mesh = Some(self.add_mesh(mesh));
        self.add_node(Node { mesh, skin, ..node })
    }

    /// Every node that has a mesh, with its number.
    pub fn drawn(&self) -> impl Iterator<Item = (usize, &Node, &Mesh)> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node, self.meshes.get(node.mesh?)?)))
    }

    /// Every node with its parent, parents first.
    pub fn hierarchy(&self) -> Vec<(usize, Option<usize>)> {
        parents_first(&self.nodes.iter().map(|node| node.parent).collect::<Vec<_>>())
    }

    /// For each node, the root of its tree.
    pub fn roots(&self) -> Vec<usize> {
        let mut roots = vec![0; self.nodes.len()];
        for (node, parent) in self.hierarchy() {
            roots[node] = parent.map_or(node, |parent| roots[parent]);
        }
        roots
    }
}

fn push<T>(items: &mut Vec<T>, item: T) -> usize {
    items.push(item);
    items.len() - 1
}
