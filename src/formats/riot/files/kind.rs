//! The record types that assets are known by.

pub const LEVEL_HEADER: u16 = 0x0000;
pub const LAYERS: u16 = 0x0001;
pub const OBJECTS: u16 = 0x0020;
/// A savegame's counts, and its list of databases.
pub const OF_SAVEGAMES: [u16; 2] = [0x0021, 0x0022];
pub const TEXTURE: u16 = 0x0040;
pub const BAKED_LIGHT: u16 = 0x0052;
pub const CLASS: u16 = 0x0102;
pub const MODEL: u16 = 0x0200;
/// The skeleton of the model with the same id.
pub const CHARACTER: u16 = 0x0208;
pub const SOUND: u16 = 0x0302;
pub const SEQUENCE: u16 = 0x0311;
pub const STRING: u16 = 0x0400;
/// Text, or in `Music.rrc` a whole DirectMusic file.
pub const PLAIN: u16 = 0x0401;
pub const VERSION: u16 = 0x0402;
pub const CLIP: u16 = 0x0501;
