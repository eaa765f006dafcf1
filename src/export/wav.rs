//! WAV files, with the source's samples bit for bit.

use std::io::Cursor;

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::scene::Sound;

pub fn encode(sound: &Sound) -> Result<Vec<u8>> {
    let Sound { channels, rate, bits, .. } = *sound;
    let playable = matches!(bits, 8 | 16) && (1..=8).contains(&channels) && (1..=1_000_000).contains(&rate);
    ensure!(playable, "no sound has {channels} channels of {bits} bits at {rate} Hz");
    let samples = &sound.samples[..sound.samples.len() - sound.samples.len() % sound.frame_size()];
    let mut file = Cursor::new(Vec::with_capacity(samples.len() + 68));
    let mut writer = WavWriter::new(
        &mut file,
        WavSpec { channels, sample_rate: rate, bits_per_sample: bits, sample_format: SampleFormat::Int },
    )?;
    if bits == 8 {
        // hound takes signed samples, and puts the bias back.
        samples.iter().try_for_each(|&sample| writer.write_sample((sample ^ 0x80) as i8))?;
    } else {
        let samples = samples.as_chunks::<2>().0;
        let mut block = writer.get_i16_writer(samples.len() as u32);
        samples.iter().for_each(|&sample| block.write_sample(i16::from_le_bytes(sample)));
        block.flush()?;
    }
    writer.finalize()?;
    Ok(file.into_inner())
}
