// Drawing a posed scene with WebGL2.

import { apply, compose, isMirror } from "./math.js";
import { Screen } from "./screen.js";
import { SURFACE_SHADERS, link } from "./shaders.js";
import { Uploads } from "./uploads.js";

/** @import { Camera } from "./camera.js" */
/** @import { Glb, Material, Primitive } from "./glb.js" */
/** @import { Pose } from "./pose.js" */
/** @typedef {{ node: number, primitive: Primitive, material: Material }} Piece */

export class Renderer {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Glb} glb
   */
  constructor(canvas, glb) {
    // The picture is kept, so that the browser's "Save image" has it.
    const gl = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false, preserveDrawingBuffer: true });
    if (!gl) throw new Error("this browser has no WebGL2; the model can still be saved");
    this.gl = gl;
    this.glb = glb;
    this.screen = new Screen(gl);
    this.uploads = new Uploads(gl, glb);
    this.program = link(gl, SURFACE_SHADERS);
    /** @type {Map<string, WebGLUniformLocation | null>} */
    this.places = new Map();
    const { nodes, meshes, materials } = glb.json;
    /** @type {Piece[]} */
    this.pieces = nodes.flatMap(({ mesh = -1 }, node) =>
      (meshes[mesh]?.primitives ?? []).map((primitive) => ({ node, primitive, material: materials[primitive.material] })),
    );
    /** @type {number | undefined} The skin whose joints are on the card. */
    this.skin = undefined;
  }

  /** @param {string} name */
  uniform(name) {
    if (!this.places.has(name)) this.places.set(name, this.gl.getUniformLocation(this.program, name));
    return this.places.get(name) ?? null;
  }

  /**
   * @param {Pose} pose
   * @param {Camera} camera
   * @param {{ wireframe: boolean, skeleton: boolean }} extras
   */
  draw(pose, camera, { wireframe, skeleton }) {
    const { gl } = this;
    const view = camera.view();
    this.screen.begin();
    this.skin = undefined;
    gl.useProgram(this.program);
    gl.uniformMatrix4fv(this.uniform("view"), false, view);
    gl.uniformMatrix4fv(this.uniform("projection"), false, camera.projection(gl.drawingBufferWidth / gl.drawingBufferHeight));
    ["baseMap", "emissiveMap", "joints"].forEach((name, unit) => gl.uniform1i(this.uniform(name), unit));
    gl.vertexAttrib4f(3, 1, 1, 1, 1);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.polygonOffset(1, 1);
    this.enable(gl.POLYGON_OFFSET_FILL, wireframe);

    const blended = this.pieces.filter((piece) => piece.material.alphaMode === "BLEND").map((piece) => {
      const { min = [0, 0, 0], max = min } = this.glb.json.accessors[piece.primitive.attributes.POSITION];
      return { piece, depth: apply(view, apply(pose.world[piece.node], min.map((low, axis) => (low + max[axis]) / 2)))[2] };
    });
    const solid = this.pieces.filter((piece) => piece.material.alphaMode !== "BLEND");
    for (const piece of [...solid, ...blended.sort((a, b) => a.depth - b.depth).map((one) => one.piece)]) {
      this.wear(piece.material, (piece.primitive.mode ?? gl.TRIANGLES) === gl.TRIANGLES);
      this.place(pose, piece);
      this.uploads.drawElements(piece.primitive, false);
    }
    this.plain([0.01, 0.01, 0.01, 1]);
    for (const piece of wireframe ? this.pieces.filter(({ primitive }) => (primitive.mode ?? gl.TRIANGLES) === gl.TRIANGLES) : []) {
      this.place(pose, piece);
      this.uploads.drawElements(piece.primitive, true);
    }
    if (skeleton) {
      this.plain([1, 0.6, 0.13, 1]);
      gl.disable(gl.DEPTH_TEST);
      gl.uniform1i(this.uniform("weightSets"), 0);
      gl.uniformMatrix4fv(this.uniform("world"), false, compose([0, 0, 0], [0, 0, 0, 1], [1, 1, 1]));
      this.uploads.drawLines(pose.bones());
    }
    this.screen.end();
  }

  /**
   * @param {number} feature
   * @param {boolean} isOn
   */
  enable(feature, isOn) {
    if (isOn) this.gl.enable(feature);
    else this.gl.disable(feature);
  }

  /**
   * @param {Material} material
   * @param {boolean} hasFaces
   */
  wear(material, hasFaces) {
    const { gl, uploads } = this;
    const { pbrMetallicRoughness: colors, emissiveTexture, alphaMode, extensions = {} } = material;
    const strength = extensions.KHR_materials_emissive_strength?.emissiveStrength ?? 1;
    for (const [unit, map] of [colors.baseColorTexture, emissiveTexture].entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, uploads.textures.get(map?.index) ?? uploads.white);
    }
    const moved = (colors.baseColorTexture ?? emissiveTexture)?.extensions?.KHR_texture_transform ?? {};
    const { offset = [0, 0], rotation = 0, scale = [1, 1] } = moved;
    const [sin, cos] = [Math.sin(rotation), Math.cos(rotation)];
    gl.uniformMatrix3fv(this.uniform("uvTransform"), false, [cos * scale[0], -sin * scale[0], 0, sin * scale[1], cos * scale[1], 0, ...offset, 1]);
    gl.uniform4fv(this.uniform("baseColor"), colors.baseColorFactor);
    gl.uniform3fv(this.uniform("emissive"), material.emissiveFactor.map((part) => part * strength));
    gl.uniform1f(this.uniform("cutoff"), alphaMode === "MASK" ? (material.alphaCutoff ?? 0.5) : -1);
    gl.uniform1i(this.uniform("isLit"), Number(hasFaces && !extensions.KHR_materials_unlit));
    gl.uniform1i(this.uniform("isPlain"), 0);
    this.enable(gl.CULL_FACE, !material.doubleSided);
    this.enable(gl.BLEND, alphaMode === "BLEND");
    gl.depthMask(alphaMode !== "BLEND");
  }

  /** @param {number[]} color For lines over the model. */
  plain(color) {
    const { gl, uploads } = this;
    for (const unit of [gl.TEXTURE1, gl.TEXTURE0]) {
      gl.activeTexture(unit);
      gl.bindTexture(gl.TEXTURE_2D, uploads.white);
    }
    gl.uniform4fv(this.uniform("baseColor"), color);
    gl.uniform3f(this.uniform("emissive"), 0, 0, 0);
    gl.uniform1f(this.uniform("cutoff"), -1);
    gl.uniform1i(this.uniform("isLit"), 0);
    gl.uniform1i(this.uniform("isPlain"), 1);
    gl.disable(gl.BLEND);
  }

  /**
   * @param {Pose} pose
   * @param {Piece} piece
   */
  place(pose, { node, primitive }) {
    const { gl } = this;
    const { skin } = this.glb.json.nodes[node];
    if (skin !== undefined && skin !== this.skin) this.uploads.setJoints(pose.joints(skin));
    this.skin = skin ?? this.skin;
    gl.uniform1i(this.uniform("weightSets"), skin === undefined ? 0 : "JOINTS_1" in primitive.attributes ? 2 : 1);
    gl.uniformMatrix4fv(this.uniform("world"), false, pose.world[node]);
    gl.frontFace(skin === undefined && isMirror(pose.world[node]) ? gl.CW : gl.CCW);
    this.uploads.bindVertices(pose, node, primitive);
  }

  /** A browser allows only a few contexts at a time. */
  release() {
    this.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
