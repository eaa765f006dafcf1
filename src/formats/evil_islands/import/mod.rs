//! Structs and their companions to scenes.

pub mod camera;
pub mod documents;
pub mod dress;
pub mod entries;
pub mod figure;
pub mod guise;
pub mod install;
pub mod items;
pub mod lone_figure;
pub mod map;
pub mod map_textures;
pub mod motion;
pub mod outfit;
pub mod painter;
pub mod part_tree;
pub mod placing;
pub mod setting;
pub mod skins;
pub mod terrain;
pub mod texts;
pub mod tiles;
pub mod units;

pub mod workbook;
