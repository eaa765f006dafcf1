//! Output names: safe on Windows, inside their folder, and distinct even on a case-blind disk.

use std::collections::{HashMap, HashSet};

use crate::binary::names::safe;
use crate::binary::text;
use crate::export::IMAGE_MARK;
use crate::vfs::hash;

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
