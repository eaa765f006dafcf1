//! Reading untrusted bytes: the bounds-checked reader, inflate, text encodings and limits.

mod bulk;
mod inflate;
pub mod limits;
mod reader;
pub mod text;

pub use bulk::Bulk;
pub use inflate::inflate;
pub use reader::Reader;

use anyhow::{Context, Result};

/// Looks up an index that came from a file.
pub fn pick<'a, T>(items: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    items.get(index).with_context(|| format!("it refers to {what} {index}, but there are {}", items.len()))
}

/// Looks up a range that came from a file.
pub fn pick_range<'a, T>(items: &'a [T], start: usize, count: usize, what: &str) -> Result<&'a [T]> {
    items
        .get(start..start.saturating_add(count))
        .with_context(|| format!("it refers to {count} {what} from number {start}, but there are {}", items.len()))
}

/// Lower-case hexadecimal digits, two a byte.
pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// The multiply-by-65599 hash (SDBM), continued from `state`.
pub fn sdbm(state: u32, bytes: &[u8]) -> u32 {
    const FACTOR: u32 = 65599;
    // Taking eight bytes a step keeps their multiplications independent of each other.
    let powers: [u32; 8] = std::array::from_fn(|i| FACTOR.wrapping_pow(7 - i as u32));
    let (words, rest) = bytes.as_chunks::<8>();
    let state = words.iter().fold(state, |state, word| {
        let terms = word.iter().zip(powers).map(|(&byte, power)| u32::from(byte).wrapping_mul(power));
        terms.fold(0, u32::wrapping_add).wrapping_add(state.wrapping_mul(FACTOR.wrapping_pow(8)))
    });
    rest.iter().fold(state, |state, &byte| state.wrapping_mul(FACTOR).wrapping_add(byte.into()))
}
