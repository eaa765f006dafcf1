//! PNG files, quickly: the Paeth filter on every row, and a band of rows at a time, which stays in the cache.

use super::deflate::Deflater;

/// In bytes.
const BAND: usize = 192 << 10;

/// `samples` has `FROM` bytes a pixel, of which the first `KEPT` are written: 3 for RGB, or 4 for RGBA.
/// The size must have passed [`super::limits::check_image`], which refuses a side of zero.
pub fn write<const FROM: usize, const KEPT: usize>(samples: &[u8], width: u32, height: u32) -> Vec<u8> {
    let pitch = width as usize * KEPT;
    let mut head = Vec::with_capacity(pitch * height as usize / 2 + 512);
    head.extend(b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR");
    head.extend([width, height].map(u32::to_be_bytes).as_flattened());
    head.extend([8, if KEPT == 4 { 6 } else { 2 }, 0, 0, 0]);
    head.extend(crc32fast::hash(&head[12..]).to_be_bytes());
    head.extend(b"\0\0\0\0IDAT");
    let (start, mut deflater) = (head.len(), Deflater::new(head));

    // Each starts with a pixel of zeros, and has room for the last word that packing stores.
    let [mut above, mut row] = [(); 2].map(|()| vec![0; KEPT + pitch + 8]);
    let rows_a_band = (BAND / (pitch + 1)).clamp(1, height as usize);
    let mut band = vec![0; rows_a_band * (pitch + 1)];
    let mut bands = samples.chunks(rows_a_band * width as usize * FROM);
    while let Some(rows) = bands.next() {
        let rows = rows.chunks_exact(width as usize * FROM);
        let filtered = &mut band[..rows.len() * (pitch + 1)];
        for (out, pixels) in filtered.chunks_exact_mut(pitch + 1).zip(rows) {
            if FROM == KEPT {
                row[KEPT..][..pitch].copy_from_slice(pixels)
            } else {
                drop_alpha(pixels, &mut row[KEPT..])
            }
            out[0] = 4;
            paeth(&mut out[1..], [&row[KEPT..], &row, &above[KEPT..], &above]);
            std::mem::swap(&mut above, &mut row);
        }
        deflater.block(filtered, bands.len() == 0);
    }

    let mut file = deflater.finish();
    let size = (file.len() - start) as u32;
    file[start - 8..start - 4].copy_from_slice(&size.to_be_bytes());
    file.extend(crc32fast::hash(&file[start - 4..]).to_be_bytes());
    file.extend(b"\0\0\0\0IEND\xae\x42\x60\x82");
    file.shrink_to_fit();
    file
}

/// Two pixels at a step. It stores up to two bytes past the last.
fn drop_alpha(pixels: &[u8], out: &mut [u8]) {
    let (pairs, last) = pixels.as_chunks::<8>();
    for (number, pair) in pairs.iter().map(|&pair| u64::from_le_bytes(pair)).enumerate() {
        let packed = pair & 0xff_ffff | pair >> 8 & 0xffff_ff00_0000;
        out[number * 6..number * 6 + 8].copy_from_slice(&packed.to_le_bytes());
    }
    out[pairs.len() * 6..][..last.len()].copy_from_slice(last);
}

/// In bytes and without branches, so that the compiler makes vector instructions of it.
fn paeth(out: &mut [u8], rows: [&[u8]; 4]) {
    let [own, left, above, corner] = rows.map(|row| &row[..out.len()]);
    // `abs_diff` would be done in wider numbers.
    let apart = |x: u8, y: u8| x.saturating_sub(y) | y.saturating_sub(x);
    for (at, out) in out.iter_mut().enumerate() {
        let (a, b, c) = (left[at], above[at], corner[at]);
        let (from_a, from_b) = (apart(b, c), apart(a, c));
        // Unless the corner lies between the other two, it is never the nearest.
        let is_outside = (a.min(b) > c) | (a.max(b) < c);
        let from_c = apart(from_a, from_b) | u8::from(is_outside).wrapping_neg();
        let other = if from_b <= from_c { b } else { c };
        *out = own[at].wrapping_sub(if from_a <= from_b.min(from_c) { a } else { other });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_decoder_gets_the_same_pixels() {
        for (width, height) in [(1, 1), (2, 3), (5, 4), (1, 300), (401, 397), (16_384, 7)] {
            let mut state: u32 = width * height;
            let mut sample = |at: u32| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                // Noise, near-equal neighbours at both ends of the range, and flat stretches.
                [(state >> 24) as u8, ((state >> 29) as u8).wrapping_sub(4), 77][at as usize / 5000 % 3]
            };
            let rgba: Vec<u8> = (0..width * height * 4).map(&mut sample).collect();
            let rgb: Vec<u8> = rgba.chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
            let decoded = |file: Vec<u8>| image::load_from_memory(&file).unwrap().into_bytes();
            assert!(decoded(write::<4, 4>(&rgba, width, height)) == rgba);
            assert!(decoded(write::<4, 3>(&rgba, width, height)) == rgb);
            assert!(decoded(write::<3, 3>(&rgb, width, height)) == rgb);
        }
    }
}
