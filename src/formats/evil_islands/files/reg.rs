//! REG: an INI file in binary form.

use anyhow::{Result, bail, ensure};
use serde::Serialize;

use crate::binary::text::CodePage;
use crate::binary::{Reader, text};

pub const MAGIC: &[u8] = b"\xfb\x3e\xab\x45";
const IS_LIST: u8 = 0x80;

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

    /// All the text values of a section, each with its key.
    pub fn strings(&self, section: &str) -> impl Iterator<Item = (&str, &str)> {
        let sections = self.sections.iter().filter(move |own| own.name.eq_ignore_ascii_case(section));
        sections.flat_map(|section| &section.keys).flat_map(|Key { name, value }| {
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
        Ok(Self { name: text::in_page(r.sized16()?, page), keys: table(r, count, start, |r| Key::read(r, page))? })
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
            value: if kind & IS_LIST == 0 { one(r)? } else { Value::List(r.counted16("values", 2, one)?) },
        })
    }
}
