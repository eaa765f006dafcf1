//! Bytes to structs.

pub mod channels;
pub mod huffman;
pub mod lines;
pub mod shader;
pub mod skc;
pub mod skd;
pub mod stage;
pub mod tik;
pub mod words;
