//! Names that any system can hold, and names that differ from each other.

use std::collections::{HashMap, HashSet};

use super::text;

/// Of a file that is still being written.
pub const TEMPORARY_PREFIX: &str = ".riptool-part-";

/// Leaves room, under the usual 255, for a number, an extension and the names of a `.gltf` file's images.
const LONGEST_NAME: usize = 200;
const LONGEST_EXTENSION: usize = 16;

/// One part of a path as any system can hold it. It is never empty, `.` or `..`, and has no separator.
pub fn safe(name: &str) -> String {
    let mut name = name.replace(|c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c), "_");
    // Windows drops trailing dots and spaces.
    let kept = name.trim_end_matches(['.', ' ']).len();
    name.replace_range(kept.., &"_".repeat(name.len() - kept));
    if name.is_empty() || is_device(&name) || name.starts_with(TEMPORARY_PREFIX) {
        name.insert(0, '_');
    }
    if name.len() > LONGEST_NAME {
        let extension =
            Some(text::split_extension(&name).1).filter(|extension| (1..=LONGEST_EXTENSION).contains(&extension.len()));
        let start = &name[..name.floor_char_boundary(LONGEST_NAME - LONGEST_EXTENSION - 2)];
        return extension.map_or(format!("{start}_"), |extension| format!("{start}_.{extension}"));
    }
    name
}

fn is_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let port = base.strip_prefix("com").or(base.strip_prefix("lpt"));
    matches!(base.as_str(), "con" | "prn" | "aux" | "nul" | "conin$" | "conout$")
        || port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

/// Gives out names that differ in more than letter case: `arm`, `Arm~2`.
#[derive(Default)]
pub struct Distinct {
    taken: HashSet<String>,
    /// The last number tried for each wish.
    numbers: HashMap<String, usize>,
}

impl Distinct {
    pub fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.taken.insert(text::fold(&name)) {
            let number = self.numbers.entry(text::fold(wish)).and_modify(|number| *number += 1).or_insert(2);
            name = format!("{wish}~{number}");
        }
        name
    }
}
