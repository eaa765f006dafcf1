//! ADB: what each of a unit's clips is for.

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::binary::text::CodePage;
use crate::binary::{Reader, text};

pub const HEADER_SIZE: u64 = 44;
/// Record sizes: whole, without the chance, and ending after the speed.
const FULL: usize = 88;
const NO_CHANCE: usize = 84;
const SHORT: usize = 36;

#[derive(Serialize)]
pub struct Adb {
    name: String,
    /// Of the shortest, the middle and the tallest variant.
    pub heights: [f32; 3],
    clips: Vec<Record>,
}

#[derive(Serialize)]
struct Record {
    name: String,
    /// Only the low byte of the stored word counts.
    index: u32,
    weapons: Vec<&'static str>,
    /// The stance that it is played in.
    state: u32,
    action: Option<&'static str>,
    modifier: u32,
    stage: &'static str,
    /// The word that the five fields above come from.
    key: u32,
    /// Bits 0 to 3: it has show-and-hide frames, steps, a hit, sounds. Bits 4 and 5: it goes with under and outer
    /// armour. Bits 22 to 24: the side of a death blow.
    flags: u32,
    /// Its weight among the clips that fit an action.
    chance: Option<u32>,
    last_frame: u32,
    /// The distance that one play covers.
    speed: f32,
    events: Option<Events>,
}

#[derive(Serialize)]
struct Events {
    /// When an arrow comes into the hand and leaves it.
    show_hide_frames: [u32; 2],
    step_frames: [u32; 4],
    hit_frame: u32,
    sound_frame: u32,
    sounds: [u32; 4],
}

impl Adb {
    pub fn read(bytes: &[u8], page: CodePage) -> Result<Self> {
        let r = &mut Reader::new("ADB", bytes);
        r.magic(b"ADB\0")?;
        let (count, name, heights) = (r.count("clips", SHORT)?, text::in_page(r.bytes(24)?, page), r.floats()?);
        let size = r.remaining().checked_div(count).unwrap_or(FULL);
        let exact = [FULL, NO_CHANCE, SHORT].contains(&size) && size * count == r.remaining();
        ensure!(exact, "ADB has {} bytes for {count} clips, which fits no known record size", r.remaining());
        Ok(Self { name, heights, clips: r.until_end(|r| Record::read(r, size, page))? })
    }
}

impl Record {
    fn read(r: &mut Reader, size: usize, page: CodePage) -> Result<Self> {
        const WEAPONS: [&str; 7] = ["sword", "axe", "dagger", "spear", "hammer", "bow", "crossbow"];
        const ACTIONS: [&str; 10] =
            ["none", "special", "attack", "cast", "run", "walk", "idle", "death", "hit", "stance change"];
        let (name, index, key) = (text::in_page(r.bytes(16)?, page), r.u32()?, r.u32()?);
        Ok(Self {
            name,
            index: index & 0xff,
            weapons: (0..).zip(WEAPONS).filter(|(bit, _)| key >> bit & 1 != 0).map(|(_, weapon)| weapon).collect(),
            state: key >> 15 & 7,
            action: ACTIONS.get(key as usize >> 18 & 15).copied(),
            modifier: key >> 22 & 255,
            stage: ["once", "start", "loop", "end"][key as usize >> 30],
            key,
            flags: r.u32()?,
            chance: r.when(size == FULL, Reader::u32)?,
            last_frame: r.u32()?,
            speed: r.f32()?,
            events: r.when(size != SHORT, Events::read)?,
        })
    }
}

impl Events {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            show_hide_frames: r.array(Reader::u32)?,
            step_frames: r.array(Reader::u32)?,
            hit_frame: r.u32()?,
            sound_frame: r.u32()?,
            sounds: r.array(Reader::u32)?,
        })
    }
}
