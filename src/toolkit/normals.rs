//! Normal maps, whose channels each engine lays out in its own way.

use image::RgbaImage;

use crate::binary::pixels::normal_from_xy;

/// For games whose files do not say how a normal map is laid out: the pixels themselves do.
pub fn standardised(mut image: RgbaImage) -> Option<RgbaImage> {
    let count = image.pixels().len() as f64;
    let sums = image
        .pixels()
        .fold([0u64; 4], |sums, pixel| [0, 1, 2, 3].map(|channel| sums[channel] + u64::from(pixel[channel])));
    let is_level = sums.map(|sum| (sum as f64 / count - 128.0).abs() < 24.0);
    // DXT5 keeps alpha more exactly than red, so X is often moved there.
    let x = if is_level[3] { 3 } else { 0 };
    let is_grey = x == 0 && image.pixels().all(|pixel| pixel[0].abs_diff(pixel[2]) < 16);
    if is_grey || !is_level[x] || !is_level[1] {
        return None;
    }
    let flip = if green_points_down(&image, x) { 255 } else { 0 };
    image.pixels_mut().for_each(|pixel| pixel.0 = normal_from_xy(pixel[x], pixel[1] ^ flip));
    Some(image)
}

/// The slopes of a real surface have no curl: X changes down the image as a downward Y changes across it.
fn green_points_down(image: &RgbaImage, x: usize) -> bool {
    let rows: Vec<&[[u8; 4]]> = image.as_raw().as_chunks::<4>().0.chunks_exact(image.width() as usize).collect();
    let squares = rows.windows(2).flat_map(|pair| pair[0].windows(2).zip(pair[1].windows(2)));
    let agreement = |(top, bottom): (&[[u8; 4]], &[[u8; 4]])| {
        let [a, b, c, d] = [top[0], top[1], bottom[0], bottom[1]].map(|pixel| pixel.map(i64::from));
        (c[x] + d[x] - a[x] - b[x]) * (b[1] + d[1] - a[1] - c[1])
    };
    squares.map(agreement).sum::<i64>() > 0
}
