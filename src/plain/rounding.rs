//! Rounding in vector instructions, which the oldest x86-64 processors have none for.

use glam::Vec4;

/// Adding this to a number under 2²² leaves its nearest whole one in the lowest bits.
pub const ROUNDER: f32 = 12_582_912.0;

#[inline(always)]
pub fn nearest(numbers: Vec4) -> Vec4 {
    numbers + ROUNDER - ROUNDER
}
