//! Sounds.

/// Interleaved little-endian PCM: unsigned at 8 bits, signed at 16.
pub struct Sound {
    pub channels: u16,
    pub rate: u32,
    pub bits: u16,
    pub samples: Vec<u8>,
}

impl Sound {
    pub fn frame_size(&self) -> usize {
        usize::from(self.channels) * usize::from(self.bits / 8)
    }

    pub fn seconds(&self) -> f32 {
        (self.samples.len() / self.frame_size().max(1)) as f32 / self.rate.max(1) as f32
    }
}
