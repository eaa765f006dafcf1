//! The families, and nothing else. None imports another.

pub mod anark;
pub mod dry;
pub mod egosoft;
pub mod emotion_fx;
pub mod evil_islands;
pub mod mohaa;
pub mod riot;
pub mod standard;
