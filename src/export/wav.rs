//! WAV files, with the source's samples bit for bit, and edited ones read back.

use std::io::Cursor;

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::error::Fault;
use crate::scene::Sound;

pub fn encode(sound: &Sound) -> Result<Vec<u8>> {
    let Sound { channels, rate, bits, .. } = *sound;
    let playable = matches!(bits, 8 | 16) && (1..=8).contains(&channels) && (1..=1_000_000).contains(&rate);
    ensure!(playable, "no sound has {channels} channels of {bits} bits at {rate} Hz");
    let samples = sound.whole_frames();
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

/// Samples of more than 16 bits, and floats, are rounded to 16.
pub fn decode(bytes: &[u8]) -> Result<Sound> {
    let refusal = |error: hound::Error| {
        Fault::failed(format!("it is no WAV of plain samples: {error}")).hint("save it as 16-bit PCM")
    };
    let mut reader = WavReader::new(bytes).map_err(refusal)?;
    let WavSpec { channels, sample_rate: rate, bits_per_sample: bits, sample_format } = reader.spec();
    ensure!(rate > 0 && (8..=32).contains(&bits), "no sound has {bits} bits at {rate} Hz");
    let mut samples = Vec::new();
    let mut push = |share: f64| samples.extend(((share * 32768.0).round() as i16).to_le_bytes());
    let read = match sample_format {
        SampleFormat::Float => reader.samples::<f32>().try_for_each(|sample| sample.map(|sample| push(sample.into()))),
        SampleFormat::Int => reader
            .samples::<i32>()
            .try_for_each(|sample| sample.map(|sample| push(f64::from(sample) / 2f64.powi(i32::from(bits) - 1)))),
    };
    read.map_err(refusal)?;
    Ok(Sound { channels, rate, bits: 16, samples }.with_bits(if bits == 8 { 8 } else { 16 }))
}
