//! Edited JSON on its way to bytes. Every error names the field and the rule.

use std::fmt::Display;

use anyhow::{Result, anyhow};
use serde_json::Value;

use super::text::{self, CodePage};

#[derive(Clone)]
pub struct Field<'a> {
    pub value: &'a Value,
    path: String,
    /// Null stands for not-a-number here, since the file itself had one.
    allows_nan: bool,
}

impl<'a> Field<'a> {
    pub fn root(value: &'a Value) -> Self {
        Self { value, path: String::new(), allows_nan: false }
    }

    pub fn with_nan(self, allowed: bool) -> Self {
        Self { allows_nan: self.allows_nan || allowed, ..self }
    }

    pub fn error(&self, rule: impl Display) -> anyhow::Error {
        anyhow!("{}: {rule}", if self.path.is_empty() { "the top level" } else { self.path.trim_start_matches('.') })
    }

    fn expected(&self, what: impl Display) -> anyhow::Error {
        let found = self.value.to_string();
        self.error(format_args!("expected {what}, not {}", &found[..found.floor_char_boundary(40)]))
    }

    fn inner(&self, step: impl Display, value: &'a Value) -> Self {
        Self { value, path: format!("{}{step}", self.path), allows_nan: self.allows_nan }
    }

    /// An object's fields in their order.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        let fields = self.value.as_object().ok_or_else(|| self.expected("an object"))?;
        Ok(fields.iter().map(|(key, value)| (key.as_str(), self.inner(format_args!(".{key}"), value))).collect())
    }

    /// Requires an object with no other keys than these.
    pub fn only(&self, keys: &[&str]) -> Result<()> {
        let fields = self.value.as_object().ok_or_else(|| self.expected("an object"))?;
        fields.keys().find(|key| !keys.contains(&key.as_str())).map_or(Ok(()), |key| Err(self.unknown(key, keys)))
    }

    pub fn unknown(&self, key: &str, keys: &[&str]) -> anyhow::Error {
        self.error(format_args!("unknown key {key:?}; the keys are {}", keys.join(", ")))
    }

    /// None also for null.
    pub fn optional(&self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| self.inner(format_args!(".{key}"), value))
    }

    pub fn get(&self, key: &str) -> Result<Self> {
        let value = self.value.get(key).ok_or_else(|| self.error(format_args!("the key {key:?} is missing")))?;
        Ok(self.inner(format_args!(".{key}"), value))
    }

    pub fn items(&self) -> Result<Vec<Self>> {
        let items = self.value.as_array().ok_or_else(|| self.expected("a list"))?;
        Ok(items.iter().enumerate().map(|(index, item)| self.inner(format_args!("[{index}]"), item)).collect())
    }

    /// The bytes of all items, which must be `count` where that is given.
    pub fn each(&self, count: Option<usize>, write: impl Fn(&Self) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        match (self.items()?, count) {
            (items, Some(count)) if items.len() != count => {
                Err(self.error(format_args!("expected {count} items, not {}", items.len())))
            }
            (items, _) => Ok(items.iter().map(write).collect::<Result<Vec<_>>>()?.concat()),
        }
    }

    /// The first place where it is not `expected` is an error.
    pub fn require_same(&self, expected: &Value, rule: &str) -> Result<()> {
        match (self.value, expected) {
            (Value::Object(_), Value::Object(fields)) => {
                self.only(&fields.keys().map(String::as_str).collect::<Vec<_>>())?;
                fields.iter().try_for_each(|(key, value)| self.get(key)?.require_same(value, rule))
            }
            (Value::Array(own), Value::Array(items)) if own.len() == items.len() => {
                self.items()?.iter().zip(items).try_for_each(|(own, item)| own.require_same(item, rule))
            }
            (own, _) if own == expected || own.as_f64().is_some_and(|number| expected.as_f64() == Some(number)) => {
                Ok(())
            }
            _ => Err(self.error(rule)),
        }
    }

    pub fn integer(&self, least: i64, most: i64) -> Result<i64> {
        let whole =
            self.value.as_f64().filter(|number| number.fract() == 0.0 && (least as f64..=most as f64).contains(number));
        whole
            .map(|number| number as i64)
            .ok_or_else(|| self.expected(format_args!("a whole number from {least} to {most}")))
    }

    /// An unsigned number of `width` bytes, at most 4.
    pub fn unsigned(&self, width: usize) -> Result<Vec<u8>> {
        Ok(self.integer(0, (1 << (8 * width)) - 1)?.to_le_bytes()[..width].to_vec())
    }

    pub fn u8(&self) -> Result<Vec<u8>> {
        self.unsigned(1)
    }

    pub fn u32(&self) -> Result<Vec<u8>> {
        self.unsigned(4)
    }

    pub fn i32(&self) -> Result<Vec<u8>> {
        Ok((self.integer(i32::MIN.into(), i32::MAX.into())? as i32).to_le_bytes().to_vec())
    }

    pub fn f32(&self) -> Result<Vec<u8>> {
        let number = self.value.as_f64().map(|number| number as f32).filter(|number| number.is_finite());
        let number = number.or((self.allows_nan && self.value.is_null()).then_some(f32::NAN));
        Ok(number.ok_or_else(|| self.expected("a number of at most 3.4e38"))?.to_le_bytes().to_vec())
    }

    pub fn string(&self) -> Result<&'a str> {
        let string = self.value.as_str().ok_or_else(|| self.expected("a text"))?;
        if string.contains('\0') { Err(self.error("a text cannot hold the character NUL")) } else { Ok(string) }
    }

    /// A text of at most `most` bytes.
    pub fn text(&self, page: CodePage, most: usize) -> Result<Vec<u8>> {
        let bytes = text::encoded(self.string()?, page)
            .map_err(|error| error.context(self.path.trim_start_matches('.').to_owned()))?;
        if bytes.len() <= most {
            Ok(bytes)
        } else {
            Err(self.error(format_args!("it has {} bytes, where {most} fit", bytes.len())))
        }
    }

    pub fn hex(&self) -> Result<Vec<u8>> {
        let digit = |digit: u8| char::from(digit).to_digit(16);
        let (pairs, odd) = self.string()?.as_bytes().as_chunks::<2>();
        let bytes: Option<Vec<u8>> =
            pairs.iter().map(|&[high, low]| Some((digit(high)? * 16 + digit(low)?) as u8)).collect();
        bytes.filter(|_| odd.is_empty()).ok_or_else(|| self.expected("pairs of hex digits"))
    }
}
