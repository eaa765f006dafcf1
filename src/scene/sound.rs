//! Sounds.

/// Interleaved little-endian PCM: unsigned at 8 bits, signed at 16.
#[derive(Clone)]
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

    pub fn whole_frames(&self) -> &[u8] {
        &self.samples[..self.samples.len() - self.samples.len() % self.frame_size().max(1)]
    }

    fn levels(&self) -> Vec<i16> {
        match self.bits {
            8 => self.whole_frames().iter().map(|&sample| (i16::from(sample) - 128) << 8).collect(),
            _ => self.whole_frames().as_chunks::<2>().0.iter().copied().map(i16::from_le_bytes).collect(),
        }
    }

    fn of_levels(levels: impl Iterator<Item = i16>, channels: u16, rate: u32, bits: u16) -> Self {
        let samples = match bits {
            8 => levels.map(|level| ((level.saturating_add(128) >> 8) + 128) as u8).collect(),
            _ => levels.flat_map(i16::to_le_bytes).collect(),
        };
        Self { channels, rate, bits, samples }
    }

    pub fn with_bits(self, bits: u16) -> Self {
        if bits == self.bits {
            self
        } else {
            Self::of_levels(self.levels().into_iter(), self.channels, self.rate, bits)
        }
    }

    /// Each new channel is the mean of all old ones.
    pub fn with_channels(self, channels: u16) -> Self {
        if channels == self.channels {
            return self;
        }
        let (levels, count) = (self.levels(), self.channels.max(1));
        let means = levels
            .chunks_exact(count.into())
            .map(|frame| (frame.iter().map(|&level| i64::from(level)).sum::<i64>() / i64::from(count)) as i16);
        Self::of_levels(
            means.flat_map(|mean| std::iter::repeat_n(mean, channels.into())),
            channels,
            self.rate,
            self.bits,
        )
    }

    pub fn seconds(&self) -> f32 {
        (self.samples.len() / self.frame_size().max(1)) as f32 / self.rate.max(1) as f32
    }
}
