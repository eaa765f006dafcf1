//! Drakan's classes, whose fields carry their names and types.

use anyhow::Result;
use serde_json::{Value, json};

use crate::binary::{Reader, limits, pick, pick_range, text};
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{Class, Ref, details, latin1, string};

const IS_LIST: u32 = 0x1000;
const TYPES: [&str; 16] = [
    "", "integer", "float", "class", "model", "sound", "boolean", "enum", "channel", "clip", "string", "sequence",
    "layer", "", "texture", "colour",
];

pub fn class(r: &mut Reader) -> Result<Class> {
    let mut own = details(r, &[("name", Text), ("group_id", Short)])?;
    let model = Ref::read(r)?.non_null();
    own.extend(details(r, &[("code", Short), ("icon", Short)])?);
    let (count, words) = (r.size()?, r.counted("words", 4, Reader::u32)?);
    own.insert("fields".into(), fields(r, count, &words)?.into());
    Ok(Class { model, details: own, words: None })
}

/// Field k is word k. The word of a string or a list gives the place and the length of further words.
pub fn fields(r: &mut Reader, count: usize, words: &[u32]) -> Result<Vec<Value>> {
    let (mut next, mut size) = (0..count, limits::TEXT_TOKENS.tally());
    r.list("fields", count, 6, |r| {
        let (kind, name, word) = (r.u32()?, string(r)?, *pick(words, next.next().unwrap_or(0), "word")?);
        let type_name = TYPES.get(kind as usize & 0xff).copied().unwrap_or_default();
        let mut extent = |word: u32| {
            let (start, length) = (word as usize & 0xffff, word as usize >> 16);
            size.add(length).and_then(|()| pick_range(words, if length == 0 { 0 } else { start }, length, "words"))
        };
        let items = if kind & IS_LIST == 0 { &[word] } else { extent(word)? };
        let one = |&word: &u32| {
            Ok(match type_name {
                "integer" => (word as i32).into(),
                "float" => text::decimal(f32::from_bits(word)).into(),
                "boolean" => (word != 0).into(),
                "class" | "model" | "sound" | "clip" | "sequence" | "texture" => json!(Ref::of_word(word)),
                "string" if kind & IS_LIST == 0 => latin1(bytemuck::cast_slice(extent(word)?)).into(),
                "colour" => format!("#{word:08x}").into(),
                _ => word.into(),
            })
        };
        let mut values: Vec<Value> = items.iter().map(one).collect::<Result<_>>()?;
        let value = if kind & IS_LIST == 0 { values.swap_remove(0) } else { values.into() };
        let shown_type = if type_name.is_empty() { json!(kind) } else { json!(type_name) };
        Ok(json!({ "name": name, "type": shown_type, "value": value }))
    })
}
