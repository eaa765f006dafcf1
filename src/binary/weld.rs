//! Finding the vertices that have the same bytes.

use std::hash::{BuildHasher, Hasher};

/// A vertex is one row of each buffer; those come with the size of their rows.
/// Gives the first of each kind, and for every vertex the number of its kind.
pub fn rows(buffers: &[(&[u8], usize)], count: usize) -> (Vec<u32>, Vec<u32>) {
    const FREE: u32 = u32::MAX;
    let row = |vertex: u32| buffers.iter().map(move |&(data, size)| &data[vertex as usize * size..][..size]);
    let (state, mask) = (foldhash::fast::RandomState::default(), (2 * count).next_power_of_two() - 1);
    // All hashes come first, so that the processor can look ahead among the table's misses.
    let places: Vec<u32> = (0..count as u32)
        .map(|vertex| {
            let mut hasher = state.build_hasher();
            row(vertex).for_each(|bytes| hasher.write(bytes));
            hasher.finish() as u32
        })
        .collect();
    let (mut table, mut kept, mut numbers) = (vec![FREE; mask + 1], Vec::new(), Vec::with_capacity(count));
    for (vertex, &hash) in (0..).zip(&places) {
        let mut place = hash as usize & mask;
        while table[place] != FREE && !(places[table[place] as usize] == hash && row(table[place]).eq(row(vertex))) {
            place = (place + 1) & mask;
        }
        if table[place] == FREE {
            table[place] = vertex;
            numbers.push(kept.len() as u32);
            kept.push(vertex);
        } else {
            numbers.push(numbers[table[place] as usize]);
        }
    }
    (kept, numbers)
}
