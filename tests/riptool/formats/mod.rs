//! One folder for each family, as in `src/formats/`.

mod anark;
mod dry;
mod egosoft;
mod emotion_fx;
mod evil_islands;
mod mohaa;
mod riot;
mod standard;
