//! glTF as other programs write it.

use base64::Engine;
use serde_json::{Value, json};

use super::{images, turn, w};

#[derive(Clone)]
pub struct Doc {
    pub json: Value,
    pub data: Vec<u8>,
}

impl Doc {
    /// One node with a triangle that faces +Z. It has no indices, normals or material.
    pub fn triangle() -> Self {
        let json = json!({
            "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }], "nodes": [{ "name": "Sail", "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": {} }] }], "bufferViews": [], "accessors": [],
        });
        let mut doc = Self { json, data: Vec::new() };
        doc.attribute("POSITION", "VEC3", &[0., 0., 0., 2., 0., 0., 0., 1., 0.]);
        doc
    }

    /// The triangle's tip follows `Tip`, which `Wave` lifts by 1 and turns a quarter about Y. It has a morph and a texture.
    pub fn rigged() -> Self {
        let mut doc = Self::triangle();
        doc.attribute("TEXCOORD_0", "VEC2", &[0., 1., 1., 1., 0., 0.]);
        doc.attribute("WEIGHTS_0", "VEC4", &[1., 0., 0., 0.].repeat(3));
        doc.primitive()["attributes"]["JOINTS_0"] =
            doc.accessor("VEC4", 5121, 3, &[0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]);
        doc.primitive()["targets"] =
            json!([{ "POSITION": doc.floats("VEC3", &[0., 0., 0., 0., 0., 0.5, 0., 0., 0.]) }]);
        doc.primitive()["material"] = 0.into();
        doc.json["meshes"][0]["extras"] = json!({ "targetNames": ["Billow"] });
        let bind = |y: f32| [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., -y, 0., 1.];
        doc.json["skins"] =
            json!([{ "joints": [2, 3], "inverseBindMatrices": doc.floats("MAT4", &[bind(0.), bind(1.)].concat()) }]);
        doc.json["nodes"] = json!([
            { "name": "Armature", "children": [1, 2] }, { "name": "Sail", "mesh": 0, "skin": 0 },
            { "name": "Mast", "children": [3] }, { "name": "Tip", "translation": [0, 1, 0] },
        ]);
        let picture = doc.view(&images::encoded(image::ImageFormat::Png, [200, 30, 30]));
        doc.json["images"] = json!([{ "name": "canvas", "bufferView": picture, "mimeType": "image/png" }]);
        doc.json["textures"] = json!([{ "source": 0 }]);
        doc.json["materials"] = json!([{ "name": "cloth.red", "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0 } }]);
        doc.channel("Wave", 3, "translation", "LINEAR", &[0., 1.], &[0., 1., 0., 0., 2., 0.]);
        doc.channel("Wave", 3, "rotation", "LINEAR", &[0.25, 0.75], &[turn(1, 0.), turn(1, 90.)].concat());
        doc
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn push(&mut self, list: &str, item: Value) -> Value {
        let items = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        items.push(item);
        (items.len() - 1).into()
    }

    pub fn view(&mut self, bytes: &[u8]) -> Value {
        let view = json!({ "buffer": 0, "byteOffset": self.data.len(), "byteLength": bytes.len() });
        self.data.extend(bytes);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor(&mut self, shape: &str, component: u32, count: usize, bytes: &[u8]) -> Value {
        let view = self.view(bytes);
        self.push("accessors", json!({ "bufferView": view, "type": shape, "componentType": component, "count": count }))
    }

    pub fn floats(&mut self, shape: &str, values: &[f32]) -> Value {
        let width = if shape == "MAT4" { 16 } else { shape[3..].parse().unwrap_or(1) };
        self.accessor(shape, 5126, values.len() / width, w().f32s(values).as_ref())
    }

    pub fn attribute(&mut self, name: &str, shape: &str, values: &[f32]) {
        self.primitive()["attributes"][name] = self.floats(shape, values);
    }

    pub fn channel(&mut self, clip: &str, node: usize, path: &str, mode: &str, times: &[f32], values: &[f32]) {
        let shape =
            [("rotation", "VEC4"), ("weights", "SCALAR")].iter().find(|one| one.0 == path).map_or("VEC3", |one| one.1);
        let sampler = json!({ "input": self.floats("SCALAR", times), "output": self.floats(shape, values), "interpolation": mode });
        if self.json["animations"].as_array().and_then(|all| all.last()).is_none_or(|last| last["name"] != clip) {
            self.push("animations", json!({ "name": clip, "channels": [], "samplers": [] }));
        }
        let clip = self.json["animations"].as_array_mut().unwrap().last_mut().unwrap();
        let number = clip["samplers"].as_array().unwrap().len();
        clip["samplers"].as_array_mut().unwrap().push(sampler);
        clip["channels"]
            .as_array_mut()
            .unwrap()
            .push(json!({ "sampler": number, "target": { "node": node, "path": path } }));
    }

    /// With its buffer in a data URI, or else at `uri`.
    pub fn text(&self, uri: Option<&str>) -> Vec<u8> {
        let inline =
            format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(&self.data));
        let mut json = self.json.clone();
        json["buffers"] = json!([{ "byteLength": self.data.len(), "uri": uri.unwrap_or(&inline) }]);
        json.to_string().into()
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{ "byteLength": self.data.len() }]);
        let mut text = json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let head = w().raw("glTF").n32(2).n32(28 + text.len() + self.data.len());
        head.n32(text.len()).raw("JSON").raw(text).n32(self.data.len()).raw("BIN\0").raw(&self.data).done()
    }

    /// A GLB as an editor opens it.
    pub fn opened(glb: &[u8]) -> Self {
        let end = 20 + u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
        let mut json: Value = serde_json::from_slice(&glb[20..end]).unwrap();
        json["asset"]["generator"] = "an editor".into();
        Self { json, data: glb[end + 8..].to_vec() }
    }
}
