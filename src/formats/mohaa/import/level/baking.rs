//! Lightmaps as vertex colours. glTF cannot multiply two textures, but every viewer multiplies one by the vertices'
//! colours. So faces are cut along the lightmap's rows and columns until their corners give its picture.

use glam::{Vec2, Vec3};
use smallvec::SmallVec;

use super::faces::{Piece, Point, brightened};
use crate::formats::mohaa::files::bsp::LIGHTMAP_SIDE;
use crate::scene::Primitive;

/// How far the light between corners may be from the lightmap's, in display values.
const TOLERANCE: f32 = 8.0 / 255.0;
/// Faces are cut into no more cells than about this.
const MOST_CELLS: f32 = 1e6;
/// In texels: a face that ends nearer than this to a line is not cut along it.
const MARGIN: f32 = 0.1;

/// Convex.
type Polygon = SmallVec<[Point; 6]>;

/// How many texels apart the cuts must stay for a level to fit in memory, however its light varies.
pub fn spacing<'a>(pieces: impl Iterator<Item = &'a Piece>) -> f32 {
    let (mut area, mut length) = (0.0, 0.0);
    for piece in pieces.filter(|piece| piece.lightmap.is_some()) {
        for triangle in piece.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|index| piece.points[index as usize].texel.as_dvec2());
            area += (b - a).perp_dot(c - a).abs() / 2.0;
            length += (a.max(b).max(c) - a.min(b).min(c)).element_sum() / 2.0;
        }
    }
    let fits = |spacing: &f32| area as f32 / (spacing * spacing) + length as f32 / spacing <= MOST_CELLS;
    (0..8).map(|power| (1 << power) as f32).find(fits).unwrap_or(2.0 * LIGHTMAP_SIDE as f32)
}

pub struct Lightmap<'a> {
    pub texels: &'a [[u8; 3]],
    pub spacing: f32,
}

impl Lightmap<'_> {
    /// Cuts a piece up, and gives each of its points the light that lies there.
    pub fn bake(&self, piece: &mut Piece) {
        let mut corners: Vec<Point> = Vec::new();
        for triangle in piece.indices.as_chunks::<3>().0 {
            self.refine(triangle.iter().map(|&index| self.lit(piece.points[index as usize])).collect(), &mut corners);
        }
        let key = |point: &Point| (point.position.to_array().map(f32::to_bits), point.uv.to_array().map(f32::to_bits));
        let (distinct, indices) = Primitive::weld(corners.iter().map(key));
        piece.points = corners[..distinct.len()].to_vec();
        indices.iter().zip(corners).for_each(|(&index, corner)| piece.points[index as usize] = corner);
        piece.indices = indices;
    }

    fn sample(&self, at: Vec2) -> Vec3 {
        let at = at.max(Vec2::ZERO).min(Vec2::splat(LIGHTMAP_SIDE as f32 - 1.001));
        let (first, share) = (at.y as usize * LIGHTMAP_SIDE + at.x as usize, at.fract());
        let row = |first: usize| brightened(self.texels[first]).lerp(brightened(self.texels[first + 1]), share.x);
        row(first).lerp(row(first + LIGHTMAP_SIDE), share.y)
    }

    fn lit(&self, point: Point) -> Point {
        Point { color: self.sample(point.texel).extend(point.color.w), ..point }
    }

    fn refine(&self, polygon: Polygon, corners: &mut Vec<Point>) {
        let fan = || (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]]);
        let line = fan().any(|triangle| !self.is_shown_by(triangle)).then(|| self.best_line(&polygon)).flatten();
        match line {
            Some((axis, at)) => self.cut(&polygon, axis, at).into_iter().for_each(|half| self.refine(half, corners)),
            None => corners.extend(fan().flatten()),
        }
    }

    /// Tries it along lines that run beside its longest edge.
    fn is_shown_by(&self, mut triangle: [Point; 3]) -> bool {
        let lengths = [0, 1, 2].map(|edge| triangle[edge].texel.distance(triangle[(edge + 1) % 3].texel));
        triangle.rotate_left(Vec3::from(lengths).max_position());
        // Viewers interpolate linear light, which is about the square of a display value.
        let [a, b, apex] = triangle.map(|point| (point.texel, point.color.truncate() * point.color.truncate()));
        let between =
            |from: (Vec2, Vec3), to: (Vec2, Vec3), share: f32| (from.0.lerp(to.0, share), from.1.lerp(to.1, share));
        let steps = |length: f32| (length / self.spacing).ceil().max(1.0) as usize;
        let lines = steps((b.0 - a.0).normalize_or_zero().perp_dot(apex.0 - a.0).abs()).max(2);
        (0..lines).all(|line| {
            let [from, to] = [a, b].map(|end| between(end, apex, line as f32 / lines as f32));
            let count = steps(from.0.distance(to.0));
            (0..=count).all(|step| {
                let (at, light) = between(from, to, step as f32 / count as f32);
                light.map(f32::sqrt).abs_diff_eq(self.sample(at), TOLERANCE)
            })
        })
    }

    /// An axis and a place on it, near the middle and across the way in which the light bends most.
    fn best_line(&self, polygon: &Polygon) -> Option<(usize, f32)> {
        let texels = || polygon.iter().map(|point| point.texel);
        let (low, high) = (texels().reduce(Vec2::min)?, texels().reduce(Vec2::max)?);
        let middle = (low + high) / 2.0;
        let at = (middle / self.spacing).round() * self.spacing;
        let bend = |axis: usize| {
            let (along, across) = (Vec2::AXES[axis] * (high - low), Vec2::AXES[1 - axis] * (high - low));
            let off_line = |start: Vec2| {
                let (from, to) = (self.sample(start), self.sample(start + along));
                let off = |share: f32| self.sample(start + along * share).distance(from.lerp(to, share));
                off(0.25) + off(0.5) + off(0.75)
            };
            let sum: f32 = [0.0, 0.5, 1.0].map(|share| off_line(low + across * share)).iter().sum();
            (sum + TOLERANCE) * along[axis].sqrt()
        };
        let inside = (0..2).filter(|&axis| low[axis] + MARGIN < at[axis] && at[axis] < high[axis] - MARGIN);
        inside.max_by(|&a, &b| bend(a).total_cmp(&bend(b))).map(|axis| (axis, at[axis]))
    }

    fn cut(&self, polygon: &Polygon, axis: usize, at: f32) -> [Polygon; 2] {
        let side = |point: &Point| Some(point.texel[axis] - at).filter(|off| off.abs() > MARGIN / 8.0).unwrap_or(0.0);
        let [mut below, mut above] = [Polygon::new(), Polygon::new()];
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            below.extend((side(from) <= 0.0).then_some(*from));
            above.extend((side(from) >= 0.0).then_some(*from));
            if side(from) * side(to) < 0.0 {
                // From the same end for the faces on both sides of the edge, so that they get the same point.
                let (low, high) = if side(from) < 0.0 { (from, to) } else { (to, from) };
                let point = self.lit(low.towards(*high, side(low) / (side(low) - side(high))));
                below.push(point);
                above.push(point);
            }
        }
        [below, above]
    }
}
