//! A zlib stream of Huffman codes and runs of zeros, which is all that the filtered rows of a picture need.
//!
//! The `png` crate's fast mode is of this kind too. This one fits its codes to each block and has no branch that
//! depends on a single byte, so its files are smaller and take less time.

use simd_adler32::Adler32;

/// Bytes, the end of a block, and 29 lengths of runs.
const SYMBOLS: usize = 286;
const END_OF_BLOCK: usize = 256;
const LONGEST_RUN: usize = 258;
/// Four codes and the bits left over from before fill one word.
const LONGEST_CODE: u8 = 14;
/// Bytes are looked at in groups of this size. Only a group of nothing but zeros starts a run.
const GROUP: usize = 16;
/// The codes go by one group in so many. It is prime, so that it keeps no step with the rows.
const SAMPLED: usize = 13;
/// Bits gather in a room of this many bytes, which holds the codes of any `ROOM / 2` bytes.
const ROOM: usize = 8 << 10;

pub struct Deflater {
    out: Vec<u8>,
    /// The bits of an unfinished byte, and their number.
    left: (u64, u32),
    checksum: Adler32,
}

struct Bits<'a> {
    room: &'a mut [u8; ROOM + 8],
    bytes: usize,
    word: u64,
    count: u32,
}

struct Codes {
    bits: [u16; SYMBOLS],
    lengths: [u8; SYMBOLS],
}

impl Deflater {
    /// The stream goes after what `out` holds.
    pub fn new(mut out: Vec<u8>) -> Self {
        out.extend([0x78, 0x01]);
        Self { out, left: (0, 0), checksum: Adler32::new() }
    }

    pub fn block(&mut self, data: &[u8], is_last: bool) {
        self.checksum.write(data);
        let (codes, (groups, rest)) = (Codes::fitted_to(data), data.as_chunks::<GROUP>());
        let mut bits = Bits { room: &mut [0; ROOM + 8], bytes: 0, word: self.left.0, count: self.left.1 };
        codes.describe(&mut bits, is_last);
        for groups in groups.chunks(ROOM / 2 / GROUP) {
            codes.put_groups(groups, &mut bits);
            self.out.extend_from_slice(&bits.room[..std::mem::take(&mut bits.bytes)]);
        }
        for symbol in rest.iter().map(|&byte| usize::from(byte)).chain([END_OF_BLOCK]) {
            bits.put(codes.bits[symbol].into(), codes.lengths[symbol].into());
        }
        self.left = (bits.word, bits.count);
        self.out.extend_from_slice(&bits.room[..bits.bytes]);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.out.extend((self.left.1 > 0).then_some(self.left.0 as u8));
        self.out.extend(self.checksum.finish().to_be_bytes());
        self.out
    }
}

fn is_zero(group: &[u8; GROUP]) -> bool {
    u128::from_le_bytes(*group) == 0
}

/// Gives each symbol, with the bits that follow it and their number. The last of those says "from one byte back".
#[inline(always)]
fn run_of_zeros(length: usize, mut emit: impl FnMut(usize, u64, u32)) {
    emit(0, 0, 0);
    let repeats = length - 1;
    (0..repeats / LONGEST_RUN).for_each(|_| emit(SYMBOLS - 1, 0, 1));
    let Some(over) = (repeats % LONGEST_RUN).checked_sub(3) else {
        return (0..repeats % LONGEST_RUN).for_each(|_| emit(0, 0, 0));
    };
    let width = (over | 4).ilog2() - 2;
    emit(END_OF_BLOCK + 1 + 4 * width as usize + (over >> width), over as u64 & ((1 << width) - 1), width + 1);
}

impl Bits<'_> {
    #[inline(always)]
    fn add(&mut self, bits: u64, count: u32) {
        self.word |= bits << self.count;
        self.count += count;
    }

    /// The whole word is stored each time, and the next store starts at its unfinished byte.
    #[inline(always)]
    fn put(&mut self, bits: u64, count: u32) {
        self.add(bits, count);
        self.room[self.bytes % ROOM..][..8].copy_from_slice(&self.word.to_le_bytes());
        self.bytes += self.count as usize / 8;
        self.word >>= self.count & 56;
        self.count %= 8;
    }
}

impl Codes {
    fn fitted_to(data: &[u8]) -> Self {
        let mut counts = [0u32; SYMBOLS];
        let step = if data.len() < 8 << 10 { 1 } else { SAMPLED };
        for group in data.as_chunks::<GROUP>().0.iter().step_by(step) {
            if is_zero(group) {
                // Runs are mostly long, and else of any length.
                counts[SYMBOLS - 1] += 1;
            } else {
                group.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            }
        }
        let runs = std::mem::take(&mut counts[SYMBOLS - 1]);
        [1, 2, 3, 4, 6, 8].iter().for_each(|groups| run_of_zeros(groups * GROUP, |one, _, _| counts[one] += runs / 32));
        counts[SYMBOLS - 1] += runs / 8;
        // Every symbol needs a code, as the sample may have missed it. Raising the rarest shortens the longest codes.
        let mut least = (counts.iter().sum::<u32>() >> (LONGEST_CODE - 1)).max(1);
        loop {
            let lengths = huffman_lengths(counts.map(|count| count.max(least)));
            if lengths.iter().all(|&length| length <= LONGEST_CODE) {
                return Self::of(lengths);
            }
            least *= 2;
        }
    }

