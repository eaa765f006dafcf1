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

/// A time, a value, and the way to the next key. A curve leaves and arrives level.
pub type Key = (f32, [f32; 3], u32);
/// A part, a clip, its seconds, and its keys of position, rotation and scale.
pub type Record<'a> = (&'a str, &'a str, f32, [&'a [Key]; 3]);

pub fn ani(records: &[Record]) -> Vec<u8> {
    let head = w().n32(records.len()).n32(16 + 160 * records.len()).u32s(&[1, 0]);
    let listed = head.each(records, |w, (part, clip, seconds, tracks)| {
        let names = w.cstring(part).fill(63 - part.len(), 0xcd).fixed(clip, 64);
        names.each(tracks, |w, keys| w.n32(keys.len())).u32s(&[0, 0]).f32s(&[*seconds]).fill(8, 0)
    });
    let key = |w: W, &(time, value, way): &Key| {
        let handles = value.map(|value| [time + 0.1, value, time - 0.1, value]);
        w.f32s(&value).u32s(&[way; 3]).f32s(&[time]).f32s(handles.as_flattened()).fill(52, 0)
    };
    listed.each(records.iter().flat_map(|record| record.3).flatten(), key).done()
}

/// Its meshes lie beside it, under the path that an extension called `carriers` has.
pub fn component(name: &str, connections: &str) -> Vec<u8> {
    let source = format!(r#"<source geometry="extensions\carriers\assets\{name}_data"/>"#);
    format!(r#"<components><component name="{name}">{source}<connections>{connections}</connections></component></components>"#).into()
}

/// The macro `<name>_macro`, of the component `name`.
pub fn macro_xml(name: &str, connections: &str) -> Vec<u8> {
    format!(r#"<macros><macro name="{name}_macro"><component ref="{name}"/><connections>{connections}</connections></macro></macros>"#).into()
}

pub fn link(connection: &str, child: &str) -> String {
    format!(r#"<connection ref="{connection}"><macro ref="{child}_macro" connection="plug"/></connection>"#)
}

const DECK: &str = r#"<connection name="con_deck" tags="part"><parts><part name="deck"/></parts></connection>"#;

/// An extension with a carrier, its radar, and a loadout of guns.
pub fn carriers() -> Files {
    let slot = |name: &str, tags: &str, x: i32| {
        format!(
            r#"<connection name="{name}" tags="{tags}" group="aft "><offset><position x="{x}" y="1"/></offset></connection>"#
        )
    };
    let slots = [
        slot("con_radar", "radar", 4),
        slot("con_bow", "turret medium", 1),
        slot("con_shield", "shield medium", 2),
        slot("con_big", "turret large", 3),
        slot("con_aft", "turret medium", 6),
    ];
    let radar = r#"<connection name="plug"><offset><position y="-1"/></offset></connection>
        <connection name="con_dish"><animations><animation name="loop" start="0" end="120"/></animations>
        <parts><part name="dish"/></parts></connection>"#;
    let gun = r#"<connection name="mount" tags="component turret medium"/>
        <connection name="con_barrel"><parts><part name="barrel" ref="radar.dish"/></parts></connection>"#;
    let sweep = [(0.0, [0.0; 3], 2), (4.0, [0.0, std::f32::consts::TAU, 0.0], 2)];
    let index = |folder: &str, ending: &str| {
        let entry =
            |name| format!(r#"<entry name="{name}{ending}" value="extensions\carriers\{folder}\{name}{ending}"/>"#);
        format!(r#"<diff><add sel="/index">{}</add></diff>"#, ["carrier", "radar", "gun"].map(entry).concat()).into()
    };
    let loadouts = r#"<loadouts><loadout id="armed" macro="carrier_macro">
        <macros><turret macro="gun_macro" path="../con_bow"/></macros>
        <groups><turrets macro="gun_macro" path=".." group="aft" exact="2"/></groups></loadout></loadouts>"#;
    files([
        ("content.xml", br#"<content id="carriers"><dependency version="750"/></content>"#.into()),
        ("index/components.xml", index("assets", "")),
        ("index/macros.xml", index(r"assets\macros", "_macro")),
        ("libraries/loadouts.xml", loadouts.into()),
        ("assets/carrier.xml", component("carrier", &(slots.concat() + DECK))),
        ("assets/carrier_data/deck-lod0.xmf", wing(8.0, "hull.paint")),
        ("assets/radar.xml", component("radar", radar)),
        ("assets/radar_data/dish-lod0.xmf", wing(1.0, "hull.paint")),
        ("assets/RADAR_DATA.ANI", ani(&[("Dish", "loop", 4.0, [&[], &sweep, &[]])])),
        ("assets/gun.xml", component("gun", gun)),
        ("assets/macros/carrier_macro.xml", macro_xml("carrier", &link("con_radar", "radar"))),
        ("assets/macros/radar_macro.xml", macro_xml("radar", "")),
        ("assets/macros/gun_macro.xml", macro_xml("gun", "")),
    ])
}

/// The game and its extension, in catalogues.
pub fn install() -> Files {
    let mut packed = carriers();
    let content = ("extensions/carriers/content.xml".to_owned(), packed.remove(0).1);
    [catalogue("01", &game()), catalogue("extensions/carriers/ext_01", &packed), vec![content]].concat()
}

/// The extension, with so many turning radars on `assets/macros/carrier_macro.xml`.
pub fn carrier_with_radars(count: usize) -> Files {
    let slot =
        |number| format!(r#"<connection name="con_{number}"><offset><position z="{number}"/></offset></connection>"#);
    let slots: String = (0..count).map(slot).collect();
    let links: String = (0..count).map(|number| link(&format!("con_{number}"), "radar")).collect();
    let own = files([
        ("assets/carrier.xml", component("carrier", &(slots + DECK))),
        ("assets/macros/carrier_macro.xml", macro_xml("carrier", &links)),
    ]);
    carriers().into_iter().filter(|file| own.iter().all(|other| other.0 != file.0)).chain(own.clone()).collect()
}
