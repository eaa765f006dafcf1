//! JSON for people as well as programs: indented, with each list of numbers on one line.

use std::io;
use std::io::Write;

use anyhow::Result;
use serde::Serialize;
use serde_json::Value;
use serde_json::ser::{Formatter, Serializer};

/// Of the JSON that can be read back. It rises when older files need other handling.
pub const JSON_VERSION: u64 = 1;

/// What leads a file's fields.
#[derive(Serialize)]
pub struct Tag<'a> {
    pub format: &'a str,
    /// Only where the JSON can become that file again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub json_version: Option<u64>,
}

/// Every parsed field of a file. Each type gets a writer of its own, which is much faster than one for all.
pub trait Fields {
    fn json(&self, tag: Option<Tag>) -> Result<Vec<u8>>;

    /// As a reader of the JSON sees them.
    fn value(&self) -> Result<Value> {
        Ok(serde_json::from_slice(&self.json(None)?)?)
    }
}

impl<T: Serialize> Fields for T {
    fn json(&self, tag: Option<Tag>) -> Result<Vec<u8>> {
        #[derive(Serialize)]
        struct Tagged<'a, T> {
            #[serde(flatten)]
            tag: Option<Tag<'a>>,
            #[serde(flatten)]
            fields: &'a T,
        }
        encode(&Tagged { tag, fields: self })
    }
}

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    value.serialize(&mut Serializer::with_formatter(&mut bytes, Layout::default()))?;
    bytes.push(b'\n');
    Ok(bytes)
}

#[derive(Default)]
struct Layout {
    /// For each open list or object, whether it has been broken into lines.
    broken: Vec<bool>,
    /// A list item is about to be written, on a new line unless it is a number.
    item_due: bool,
}

impl Layout {
    fn new_line<W: ?Sized + Write>(&self, out: &mut W) -> io::Result<()> {
        const INDENTED: &[u8] = b"\n                ";
        let shallow = self.broken.len().min(INDENTED.len() / 2);
        out.write_all(&INDENTED[..1 + 2 * shallow])?;
        self.broken[shallow..].iter().try_for_each(|_| out.write_all(b"  "))
    }

    fn break_line<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if let Some(broken) = self.broken.last_mut() {
            *broken = true;
        }
        self.new_line(out)
    }

    fn begin_item<W: ?Sized + Write>(&mut self, out: &mut W, opening: &[u8]) -> io::Result<()> {
        if std::mem::take(&mut self.item_due) {
            self.break_line(out)?;
        }
        out.write_all(opening)
    }

    fn open<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.begin_item(out, bracket)?;
        self.broken.push(false);
        Ok(())
    }

    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.item_due = false;
        if self.broken.pop() == Some(true) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }
}

impl Formatter for Layout {
    fn begin_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin_item(out, b"\"")
    }

    /// serde_json escapes the C0 controls; a terminal also acts on DEL and the C1 ones.
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        if !fragment.bytes().any(|byte| matches!(byte, 0x7f | 0xc2)) {
            return out.write_all(fragment.as_bytes());
        }
        fragment
            .chars()
            .try_for_each(|c| if c.is_control() { write!(out, "\\u{:04x}", c as u32) } else { write!(out, "{c}") })
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item_due = true;
        match (first, self.broken.last()) {
            (true, _) => Ok(()),
            (_, Some(true)) => out.write_all(b","),
            _ => out.write_all(b", "),
        }
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b"," })?;
        self.break_line(out)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
