//! Output names: safe on Windows, inside their folder, and distinct even on a case-blind disk.

use std::collections::{HashMap, HashSet};

use super::pending::TEMPORARY_PREFIX;
use crate::binary::text;
use crate::export::IMAGE_MARK;
use crate::vfs::hash;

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

/// The names given out in one output folder.
#[derive(Default)]
pub struct Claims {
    /// Hashes, to spare memory. Two names with one hash would only cost the second a number.
    taken: HashSet<u64>,
    /// The last number tried for each wish, so that many equal names take linear time.
    numbers: HashMap<String, usize>,
    /// The folder holds `.gltf` files, which bring a `.bin` and images of their own.
    pub sidecars: bool,
}

impl Claims {
    /// The first wish that is free once made safe; failing that, the first with a number.
    pub fn claim(&mut self, wishes: &[&str]) -> String {
        let wishes: Vec<String> = wishes.iter().map(|wish| self.without_image_mark(safe(wish))).collect();
        if let Some(free) = wishes.iter().find(|wish| self.take(wish)) {
            return free.clone();
        }
        let (stem, extension) = text::split_extension(&wishes[0]);
        loop {
            let number = self.numbers.entry(text::fold(&wishes[0])).and_modify(|number| *number += 1).or_insert(2);
            let name =
                if extension.is_empty() { format!("{stem}~{number}") } else { format!("{stem}~{number}.{extension}") };
            if self.take(&name) {
                return name;
            }
        }
    }

    fn without_image_mark(&self, mut name: String) -> String {
        while let Some(start) = self.sidecars.then(|| name.to_ascii_lowercase().find(IMAGE_MARK)).flatten() {
            name.replace_range(start..=start, "_");
        }
        name
    }

    fn take(&mut self, name: &str) -> bool {
        // Upper case first, as Windows compares: it joins letters that lower case alone keeps apart.
        let key = text::fold(&name.to_uppercase());
        let buffer = key.strip_suffix(".gltf").filter(|_| self.sidecars).map(|stem| format!("{stem}.bin"));
        let hashes = buffer.iter().chain([&key]).map(hash);
        let free = hashes.clone().all(|hash| !self.taken.contains(&hash));
        if free {
            self.taken.extend(hashes);
        }
        free
    }
}

/// The warning for an entry that is not written under its own name.
pub fn renamed(wish: &str, name: &str) -> Option<String> {
    let cause = if safe(wish) == wish { "another entry has its name" } else { "its name is not safe on every system" };
    (wish != name).then(|| format!("written as {name}, because {cause}"))
}
