// The camera. In orbit it is orthographic and frames as `riptool preview` does; in flight it has perspective.

import { dot } from "./math.js";

/**
 * Radians, and a box along the camera's own axes.
 * @typedef {{ yaw: number, pitch: number, min: number[], max: number[] }} Framing
 */

/** The share of the canvas that the subject fills. */
const FILL = 0.92;
/** The tangent of half the field of view. */
const LENS = 0.6;

export class Camera {
  /** @param {Framing} framing */
  constructor({ yaw, pitch, min, max }) {
    this.yaw = yaw;
    this.pitch = pitch;
    this.flies = false;
    /** What it turns about: the subject in orbit, and the eye in flight. */
    this.pivot = [0, 0, 0];
    this.extent = [1, 1, 1];
    this.zoom = 1;
    this.frame(min, max);
  }

  /** To the right, upwards, and towards the viewer. */
  get axes() {
    const [sinYaw, cosYaw, sinPitch, cosPitch] = [this.yaw, this.pitch].flatMap((angle) => [Math.sin(angle), Math.cos(angle)]);
    return [
      [cosYaw, 0, -sinYaw],
      [-sinPitch * sinYaw, cosPitch, -sinPitch * cosYaw],
      [cosPitch * sinYaw, sinPitch, cosPitch * cosYaw],
    ];
  }

  get size() {
    return Math.hypot(...this.extent);
  }

  /** How far from the subject a flight starts. */
  get distance() {
    return (this.size * 0.7) / this.zoom;
  }

  /**
   * @param {number[]} min
   * @param {number[]} max
   */
  frame(min, max) {
    this.extent = max.map((end, axis) => Math.max(end - min[axis], 1e-6));
    [this.pivot, this.zoom] = [[0, 0, 0], 1];
    this.shift(max.map((end, axis) => (end + min[axis]) / 2));
    if (this.flies) this.shift([0, 0, this.distance]);
  }

  /** @param {Iterable<number[]>} points */
  fit(points) {
    const [axes, min, max] = [this.axes, [Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
    for (const point of points) {
      for (const [axis, direction] of axes.entries()) {
        const along = dot(direction, point);
        [min[axis], max[axis]] = [Math.min(min[axis], along), Math.max(max[axis], along)];
      }
    }
    if ([...min, ...max].every(Number.isFinite)) this.frame(min, max);
  }

  /** @param {boolean} flies */
  setFlying(flies) {
    if (flies !== this.flies) this.shift([0, 0, flies ? this.distance : -this.distance]);
    this.flies = flies;
  }

  /** @param {number[]} by Along its own axes. */
  shift(by) {
    const axes = this.axes;
    this.pivot = this.pivot.map((part, index) => part + dot(axes.map((axis) => axis[index]), by));
  }

  /**
   * @param {number} right Radians.
   * @param {number} down
   */
  turn(right, down) {
    this.yaw -= right;
    this.pitch = Math.min(Math.PI / 2, Math.max(-Math.PI / 2, this.pitch + down));
  }

  /**
   * Half the height of what an orbit shows.
   * @param {number} aspect
   */
  halfHeight(aspect) {
    return Math.max(this.extent[0] / aspect, this.extent[1]) / (2 * FILL * this.zoom);
  }

  /** From the scene into the camera's space. */
  view() {
    const axes = this.axes;
    return Float32Array.from([0, 1, 2].flatMap((part) => [...axes.map((axis) => axis[part]), 0]).concat(axes.map((axis) => -dot(axis, this.pivot)), 1));
  }

  /** @param {number} aspect */
  projection(aspect) {
    const [half, near] = [this.halfHeight(aspect), this.size / 5000];
    return this.flies
      ? Float32Array.of(1 / LENS / aspect, 0, 0, 0, 0, 1 / LENS, 0, 0, 0, 0, -0.999999, -1, 0, 0, -2 * near, 0)
      : Float32Array.of(1 / half / aspect, 0, 0, 0, 0, 1 / half, 0, 0, 0, 0, -0.05 / this.size, 0, 0, 0, 0, 1);
  }
}
