//! Bytes to structs.

pub mod definition;
pub mod drakan;
pub mod games;
pub mod generation;
pub mod kind;
pub mod records;
pub mod sequence;
pub mod srsc;
pub mod suffering;
