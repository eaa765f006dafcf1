//! The kinds of class, by the code that classes store. The game's program names them; its data files do not.

use std::collections::HashMap;
use std::sync::LazyLock;

/// A code, what a placed object shows, and the name. The markers are the kinds that the program flags with 0x800 or
/// files under system, interface, behaviour or material; lights and emitters; and sets of properties, never placed.
const TABLE: &str = include_str!("kinds.txt");

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    pub shows: Shows,
}

/// What the model of a placed object is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shows {
    Model,
    Marker,
    Collision,
    /// A small dome, which the game draws around the camera.
    Sky,
}

static KINDS: LazyLock<HashMap<u32, Kind>> = LazyLock::new(|| TABLE.lines().filter_map(row).collect());

fn row(line: &'static str) -> Option<(u32, Kind)> {
    let (code, rest) = line.split_once(' ')?;
    let (shows, name) = rest.split_once(' ')?;
    let shows = match shows {
        "marker" => Shows::Marker,
        "collision" => Shows::Collision,
        "sky" => Shows::Sky,
        _ => Shows::Model,
    };
    Some((u32::from_str_radix(code, 16).ok()?, Kind { name, shows }))
}

pub fn of(code: u32) -> Option<Kind> {
    KINDS.get(&code).copied()
}
