// Vectors, quaternions and matrices, which are stored by columns as glTF has them.

/** @typedef {ArrayLike<number>} Numbers */

/**
 * @param {Numbers} a
 * @param {Numbers} b
 * @param {Float32Array} out It may be neither of the two.
 */
export function multiply(a, b, out = new Float32Array(16)) {
  for (let column = 0; column < 16; column += 4) {
    for (let row = 0; row < 4; row++) {
      out[column + row] = a[row] * b[column] + a[4 + row] * b[column + 1] + a[8 + row] * b[column + 2] + a[12 + row] * b[column + 3];
    }
  }
  return out;
}

/**
 * @param {Numbers} place
 * @param {Numbers} turn
 * @param {Numbers} scale
 */
export function compose(place, turn, scale) {
  const [x, y, z, w] = [turn[0], turn[1], turn[2], turn[3]];
  const [sx, sy, sz] = [scale[0], scale[1], scale[2]];
  return Float32Array.of(
    (1 - 2 * (y * y + z * z)) * sx, 2 * (x * y + z * w) * sx, 2 * (x * z - y * w) * sx, 0,
    2 * (x * y - z * w) * sy, (1 - 2 * (x * x + z * z)) * sy, 2 * (y * z + x * w) * sy, 0,
    2 * (x * z + y * w) * sz, 2 * (y * z - x * w) * sz, (1 - 2 * (x * x + y * y)) * sz, 0,
    place[0], place[1], place[2], 1,
  );
}

/**
 * @param {Numbers} matrix
 * @param {Numbers} point
 */
export function apply(matrix, point) {
  return [0, 1, 2].map((row) => matrix[row] * point[0] + matrix[4 + row] * point[1] + matrix[8 + row] * point[2] + matrix[12 + row]);
}

/**
 * @param {Numbers} a
 * @param {Numbers} b
 */
export function dot(a, b) {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** @param {Numbers} m */
export function isMirror(m) {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) - m[4] * (m[1] * m[10] - m[2] * m[9]) + m[8] * (m[1] * m[6] - m[2] * m[5]) < 0;
}

/**
 * @param {Numbers} from
 * @param {Numbers} to
 * @param {number} share
 * @param {boolean} isTurn Go along the arc between two quaternions, which riptool writes with like signs.
 */
export function between(from, to, share, isTurn) {
  const angle = isTurn ? Math.acos(Math.min(1, dot(from, to))) : 0;
  const [a, b] = [1 - share, share].map((part) => (angle > 1e-3 ? Math.sin(part * angle) / Math.sin(angle) : part));
  return Array.from(from, (part, index) => part * a + to[index] * b);
}