    /// Codes rise with their length, and then with their symbol. They are sent from their highest bit.
    fn of(lengths: [u8; SYMBOLS]) -> Self {
        let mut next = [0u16; 16];
        lengths.iter().for_each(|&length| next[usize::from(length) + 1] += 2);
        (2..16).for_each(|length| next[length] += 2 * next[length - 1]);
        let bits = lengths.map(|length| {
            next[usize::from(length)] += 1;
            (next[usize::from(length)] - 1).reverse_bits() >> (16 - length)
        });
        Self { bits, lengths }
    }

    /// The head of a block with its own codes. Each length takes four bits, and there are two distances of one bit.
    #[inline(always)]
    fn describe(&self, bits: &mut Bits, is_last: bool) {
        let fields = [(u64::from(is_last), 1), (2, 2), (SYMBOLS as u64 - 257, 5), (1, 5), (15, 4), (0, 9)];
        fields.into_iter().chain([(4, 3); 16]).for_each(|(value, count)| bits.put(value, count));
        self.lengths.iter().chain(&[1, 1]).for_each(|length| bits.put((length.reverse_bits() >> 4).into(), 4));
    }

    #[inline(always)]
    fn put_groups(&self, mut groups: &[[u8; GROUP]], bits: &mut Bits) {
        while let Some(group) = groups.first() {
            if is_zero(group) {
                let run = groups.iter().take_while(|group| is_zero(group)).count();
                run_of_zeros(run * GROUP, |symbol, extra, width| {
                    bits.add(self.bits[symbol].into(), self.lengths[symbol].into());
                    bits.put(extra, width);
                });
                groups = &groups[run..];
                continue;
            }
            for four in group.as_chunks::<4>().0 {
                let (mut word, mut count) = (0, 0);
                for &byte in four {
                    word |= u64::from(self.bits[usize::from(byte)]) << count;
                    count += u32::from(self.lengths[usize::from(byte)]);
                }
                bits.put(word, count);
            }
            groups = &groups[1..];
        }
    }
}

/// The two lightest trees are joined until one is left. Joined trees come in rising weight, so they need no sorting.
fn huffman_lengths(counts: [u32; SYMBOLS]) -> [u8; SYMBOLS] {
    const NODES: usize = 2 * SYMBOLS - 1;
    let mut order: [u64; SYMBOLS] = std::array::from_fn(|symbol| u64::from(counts[symbol]) << 16 | symbol as u64);
    order.sort_unstable();
    let (mut weights, mut parents) = ([u64::MAX; NODES], [0; NODES]);
    weights.iter_mut().zip(order).for_each(|(weight, key)| *weight = key >> 16);
    let (mut leaf, mut tree) = (0, SYMBOLS);
    for joined in SYMBOLS..NODES {
        let mut sum = 0;
        for _ in 0..2 {
            let lightest = if leaf < SYMBOLS && weights[leaf] <= weights[tree] { &mut leaf } else { &mut tree };
            (parents[*lightest], sum) = (joined, sum + weights[*lightest]);
            *lightest += 1;
        }
        weights[joined] = sum;
    }
    let (mut depths, mut lengths) = ([0; NODES], [0; SYMBOLS]);
    (0..NODES - 1).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    order.iter().zip(depths).for_each(|(key, depth)| lengths[*key as u16 as usize] = depth);
    lengths
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn through_zlib(blocks: &[Vec<u8>]) -> usize {
        let mut deflater = Deflater::new(Vec::new());
        blocks.iter().enumerate().for_each(|(number, block)| deflater.block(block, number + 1 == blocks.len()));
        let (stream, mut back) = (deflater.finish(), Vec::new());
        flate2::read::ZlibDecoder::new(&stream[..]).read_to_end(&mut back).unwrap();
        assert!(back == blocks.concat());
        stream.len()
    }

    #[test]
    fn zlib_reads_runs_of_every_length() {
        for zeros in (0..4200).step_by(7) {
            let block = [vec![9; 5], vec![0; zeros], vec![200; 3]].concat();
            assert!(through_zlib(&[block.clone(), Vec::new(), block]) < 600);
        }
    }

    #[test]
    fn bytes_that_the_sample_misses_and_counts_that_make_a_deep_tree_come_back() {
        let missed =
            (0..1 << 18).map(|at: usize| if (at / GROUP).is_multiple_of(SAMPLED) { 1 } else { (at * 37) as u8 });
        let halving = (1..1u32 << 18).map(|at| at.wrapping_mul(2_654_435_761).leading_zeros() as u8 + 1);
        through_zlib(&[missed.collect()]);
        // Such counts hold two bits a byte.
        assert!(through_zlib(&[halving.collect()]) < (1 << 18) * 22 / 80);
    }
}
