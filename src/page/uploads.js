// A model's buffers and textures on the graphics card, each put there once.

import { WIDTHS } from "./glb.js";
import { ATTRIBUTES } from "./shaders.js";

/** @import { Glb, Primitive } from "./glb.js" */
/** @import { Pose } from "./pose.js" */

export class Uploads {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Glb} glb
   */
  constructor(gl, glb) {
    this.gl = gl;
    this.glb = glb;
    /** @type {Map<string, WebGLBuffer>} */
    this.buffers = new Map();
    /** @type {Map<Primitive, WebGLVertexArrayObject>} */
    this.arrays = new Map();
    /** @type {Map<Primitive, string>} The morph weights that a primitive's buffers hold. */
    this.morphs = new Map();
    /** @type {Map<number | undefined, WebGLTexture>} */
    this.textures = new Map();
    this.white = this.newTexture();
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, Uint8Array.of(255, 255, 255, 255));
    this.joints = this.newTexture();
  }

  newTexture() {
    const { gl } = this;
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    return texture;
  }

  async loadTextures() {
    const { gl, glb } = this;
    const maps = glb.json.materials.flatMap((one) => [one.pbrMetallicRoughness.baseColorTexture, one.emissiveTexture]);
    for (const index of new Set(maps.flatMap((map) => (map ? [map.index] : [])))) {
      const picture = await glb.picture(index);
      if (!picture) continue;
      const { wrapS = gl.REPEAT, wrapT = gl.REPEAT } = glb.json.samplers[glb.json.textures[index].sampler];
      this.textures.set(index, this.newTexture());
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.SRGB8_ALPHA8, gl.RGBA, gl.UNSIGNED_BYTE, picture);
      picture.close();
      gl.generateMipmap(gl.TEXTURE_2D);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, wrapS);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, wrapT);
    }
  }

  /** @param {Float32Array} matrices They lie 256 to a row. */
  setJoints(matrices) {
    const { gl } = this;
    const rows = Math.ceil(matrices.length / 4096);
    const whole = new Float32Array(rows * 4096);
    whole.set(matrices);
    gl.activeTexture(gl.TEXTURE2);
    gl.bindTexture(gl.TEXTURE_2D, this.joints);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, 1024, rows, 0, gl.RGBA, gl.FLOAT, whole);
  }

  /**
   * @param {number} target
   * @param {string} name
   * @param {() => ArrayBufferView} fill
   */
  bindBuffer(target, name, fill) {
    const known = this.buffers.get(name);
    const buffer = known ?? this.gl.createBuffer();
    this.buffers.set(name, buffer);
    this.gl.bindBuffer(target, buffer);
    if (!known) this.gl.bufferData(target, fill(), this.gl.STATIC_DRAW);
  }

  /**
   * Makes a primitive's vertices those that are drawn next, morphed as on its node.
   * @param {Pose} pose
   * @param {number} node
   * @param {Primitive} primitive
   */
  bindVertices(pose, node, primitive) {
    const { gl, glb } = this;
    const known = this.arrays.get(primitive);
    const array = known ?? gl.createVertexArray();
    this.arrays.set(primitive, array);
    gl.bindVertexArray(array);
    const weights = primitive.targets ? pose.weights[node].join() : "";
    if (known && this.morphs.get(primitive) === weights) return;
    this.morphs.set(primitive, weights);
    for (const [location, name] of ATTRIBUTES.entries()) {
      const index = primitive.attributes[name];
      if (index === undefined) continue;
      const { type, componentType, normalized = false } = glb.json.accessors[index];
      if (primitive.targets && (name === "POSITION" || name === "NORMAL")) {
        this.bindBuffer(gl.ARRAY_BUFFER, `${name} of ${glb.json.nodes[node].mesh} ${index} ${primitive.indices}`, () => glb.column(index));
        gl.bufferData(gl.ARRAY_BUFFER, pose.morphed(node, primitive, name), gl.DYNAMIC_DRAW);
      } else {
        this.bindBuffer(gl.ARRAY_BUFFER, `vertices ${index}`, () => glb.column(index));
      }
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, WIDTHS[type], componentType, normalized, 0, 0);
    }
  }

  /**
   * Draws the bound primitive, or the edges of its triangles.
   * @param {Primitive} primitive
   * @param {boolean} asEdges
   */
  drawElements({ indices, mode = 4 }, asEdges) {
    const { gl, glb } = this;
    const { count, componentType } = glb.json.accessors[indices];
    const corners = glb.column(indices);
    const edges = () => Uint32Array.from({ length: count * 2 }, (_, end) => corners[Math.floor(end / 6) * 3 + [0, 1, 1, 2, 2, 0][end % 6]]);
    this.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, `${asEdges ? "edges" : "faces"} ${indices}`, asEdges ? edges : () => corners);
    if (asEdges) gl.drawElements(gl.LINES, count * 2, gl.UNSIGNED_INT, 0);
    else gl.drawElements(mode, count, componentType, 0);
  }

  /** @param {Float32Array} ends */
  drawLines(ends) {
    const { gl } = this;
    gl.bindVertexArray(null);
    this.bindBuffer(gl.ARRAY_BUFFER, "lines", () => ends);
    gl.bufferData(gl.ARRAY_BUFFER, ends, gl.DYNAMIC_DRAW);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    for (const mode of [gl.LINES, gl.POINTS]) gl.drawArrays(mode, 0, ends.length / 3);
    gl.disableVertexAttribArray(0);
  }
}
