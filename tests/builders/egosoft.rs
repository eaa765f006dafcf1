use md5::{Digest, Md5};

use super::{Files, W, files, images, w, zlib};

/// A buffer's kind, format, item size, declared elements as type and usage, and data.
pub struct Buffer(pub u32, pub u32, pub usize, pub Vec<(u32, u8)>, pub W);

/// Materials are first indices, counts and names. Short descriptors end before the declaration.
pub fn xmf(buffers: &[Buffer], materials: &[(u32, u32, &str)], short: bool) -> Vec<u8> {
    let packed: Vec<Vec<u8>> = buffers.iter().map(|buffer| zlib(buffer.4.as_ref())).collect();
    let header = w()
        .raw("XUMF")
        .raw([3, 0, 0x40, 0xcd, buffers.len() as u8, if short { 56 } else { 188 }, materials.len() as u8, 0x88])
        .fill(10, 0xcd)
        .n32(4)
        .fill(38, 0);
    let descriptors =
        header.each(buffers.iter().enumerate(), |w, (number, Buffer(kind, format, size, elements, data))| {
            let sizes = [packed[number].len(), data.as_ref().len() / size, *size, 1];
            let head = w
                .u32s(&[*kind, 0])
                .n32(packed[..number].concat().len())
                .u32s(&[1, 0, *format])
                .each(sizes, W::n32)
                .fill(16, 0xcd);
            head.when(!short, |w| {
                w.n32(elements.len())
                    .each(elements, |w, &(kind, usage)| w.u32s(&[kind]).raw([usage, 0, 0, 0]))
                    .fill(8 * (16 - elements.len()), 0)
            })
        });
    descriptors
        .each(materials, |w, &(first, count, name)| w.u32s(&[first, count]).fixed(name, 128))
        .raw(packed.concat())
        .done()
}

pub fn indices(indices: &[u16]) -> Buffer {
    Buffer(0x1e, 0x1e, 2, vec![], w().u16s(indices))
}

/// A wing at the bow, facing up, that reaches `span` along +X. Its order runs against its normal, as in real files.
pub fn wing(span: f32, material: &str) -> Vec<u8> {
    let vertex = |w: W, (position, uv): ([f32; 3], [u16; 2])| w.f32s(&position).raw([128, 255, 128, 0]).u16s(&uv);
    let data = w().each([([0.0; 3], [0, 0]), ([span, 0.0, 0.0], [0x3c00, 0]), ([0.0, 0.0, 3.0], [0, 0x3c00])], vertex);
    xmf(&[Buffer(0, 0x20, 20, vec![(2, 0), (4, 3), (15, 5)], data), indices(&[0, 1, 2])], &[(0, 3, material)], false)
}

pub fn catalogue(stem: &str, entries: &Files) -> Files {
    let digest = |bytes: &[u8]| if bytes.is_empty() { 0 } else { u128::from_be_bytes(Md5::digest(bytes).into()) };
    let index: String = entries
        .iter()
        .map(|(name, bytes)| format!("{name} {} 1543536000 {:032x}\n", bytes.len(), digest(bytes)))
        .collect();
    vec![
        (format!("{stem}.cat"), index.into()),
        (format!("{stem}.dat"), entries.iter().flat_map(|entry| entry.1.clone()).collect()),
    ]
}

pub fn material_xml(name: &str, blend: &str, diffuse: &str) -> String {
    format!(
        r#"<material name="{name}" blendmode="{blend}"><properties><property type="BitMap" name="diffuse_map" value="{diffuse}"/></properties></material>"#
    )
}

pub fn library(diffuse: &str) -> Vec<u8> {
    format!(
        r#"<materiallibrary><collection name="hull">{}</collection></materiallibrary>"#,
        material_xml("paint", "NONE", diffuse)
    )
    .into()
}

pub const COMPONENT: &str = r#"<?xml version="1.0"?>
<components>
  <component name="glider" class="ship_s">
    <source geometry="assets\units\glider_data"/>
    <connections>
      <connection name="con_tip" tags="part" parent="part_main">
        <offset><position x="2"/><quaternion qz="0.7071068" qw="0.7071068"/></offset>
        <parts><part name="part_tip"/></parts>
      </connection>
      <connection name="con_main" tags="part">
        <offset><position y="1"/></offset>
        <parts><part name="part_main" wreck="part_main_wreck"/></parts>
      </connection>
    </connections>
  </component>
</components>
"#;

/// A game's root.
pub fn game() -> Files {
    files([
        ("assets/units/glider.xml", COMPONENT.into()),
        ("assets/units/glider_data/part_main-lod0.xmf", wing(2.0, "hull.paint")),
        ("assets/units/glider_data/part_tip-lod0.xmf", wing(1.0, "hull.paint")),
        ("assets/textures/paint.dds", images::dds_of([60, 120, 220, 255])),
        ("libraries/material_library.xml", library(r"assets\textures\Paint")),
    ])
}
