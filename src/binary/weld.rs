//! Finding the vertices that have the same bytes.

use std::hash::{BuildHasher, Hasher};

/// A vertex is one row of each buffer; those come with the size of their rows.
/// Gives the first of each kind, and for every vertex the number of its kind.
pub fn rows(buffers: &[(&[u8], usize)], count: usize) -> (Vec<u32>, Vec<u32>) {
    let state = foldhash::fast::RandomState::default();
    if let &[(data, size)] = buffers {
        let row = |vertex: u32| &data[vertex as usize * size..][..size];
        return by_hash(count, |vertex| hash_of(&state, [row(vertex)]), |a, b| row(a) == row(b));
    }
    let row = |vertex: u32| buffers.iter().map(move |&(data, size)| &data[vertex as usize * size..][..size]);
    by_hash(count, |vertex| hash_of(&state, row(vertex)), |a, b| row(a).eq(row(b)))
}

#[inline(always)]
fn hash_of<'a>(state: &impl BuildHasher, parts: impl IntoIterator<Item = &'a [u8]>) -> u32 {
    let mut hasher = state.build_hasher();
    parts.into_iter().for_each(|bytes| hasher.write(bytes));
    hasher.finish() as u32
}

fn by_hash(count: usize, hash: impl Fn(u32) -> u32, are_alike: impl Fn(u32, u32) -> bool) -> (Vec<u32>, Vec<u32>) {
    // A slot has a kind's number, counted from 1, in the bits of the mask, and the rest of its hash above them.
    let mask = (2 * count).next_power_of_two() - 1;
    let (mut table, mut kept) = (vec![0u32; mask + 1], Vec::with_capacity(count));
    let mut numbers: Vec<u32> = (0..count as u32).map(hash).collect();
    let mut vertices = 0..;
    for numbers in numbers.chunks_mut(64) {
        // A touch without branches fetches many slots side by side, where the search would wait for each.
        std::hint::black_box(numbers.iter().fold(0, |all, &hash| all ^ table[hash as usize & mask]));
        for (number, vertex) in numbers.iter_mut().zip(&mut vertices) {
            let (mut place, mark) = (*number as usize & mask, *number & !(mask as u32));
            *number = loop {
                if table[place] == 0 {
                    kept.push(vertex);
                    table[place] = mark | kept.len() as u32;
                    break kept.len() as u32 - 1;
                }
                let kind = (table[place] ^ mark).wrapping_sub(1);
                if kept.get(kind as usize).is_some_and(|&first| are_alike(first, vertex)) {
                    break kind;
                }
                place = (place + 1) & mask;
            };
        }
    }
    (kept, numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kinds_are_numbered_as_they_first_come_even_where_hashes_collide() {
        let expected = ((0..70).collect::<Vec<u32>>(), (0..300).map(|vertex| vertex % 70).collect::<Vec<u32>>());
        for hash in [|_| u32::MAX, |vertex| (vertex % 70) << 25, |vertex| vertex % 7] as [fn(u32) -> u32; 3] {
            assert_eq!(by_hash(300, hash, |a, b| a % 70 == b % 70), expected);
        }
        let [tens, sevens] = [10, 7].map(|period| (0..300).map(|vertex| (vertex % period) as u8).collect::<Vec<_>>());
        assert_eq!(rows(&[(&tens, 1), (&sevens, 1)], 300), expected);
    }
}
