//! Hashes, and how they are shown.

/// Lower-case hexadecimal digits, two a byte.
pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// The multiply-by-65599 hash (SDBM), continued from `state`.
pub fn sdbm(state: u32, bytes: &[u8]) -> u32 {
    const FACTOR: u32 = 65599;
    // Taking eight bytes a step keeps their multiplications independent of each other.
    let powers: [u32; 8] = std::array::from_fn(|i| FACTOR.wrapping_pow(7 - i as u32));
    let (words, rest) = bytes.as_chunks::<8>();
    let state = words.iter().fold(state, |state, word| {
        let terms = word.iter().zip(powers).map(|(&byte, power)| u32::from(byte).wrapping_mul(power));
        terms.fold(0, u32::wrapping_add).wrapping_add(state.wrapping_mul(FACTOR.wrapping_pow(8)))
    });
    rest.iter().fold(state, |state, &byte| state.wrapping_mul(FACTOR).wrapping_add(byte.into()))
}
