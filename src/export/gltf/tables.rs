//! The lists of a document that run to thousands of rows. `gltf_json`'s own rows spell out more, and are slow to write.

use gltf_json::Index;
use gltf_json::accessor::{ComponentType, Type};
use gltf_json::animation::Property;
use gltf_json::buffer::Target;
use serde::Serialize;

fn is_zero(number: &usize) -> bool {
    *number == 0
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    pub buffer: usize,
    pub byte_length: usize,
    pub byte_offset: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Accessor {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer_view: Option<usize>,
    #[serde(skip_serializing_if = "is_zero")]
    pub byte_offset: usize,
    pub count: usize,
    pub component_type: ComponentType,
    #[serde(rename = "type")]
    pub shape: Type,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub min: Vec<f32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub max: Vec<f32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub normalized: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sparse: Option<Box<Sparse>>,
}

#[derive(Serialize)]
pub struct Sparse {
    pub count: usize,
    pub indices: SparsePart,
    pub values: SparsePart,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SparsePart {
    pub buffer_view: usize,
    pub byte_offset: usize,
    /// Of indices.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub component_type: Option<ComponentType>,
}

#[derive(Serialize)]
pub struct Animation {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extras: gltf_json::Extras,
    pub channels: Vec<Channel>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub samplers: Vec<Sampler>,
}

#[derive(Serialize)]
pub struct Channel {
    pub sampler: usize,
    pub target: Driven,
}

#[derive(Serialize)]
pub struct Driven {
    pub node: usize,
    pub path: Property,
}

/// It is linear.
#[derive(Serialize)]
pub struct Sampler {
    pub input: Id,
    pub output: Id,
}

/// An accessor's number.
pub type Id = Index<gltf_json::Accessor>;
