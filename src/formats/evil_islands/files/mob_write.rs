//! A MOB from its JSON.

use std::io::Read;

use anyhow::{Result, ensure};
use flate2::read::ZlibDecoder;

use super::mob::{ROOT, Value};
use super::mob_fields::{Kind, field};
use super::mob_values::{HEADER_SIZE, Leaf, USUAL_KEY};
use crate::binary::fields::Field;
use crate::binary::rewriting::word;
use crate::binary::text::CodePage;
use crate::binary::{limits, spelling};

pub fn write(mob: &Field, page: CodePage) -> Result<Vec<u8>> {
    mob.only(&["nodes"])?;
    let bytes = mob.get("nodes")?.each(None, |node| write_node(node, page))?;
    ensure!(bytes.starts_with(&ROOT.to_le_bytes()), "nodes[0]: a map starts with the node {ROOT:#x}");
    Ok(bytes)
}

fn write_node(node: &Field, page: CodePage) -> Result<Vec<u8>> {
    node.only(&["id", "name", "value", "width", "key", "size_error", "stored", "graph"])?;
    let (stated, value) = (node.get("id")?, node.get("value")?);
    let id = stated.string()?.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let id = id.ok_or_else(|| stated.error("expected an id such as \"0xb004\""))?;
    let (name, kind) = field(id).map_or((None, Kind::Raw), |(name, kind)| (Some(name), kind));
    if let Some(given) = node.optional("name").filter(|given| given.value.as_str() != name) {
        return Err(given.error(format_args!("the id {id:#x} is {}", name.unwrap_or("unknown, and has no name"))));
    }
    let number = |key: &str, least: i64, most: i64, usual: i64| {
        node.optional(key).map_or(Ok(usual), |given| given.integer(least, most))
    };
    let leaf = Leaf {
        id,
        kind,
        width: number("width", 1, 4, 4)? as usize,
        key: number("key", 0, u32::MAX.into(), USUAL_KEY.into())? as u32,
        page,
    };
    let payload = match kind {
        Kind::Record => value.each(None, |child| write_node(child, page))?,
        Kind::PathGraph if value.optional("width").is_some() => graph(node, &value)?,
        _ => spelling::restored(
            &value,
            node.optional("stored"),
            |value| leaf.write(value),
            |bytes| Ok(serde_json::to_value(Value::of(kind, bytes, page))?),
        )?,
    };
    // The game goes by the types of these three, and stock maps state wrong sizes for them.
    let error = if matches!(kind, Kind::Byte | Kind::Areas | Kind::Targets) {
        number("size_error", -(payload.len() as i64), u32::MAX.into(), 0)?
    } else {
        0
    };
    Ok([&id.to_le_bytes(), &word(((HEADER_SIZE + payload.len()) as i64 + error) as u64)?, &payload[..]].concat())
}

/// The game's path finding, which only the game's editor can work out anew.
fn graph(node: &Field, value: &Field) -> Result<Vec<u8>> {
    value.only(&["width", "height"])?;
    let (packed, mut bytes) = (node.get("graph")?, Vec::new());
    let read = ZlibDecoder::new(&packed.hex()?[..]).take(limits::INFLATED_BYTES.most / 4).read_to_end(&mut bytes);
    read.map_err(|_| packed.error("it is damaged"))?;
    let size = [value.get("width")?.u32()?, value.get("height")?.u32()?].concat();
    if bytes.starts_with(&size) { Ok(bytes) } else { Err(value.error("the path graph's size cannot be changed")) }
}
