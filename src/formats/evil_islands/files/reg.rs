//! REG: an INI file in binary form.

use anyhow::{Result, bail, ensure};
use serde::Serialize;

use super::res;
use crate::binary::fields::Field;
use crate::binary::rewriting::word;
use crate::binary::text::CodePage;
use crate::binary::{Reader, spelling, text};

pub const MAGIC: &[u8] = b"\xfb\x3e\xab\x45";
const IS_LIST: u8 = 0x80;
const TYPES: [&str; 3] = ["integer", "float", "text"];

/// Sections and keys are in the order their author wrote them.
#[derive(Serialize)]
pub struct Reg {
    sections: Vec<Section>,
}

#[derive(Serialize)]
struct Section {
    name: String,
    keys: Vec<Key>,
}

#[derive(Serialize)]
struct Key {
    name: String,
    value: Value,
    /// Of the value, or of each item of a list: JSON cannot tell 1 from 1.0, or the type of an empty list.
    r#type: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    stored: Option<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Value {
    Integer(i32),
    Float(f32),
    Text(String),
    List(Vec<Value>),
}

/// Reads a hash table of offsets from `base`, and then what they point to, in file order.
/// Records never overlap, which keeps a crafted table from multiplying them.
fn table<T>(
    r: &mut Reader,
    count: usize,
    base: usize,
    mut read: impl FnMut(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    let mut offsets = r.list("offsets", count, 6, |r| r.skip(2).and_then(|()| r.size()))?;
    offsets.sort_unstable();
    let record = |offset: usize| {
        let start = base.saturating_add(offset);
        ensure!(start >= r.position(), r.error("has records that overlap"));
        *r = r.at(start)?;
        read(r)
    };
    offsets.into_iter().map(record).collect()
}

impl Reg {
    pub fn read(bytes: &[u8], page: CodePage) -> Result<Self> {
        let r = &mut Reader::new("REG", bytes);
        r.magic(MAGIC)?;
        let count = r.size16()?;
        Ok(Self { sections: table(r, count, 0, |r| Section::read(r, page))? })
    }

    pub fn write(reg: &Field, page: CodePage) -> Result<Vec<u8>> {
        reg.only(&["sections"])?;
        let sections = reg.get("sections")?;
        write_table(MAGIC, &[], &sections, page, |section| {
            section.only(&["name", "keys"])?;
            let read = |bytes: &[u8]| Ok(serde_json::to_value(Key::read(&mut Reader::new("REG", bytes), page)?)?);
            let key = |key: &Field| spelling::restored(key, key.optional("stored"), |key| Key::write(key, page), read);
            write_table(&[], &sized(&section.get("name")?, page)?, &section.get("keys")?, page, key)
        })
    }

    /// All the text values of a section, each with its key.
    pub fn strings(&self, section: &str) -> impl Iterator<Item = (&str, &str)> {
        let sections = self.sections.iter().filter(move |own| own.name.eq_ignore_ascii_case(section));
        sections.flat_map(|section| &section.keys).flat_map(|Key { name, value, .. }| {
            let values = if let Value::List(values) = value { values } else { std::slice::from_ref(value) };
            values
                .iter()
                .filter_map(|value| if let Value::Text(text) = value { Some((&**name, &**text)) } else { None })
        })
    }
}

impl Section {
    fn read(r: &mut Reader, page: CodePage) -> Result<Self> {
        let (start, count) = (r.position(), r.size16()?);
        Ok(Self {
            name: text::in_page(r.sized16()?, page),
            keys: table(r, count, start, |r| {
                let (mut start, key) = (r.clone(), Key::read(r, page)?);
                let written = Key::write(&Field::root(&serde_json::to_value(&key)?), page);
                Ok(Key { stored: spelling::kept(start.bytes(r.position() - start.position())?, written), ..key })
            })?,
        })
    }
}

impl Key {
    fn read(r: &mut Reader, page: CodePage) -> Result<Self> {
        let (kind, name) = (r.u8()?, text::in_page(r.sized16()?, page));
        let one = |r: &mut Reader| match kind & !IS_LIST {
            0 => r.i32().map(Value::Integer),
            1 => r.f32().map(Value::Float),
            2 => Ok(Value::Text(text::in_page(r.sized16()?, page))),
            other => bail!(r.error(format_args!("has a value of the unknown type {other}"))),
        };
        Ok(Self {
            name,
            r#type: TYPES.get(usize::from(kind & !IS_LIST)).unwrap_or(&TYPES[0]),
            stored: None,
            value: if kind & IS_LIST == 0 { one(r)? } else { Value::List(r.counted16("values", 2, one)?) },
        })
    }

    fn write(key: &Field, page: CodePage) -> Result<Vec<u8>> {
        key.only(&["name", "value", "type", "stored"])?;
        let (value, named) = (key.get("value")?, key.get("type")?);
        let kind = TYPES
            .iter()
            .position(|name| named.value == name)
            .ok_or_else(|| named.error("expected integer, float or text"))?;
        let one = |value: &Field| match kind {
            0 => value.i32(),
            1 => value.f32(),
            _ => sized(value, page),
        };
        let (list, bytes) = match value.value.is_array() {
            true => (IS_LIST, [count(&value)?.to_vec(), value.each(None, one)?].concat()),
            false => (0, one(&value)?),
        };
        Ok([vec![kind as u8 | list], sized(&key.get("name")?, page)?, bytes].concat())
    }
}

fn sized(text: &Field, page: CodePage) -> Result<Vec<u8>> {
    let bytes = text.text(page, u16::MAX.into())?;
    Ok([&(bytes.len() as u16).to_le_bytes(), &bytes[..]].concat())
}

fn count(list: &Field) -> Result<[u8; 2]> {
    Ok(i16::try_from(list.items()?.len()).map_err(|_| list.error("at most 32,767 items fit"))?.to_le_bytes())
}

/// The count of the items between `before` and `after`, a hash table of their offsets as in a RES, and the items.
fn write_table(
    before: &[u8],
    after: &[u8],
    list: &Field,
    page: CodePage,
    write: impl Fn(&Field) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let (items, mut bytes) = (list.items()?, [before, &count(list)?, after].concat());
    let records = items.iter().map(write).collect::<Result<Vec<_>>>()?;
    let names = items.iter().map(|item| item.get("name")?.text(page, usize::MAX)).collect::<Result<Vec<_>>>()?;
    let first = bytes.len() + 6 * items.len();
    let offsets: Vec<usize> =
        records.iter().scan(first, |next, record| Some(std::mem::replace(next, *next + record.len()))).collect();
    for res::Slot { file, next } in res::hash_table(&names) {
        bytes.extend(
            next.map_or(u16::MAX, |next| next as u16).to_le_bytes().into_iter().chain(word(offsets[file] as u64)?),
        );
    }
    Ok([bytes, records.concat()].concat())
}
