//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The `gltf` crate splits the file and types its JSON. Its own validation and accessor readers can panic on damage,
//! so every index and range is checked here, where it is used.

mod accessors;

use std::cell::RefCell;

use anyhow::{Context, Result, bail, ensure};
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf::json::buffer::View;
use gltf::json::{Index, Root};
use percent_encoding::percent_decode_str;
use serde_json::Value;

use crate::binary::limits::{self, Tally};
use crate::binary::{pick, pick_range, text};
use crate::error::Fault;

/// Those that are read, or that change nothing which a game's model could hold.
const EXTENSIONS: [&str; 8] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_unlit",
    "KHR_materials_specular",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_lights_punctual",
    "EXT_texture_webp",
];

pub struct Gltf {
    pub root: Root,
    /// Extensions that it uses and can do without.
    pub ignored: Vec<String>,
    pub has_cameras_or_lights: bool,
    buffers: Vec<Vec<u8>>,
    work: RefCell<Tally>,
}

pub enum Uri {
    Data(Vec<u8>),
    /// From the glTF's folder, and inside it.
    Path(String),
}

impl Uri {
    pub fn read(uri: &str) -> Result<Self> {
        const BASE64: GeneralPurpose = GeneralPurpose::new(
            &base64::alphabet::STANDARD,
            GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
        );
        if let Some((kind, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            let data: Vec<u8> = percent_decode_str(data).collect();
            let is_base64 = kind.ends_with(";base64");
            return Ok(Self::Data(if is_base64 {
                BASE64.decode(data).context("a data URI is damaged")?
            } else {
                data
            }));
        }
        let path = percent_decode_str(uri).decode_utf8_lossy().into_owned();
        let step = |depth: usize, part: &str| match part {
            ".." => depth.checked_sub(1),
            _ => Some(depth + usize::from(!matches!(part, "" | "."))),
        };
        if path.starts_with(['/', '\\']) || path.contains(':') || path.split(['/', '\\']).try_fold(0, step).is_none() {
            let fault =
                Fault::failed(format!("the URI {} leads out of its folder", &path[..path.floor_char_boundary(200)]));
            bail!(fault.hint("export it as .glb, which holds all its files"));
        }
        Ok(Self::Path(path))
    }
}

impl Gltf {
    /// `file` gives the bytes at a path from its folder.
    pub fn read(bytes: &[u8], file: impl Fn(&str) -> Result<Vec<u8>>) -> Result<Self> {
        let (json, mut chunk) = if bytes.starts_with(b"glTF") { split(bytes)? } else { (bytes.to_vec(), None) };
        let mut json: Value =
            serde_json::from_str(text::plain(&json).trim_end_matches('\0')).context("its JSON is malformed")?;
        let ignored = check_needs(&json)?;
        let has_cameras_or_lights =
            ["/cameras/0", "/extensions/KHR_lights_punctual"].iter().any(|at| json.pointer(at).is_some());
        drop_unread(&mut json);
        let root: Root = serde_json::from_value(json).context("its JSON is not as glTF has it")?;
        let (mut buffers, mut size) = (Vec::new(), limits::INFLATED_BYTES.tally());
        let (mut paths, mut stored) = (std::collections::HashSet::new(), bytes.len());
        for (number, buffer) in root.buffers.iter().enumerate() {
            let data = match buffer.uri.as_deref().map(Uri::read).transpose()? {
                Some(Uri::Data(data)) => data,
                Some(Uri::Path(path)) => {
                    file(&path).inspect(|data| stored += if paths.insert(path) { data.len() } else { 0 })?
                }
                None => chunk.take().unwrap_or_default(),
            };
            size.add(data.len())?;
            let length = buffer.byte_length.0;
            ensure!(
                data.len() as u64 >= length || buffer.uri.is_none() && number > 0,
                "buffer {number} has {} of its {length} bytes",
                data.len()
            );
            buffers.push(data);
        }
        Ok(Self { root, ignored, has_cameras_or_lights, buffers, work: limits::gltf_elements(stored).tally().into() })
    }

    pub fn view(&self, index: Index<View>) -> Result<(&View, &[u8])> {
        let view = pick(&self.root.buffer_views, index.value(), "buffer view")?;
        let (start, count) = (view.byte_offset.map_or(0, |offset| offset.0), view.byte_length.0);
        let buffer = pick(&self.buffers, view.buffer.value(), "buffer")?;
        Ok((view, pick_range(buffer, start.try_into()?, count.try_into()?, "bytes")?))
    }

    /// Holds work that grows with so many elements against what a file of this size may ask for.
    pub fn spend(&self, elements: usize) -> Result<()> {
        self.work.borrow_mut().add(elements)
    }
}

fn split(bytes: &[u8]) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
    const HEADER: usize = 12;
    let length = bytes.get(8..).and_then(<[u8]>::first_chunk).map_or(0, |&word| u32::from_le_bytes(word)) as usize;
    ensure!(
        (HEADER..=bytes.len()).contains(&length),
        "the GLB says that it has {length} bytes, and has {}",
        bytes.len()
    );
    let glb =
        gltf::Glb::from_slice(&bytes[..length]).map_err(|error| anyhow::anyhow!("the GLB is damaged: {error}"))?;
    Ok((glb.json.into_owned(), glb.bin.map(Into::into)))
}

/// Gives the extensions that are passed over.
fn check_needs(json: &Value) -> Result<Vec<String>> {
    let version = json["asset"]["version"].as_str().context("it is no glTF: it has no asset.version")?;
    ensure!(version.starts_with('2'), Fault::unsupported(format!("it is glTF {version}, and riptool reads 2.0")));
    let lacking = |list: &str| -> Vec<String> {
        let names = json[list].as_array().into_iter().flatten().filter_map(Value::as_str);
        names.filter(|name| !EXTENSIONS.contains(name)).map(str::to_owned).collect()
    };
    let required = lacking("extensionsRequired");
    let fault = Fault::unsupported(format!("it needs {}, which riptool does not read", text::some_of(&required)));
    ensure!(required.is_empty(), fault.hint("export it again without that, and without compression"));
    Ok(lacking("extensionsUsed"))
}

/// What is not read need not be well-formed, and the crate's types insist on parts that glTF lets a file leave out.
fn drop_unread(json: &mut Value) {
    fn objects<'a>(json: &'a mut Value, list: &str) -> impl Iterator<Item = &'a mut serde_json::Map<String, Value>> {
        json.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_object_mut)
    }
    if let Some(root) = json.as_object_mut() {
        root.retain(|key, _| !matches!(key.as_str(), "cameras" | "extensions"));
    }
    objects(json, "nodes").for_each(|node| node.retain(|key, _| key != "extensions"));
    objects(json, "scenes").for_each(|scene| _ = scene.entry("nodes").or_insert(Value::Array(Vec::new())));
    for channels in objects(json, "animations").filter_map(|clip| clip.get_mut("channels")?.as_array_mut()) {
        channels.retain(|channel| channel["target"].get("node").is_some());
    }
}
