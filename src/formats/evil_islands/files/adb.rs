//! ADB: what each of a unit's clips is for.

use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::json;

use crate::binary::fields::Field;
use crate::binary::rewriting::word;
use crate::binary::text::CodePage;
use crate::binary::{Reader, spelling, text};

pub const HEADER_SIZE: u64 = 44;
/// Record sizes: whole, without the chance, and ending after the speed.
const FULL: usize = 88;
const NO_CHANCE: usize = 84;
const SHORT: usize = 36;
const WEAPONS: [&str; 7] = ["sword", "axe", "dagger", "spear", "hammer", "bow", "crossbow"];
const ACTIONS: [&str; 10] =
    ["none", "special", "attack", "cast", "run", "walk", "idle", "death", "hit", "stance change"];
const STAGES: [&str; 4] = ["once", "start", "loop", "end"];

#[derive(Serialize)]
pub struct Adb {
    name: String,
    /// Of the shortest, the middle and the tallest variant.
    pub heights: [f32; 3],
    clips: Vec<Record>,
    /// The name and the heights, where they have padding or a not-a-number.
    #[serde(skip_serializing_if = "Option::is_none")]
    stored: Option<String>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    stored: Option<String>,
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
        let clips = r.until_end(|r| {
            let bytes = r.clone().bytes(size)?;
            let record = Record::read(r, size, page)?;
            Ok(Record {
                stored: spelling::kept(bytes, Record::write(&Field::root(&serde_json::to_value(&record)?), page)),
                ..record
            })
        })?;
        let head = Self::write_head(&Field::root(&json!({ "name": name, "heights": heights })), page);
        Ok(Self { name, heights, clips, stored: spelling::kept(&bytes[8..HEADER_SIZE as usize], head) })
    }

    fn write_head(adb: &Field, page: CodePage) -> Result<Vec<u8>> {
        Ok([padded(&adb.get("name")?, page, 24)?, adb.get("heights")?.each(Some(3), Field::f32)?].concat())
    }

    pub fn write(adb: &Field, page: CodePage) -> Result<Vec<u8>> {
        adb.only(&["name", "heights", "clips", "stored"])?;
        let read_head = |head: &[u8]| Ok(serde_json::to_value(Self::read(&[b"ADB\0\0\0\0\0", head].concat(), page)?)?);
        let (head, clips) = (
            spelling::restored(adb, adb.optional("stored"), |adb| Self::write_head(adb, page), read_head)?,
            adb.get("clips")?,
        );
        let read =
            |bytes: &[u8]| Ok(serde_json::to_value(Record::read(&mut Reader::new("ADB", bytes), bytes.len(), page)?)?);
        let write =
            |clip: &Field| spelling::restored(clip, clip.optional("stored"), |clip| Record::write(clip, page), read);
        let records = clips.items()?.iter().map(write).collect::<Result<Vec<_>>>()?;
        ensure!(
            records.windows(2).all(|pair| pair[0].len() == pair[1].len()),
            clips.error("either all clips have a chance and events, or none")
        );
        Ok([b"ADB\0", &word(records.len() as u64)?[..], &head, &records.concat()].concat())
    }
}

impl Record {
    fn read(r: &mut Reader, size: usize, page: CodePage) -> Result<Self> {
        let (name, index, key) = (text::in_page(r.bytes(16)?, page), r.u32()?, r.u32()?);
        Ok(Self {
            name,
            index: index & 0xff,
            weapons: (0..).zip(WEAPONS).filter(|(bit, _)| key >> bit & 1 != 0).map(|(_, weapon)| weapon).collect(),
            state: key >> 15 & 7,
            action: ACTIONS.get(key as usize >> 18 & 15).copied(),
            modifier: key >> 22 & 255,
            stage: STAGES[key as usize >> 30],
            key,
            flags: r.u32()?,
            chance: r.when(size == FULL, Reader::u32)?,
            last_frame: r.u32()?,
            speed: r.f32()?,
            events: r.when(size != SHORT, Events::read)?,
            stored: None,
        })
    }

    fn write(clip: &Field, page: CodePage) -> Result<Vec<u8>> {
        clip.only(&[
            "name",
            "index",
            "weapons",
            "state",
            "action",
            "modifier",
            "stage",
            "key",
            "flags",
            "chance",
            "last_frame",
            "speed",
            "events",
            "stored",
        ])?;
        let (chance, events) = (clip.optional("chance"), clip.optional("events"));
        ensure!(chance.is_none() || events.is_some(), clip.error("a clip with a chance has events too"));
        Ok([
            padded(&clip.get("name")?, page, 16)?,
            [clip.get("index")?.u8()?, vec![0; 3]].concat(),
            Self::key(clip)?.to_le_bytes().to_vec(),
            clip.get("flags")?.u32()?,
            chance.map_or(Ok(Vec::new()), |chance| chance.u32())?,
            clip.get("last_frame")?.u32()?,
            clip.get("speed")?.f32()?,
            events.map_or(Ok(Vec::new()), |events| Events::write(&events))?,
        ]
        .concat())
    }

    /// The five fields decide. `key` gives the bits that they do not cover, and must not gainsay them.
    fn key(clip: &Field) -> Result<u32> {
        let number = |field: &Field, names: &[&str]| {
            let found = names.iter().position(|name| field.value == name);
            found
                .map(|number| number as u32)
                .ok_or_else(|| field.error(format_args!("expected one of {}", names.join(", "))))
        };
        let stated =
            clip.optional("key").map(|key| key.integer(0, u32::MAX.into()).map(|key| key as u32)).transpose()?;
        let weapons = clip
            .get("weapons")?
            .items()?
            .iter()
            .try_fold(0, |bits, weapon| number(weapon, &WEAPONS).map(|bit| bits | 1 << bit))?;
        let action =
            clip.optional("action").map_or(Ok(stated.unwrap_or(0) >> 18 & 15), |action| number(&action, &ACTIONS))?;
        let (state, modifier) =
            (clip.get("state")?.integer(0, 7)? as u32, clip.get("modifier")?.integer(0, 255)? as u32);
        let key = weapons
            | stated.unwrap_or(0) & 0x7f80
            | state << 15
            | action << 18
            | modifier << 22
            | number(&clip.get("stage")?, &STAGES)? << 30;
        ensure!(
            stated.is_none_or(|stated| stated == key),
            clip.error(format_args!(
                "its weapons, state, action, modifier and stage give the key {key}; set it so, or take it out"
            ))
        );
        Ok(key)
    }
}

impl Events {
    fn write(events: &Field) -> Result<Vec<u8>> {
        events.only(&["show_hide_frames", "step_frames", "hit_frame", "sound_frame", "sounds"])?;
        let words = |key: &str, count: usize| events.get(key)?.each(Some(count), Field::u32);
        Ok([
            words("show_hide_frames", 2)?,
            words("step_frames", 4)?,
            events.get("hit_frame")?.u32()?,
            events.get("sound_frame")?.u32()?,
            words("sounds", 4)?,
        ]
        .concat())
    }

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

/// A name in a field that it must leave room in for its NUL.
fn padded(name: &Field, page: CodePage, size: usize) -> Result<Vec<u8>> {
    let mut bytes = name.text(page, size - 1)?;
    bytes.resize(size, 0);
    Ok(bytes)
}
