//! What the folder `fixtures/` holds: a small made-up install for each family.

use super::{Files, anark, dry, egosoft, files, knight, mohaa_level, riot};

pub fn under(folder: &str, files: Files) -> Files {
    files.into_iter().map(|(name, bytes)| (format!("{folder}/{name}"), bytes)).collect()
}

pub fn all() -> Files {
    [
        under("evil-islands", knight::install()),
        under("evil-islands/Mods/garrison", super::garrison::files_of_mod()),
        under("dry", files([("Data.pak", dry::pak("UPAK", &super::dry_scene::game()))])),
        under("mohaa/main", mohaa_level::install(&mohaa_level::yard())),
        under("x4", egosoft::install()),
        under("emotion-fx", super::emotion_fx::actors()),
        under("anark", anark::interface()),
        under("pictures", super::images::pictures()),
        under("drakan", riot::drakan::install()),
        under("the-suffering", riot::suffering::install()),
    ]
    .concat()
}
