//! The fixed Huffman code of Quake III's network messages, in which the expansions pack their clips.

use anyhow::{Result, ensure};

const LONGEST: usize = 11;

/// The code of each byte value. Bit 0 is read first; the highest set bit only marks the length.
const CODES: [u16; 256] = include!("huffman_codes.in");

/// For each run of `LONGEST` bits, the value and length of the code it starts with. One run has none, and length 0.
const LOOKUP: [(u8, u8); 1 << LONGEST] = {
    let mut lookup = [(0, 0); 1 << LONGEST];
    let mut value = 0;
    while value < CODES.len() {
        let length = CODES[value].ilog2();
        let mut run = CODES[value] as usize - (1 << length);
        while run < lookup.len() {
            lookup[run] = (value as u8, length as u8);
            run += 1 << length;
        }
        value += 1;
    }
    lookup
};

/// Padding bits may give a few spare bytes at the end.
pub fn decode(packed: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(packed.len() * 2);
    let (mut bits, mut count, mut rest) = (0usize, 0usize, packed.iter());
    loop {
        while count < LONGEST
            && let Some(&byte) = rest.next()
        {
            (bits, count) = (bits | usize::from(byte) << count, count + 8);
        }
        let (value, length) = LOOKUP[bits % LOOKUP.len()];
        if !(1..=count).contains(&length.into()) {
            ensure!(
                count < LONGEST,
                "the Huffman stream has an unassigned code near byte {:#x}",
                packed.len() - rest.len()
            );
            return Ok(bytes);
        }
        bytes.push(value);
        (bits, count) = (bits >> length, count - usize::from(length));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn decodes_the_start_of_a_clip_that_the_games_coder_wrote() {
        let packed = 0x51de_eaf9_d919_afe3_c658_83a0_5e56_559d_u128.to_be_bytes();
        let plain = super::decode(&packed).unwrap();
        assert_eq!(plain[..10], [0x45, 0x00, 0x20, 0x00, 0x00, 0x00, 0x89, 0x88, 0x88, 0x3d]);
    }
}
