//! Bytes to structs.

pub mod bsp;
pub mod channels;
pub mod entities;
pub mod huffman;
pub mod lines;
pub mod shader;
pub mod skc;
pub mod skd;
pub mod stage;
pub mod terrain;
pub mod tik;
pub mod words;
