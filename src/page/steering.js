// Mouse, touch and keys move the camera.

import { isTaken } from "./dom.js";

/** @import { Camera } from "./camera.js" */

const RADIANS_A_PIXEL = 0.006;
/** @type {Record<string, number[]>} */
const MOVES = { KeyA: [-1, 0, 0], KeyD: [1, 0, 0], KeyQ: [0, -1, 0], KeyE: [0, 1, 0], KeyW: [0, 0, -1], KeyS: [0, 0, 1] };
/** @type {Record<string, number[]>} */
const TURNS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const STEERING_HELP =
  "Drag or arrows: turn. Right drag or A D Q E: shift. Wheel or W S: zoom, or fly ahead. Shift: faster. Space: play. F: fit.";

export class Steering {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Camera} camera
   * @param {() => void} redraw
   */
  constructor(canvas, camera, redraw) {
    this.camera = camera;
    /** @type {Set<string>} */
    this.held = new Set();
    this.isFast = false;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = ({ buttons, movementX: x, movementY: y, shiftKey }) => {
      const pixel = (2 * camera.halfHeight(canvas.clientWidth / canvas.clientHeight)) / canvas.clientHeight;
      if (buttons === 1 && !shiftKey) camera.turn(x * RADIANS_A_PIXEL, y * RADIANS_A_PIXEL);
      else if (buttons) camera.shift([-x * pixel, y * pixel, 0]);
      if (buttons) redraw();
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.move([0, 0, Math.sign(event.deltaY) * 0.12]);
      redraw();
    };
    canvas.onkeydown = (event) => {
      this.isFast = event.shiftKey;
      if (isTaken(event) || !(event.code in MOVES || event.code in TURNS)) return;
      event.preventDefault();
      // A tap may be over before the next frame.
      if (!this.held.has(event.code)) this.act(event.code, 0.03);
      this.held.add(event.code);
      redraw();
    };
    canvas.onkeyup = (event) => {
      this.isFast = event.shiftKey;
      this.held.delete(event.code);
    };
    canvas.onblur = () => this.held.clear();
  }

  /** @param {number[]} by In shares of the subject's size. */
  move([right, up, back]) {
    const { camera } = this;
    const step = camera.size * (camera.flies ? 0.12 : 0.5 / camera.zoom);
    camera.shift([right * step, up * step, camera.flies ? back * step : 0]);
    if (!camera.flies) camera.zoom = Math.min(1e4, Math.max(0.02, camera.zoom * Math.exp(-back * 1.5)));
  }

  /**
   * @param {string} key
   * @param {number} seconds
   */
  act(key, seconds) {
    const amount = seconds * (this.isFast ? 4 : 1);
    if (key in MOVES) this.move(MOVES[key].map((part) => part * amount));
    else this.camera.turn(TURNS[key][0] * amount * 1.5, TURNS[key][1] * amount * 1.5);
  }

  /**
   * Carries out the keys that are down, and says whether any is.
   * @param {number} seconds
   */
  advance(seconds) {
    for (const key of this.held) this.act(key, seconds);
    return this.held.size > 0;
  }
}
