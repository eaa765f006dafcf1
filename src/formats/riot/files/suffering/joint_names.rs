//! The names behind joint hashes, which are the CRC-32 of the name in its own letter case.

use std::collections::HashMap;
use std::sync::LazyLock;

const WORDS: &str = "Root root Hip Back Abdomen LowerBack MidAbdomen Neck Head Jaw Lip_ Lip_Root EyeBrow Shoulder Bicep \
    BicepTwist Arm Forearm ForearmTwist Hand Thumb Index Middle Ring Pinky Weapon Thigh Shin Foot Toe Blade Camera camera \
    Light Flashlight Barrel Clip ShellEject Shell_Eject Trigger trigger Door joint Chain Tip Base Top";

/// Each of those words, on either side or none, alone or with a letter or number after it.
static NAMES: LazyLock<HashMap<u32, String>> = LazyLock::new(|| {
    let suffixes =
        || ["", "A", "B", "C"].map(String::from).into_iter().chain((1..=18).map(|number: u8| number.to_string()));
    let words = ["", "L_", "R_"].into_iter().flat_map(|side| WORDS.split_whitespace().map(move |word| (side, word)));
    let names = words.flat_map(|(side, word)| suffixes().map(move |suffix| format!("{side}{word}{suffix}")));
    names.map(|name| (crc32fast::hash(name.as_bytes()), name)).collect()
});

/// The name where it is known, else the hash in hex.
pub fn of(hash: u32) -> String {
    NAMES.get(&hash).cloned().unwrap_or_else(|| format!("{hash:08x}"))
}
