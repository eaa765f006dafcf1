// A scene at one moment: where its nodes are, and how its meshes are morphed and skinned.

import { apply, between, compose, multiply } from "./math.js";

/** @import { Clip, Glb, Primitive } from "./glb.js" */
/** @import { Numbers } from "./math.js" */

/**
 * @param {Glb} glb
 * @param {Clip} clip
 */
export function durationOf(glb, clip) {
  return clip.samplers.reduce((end, { input }) => Math.max(end, glb.json.accessors[input].max?.[0] ?? 0), 0);
}

export class Pose {
  /**
   * @param {Glb} glb
   * @param {Clip | undefined} clip
   * @param {number} time
   * @param {Map<string, number>} sliders Weights by the morph's name, which go before the clip's.
   */
  constructor(glb, clip, time, sliders) {
    this.glb = glb;
    const { nodes, meshes, scenes } = glb.json;
    /** @type {Record<"translation" | "rotation" | "scale" | "weights", Numbers>[]} */
    const locals = nodes.map(({ translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1], mesh = -1 }) => {
      return { translation, rotation, scale, weights: meshes[mesh]?.weights ?? [] };
    });
    for (const { sampler, target } of clip?.channels ?? []) {
      if (clip) locals[target.node][target.path] = this.sample(clip.samplers[sampler], time, target.path === "rotation");
    }
    this.weights = nodes.map(({ mesh = -1 }, node) =>
      Array.from(locals[node].weights, (weight, target) => sliders.get(meshes[mesh].extras?.targetNames?.[target] ?? "") ?? weight),
    );
    /** @type {Float32Array[]} */
    this.world = [];
    /** @type {[number, Float32Array | null][]} */
    const waiting = scenes[0].nodes.map((node) => [node, null]);
    for (const [node, above] of waiting) {
      const local = compose(locals[node].translation, locals[node].rotation, locals[node].scale);
      this.world[node] = above ? multiply(above, local) : local;
      for (const child of nodes[node].children ?? []) waiting.push([child, this.world[node]]);
    }
  }

  /**
   * @param {{ input: number, output: number }} sampler
   * @param {number} time
   * @param {boolean} isTurn
   */
  sample({ input, output }, time, isTurn) {
    const [times, values] = [this.glb.column(input), this.glb.column(output)];
    const width = values.length / times.length;
    let [low, high] = [0, times.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle;
    }
    const share = high > low ? Math.min(1, Math.max(0, (time - times[low]) / (times[high] - times[low]))) : 0;
    const [from, to] = [low, high].map((key) => values.subarray(key * width, (key + 1) * width));
    return between(from, to, share, isTurn);
  }

  /**
   * The matrices of a skin's joints, one after another.
   * @param {number} skin
   */
  joints(skin) {
    const { joints, inverseBindMatrices } = this.glb.json.skins[skin];
    const binds = this.glb.column(inverseBindMatrices);
    const all = new Float32Array(joints.length * 16);
    for (const [number, node] of joints.entries()) {
      multiply(this.world[node], binds.subarray(number * 16, number * 16 + 16), all.subarray(number * 16));
    }
    return all;
  }

  /**
   * @param {number} node
   * @param {Primitive} primitive
   * @param {"POSITION" | "NORMAL"} name
   */
  morphed(node, primitive, name) {
    const values = Float32Array.from(this.glb.column(primitive.attributes[name]));
    for (const [target, weight] of this.weights[node].entries()) {
      const shifts = weight ? primitive.targets?.[target][name] : undefined;
      if (shifts !== undefined) this.glb.column(shifts).forEach((shift, index) => (values[index] += shift * weight));
    }
    return values;
  }

  /**
   * Every vertex where it is drawn; for a scene without meshes, every node.
   * @returns {Generator<number[]>}
   */
  *points() {
    const { nodes, meshes } = this.glb.json;
    for (const [node, { mesh = -1, skin }] of nodes.entries()) {
      if (!meshes.length) yield apply(this.world[node], [0, 0, 0]);
      const joints = skin === undefined ? null : this.joints(skin);
      for (const primitive of meshes[mesh]?.primitives ?? []) {
        const positions = this.morphed(node, primitive, "POSITION");
        for (let vertex = 0; vertex * 3 < positions.length; vertex++) {
          yield apply(joints ? this.blend(joints, primitive, vertex) : this.world[node], positions.subarray(vertex * 3));
        }
      }
    }
  }

  /**
   * @param {Float32Array} joints
   * @param {Primitive} primitive
   * @param {number} vertex
   */
  blend(joints, { attributes }, vertex) {
    const sum = new Float32Array(16);
    for (let set = 0; `JOINTS_${set}` in attributes; set++) {
      const [numbers, weights] = ["JOINTS", "WEIGHTS"].map((name) => this.glb.column(attributes[`${name}_${set}`]));
      for (let slot = vertex * 4; slot < vertex * 4 + 4; slot++) {
        for (let part = 0; part < 16; part++) sum[part] += joints[numbers[slot] * 16 + part] * weights[slot];
      }
    }
    // Weights are whole numbers of any width, and their total ends up in the last part.
    return sum.map((part) => part / sum[15]);
  }

  /** The two ends of each bone: of the skins' joints or, without a skin, of all nodes. */
  bones() {
    const { nodes, skins } = this.glb.json;
    const joints = new Set(skins.length ? skins.flatMap((skin) => skin.joints) : nodes.keys());
    const ends = [...joints].flatMap((node) => (nodes[node].children ?? []).filter((child) => joints.has(child)).flatMap((child) => [node, child]));
    return Float32Array.from(ends.flatMap((node) => [...this.world[node].subarray(12, 15)]));
  }
}
