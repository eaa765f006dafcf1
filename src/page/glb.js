// Reading a GLB. It knows only what riptool writes: one scene, packed accessors, linear keys, embedded images.

/**
 * @typedef {{ index: number, extensions?: { KHR_texture_transform?: { offset?: number[], rotation?: number, scale?: number[] } } }} MapInfo
 * @typedef {{ pbrMetallicRoughness: { baseColorFactor: number[], baseColorTexture?: MapInfo }, emissiveFactor: number[],
 *   emissiveTexture?: MapInfo, alphaMode: string, alphaCutoff?: number, doubleSided: boolean,
 *   extensions?: { KHR_materials_unlit?: object, KHR_materials_emissive_strength?: { emissiveStrength: number } } }} Material
 * @typedef {{ attributes: Record<string, number>, indices: number, material: number, mode?: number,
 *   targets?: Record<string, number>[] }} Primitive
 * @typedef {{ primitives: Primitive[], weights?: number[], extras?: { targetNames?: string[] } }} Mesh
 * @typedef {{ translation?: number[], rotation?: number[], scale?: number[], children?: number[], mesh?: number, skin?: number }} SceneNode
 * @typedef {{ name?: string, channels: { sampler: number, target: { node: number, path: "translation" | "rotation" | "scale" | "weights" } }[],
 *   samplers: { input: number, output: number }[] }} Clip
 * @typedef {{ bufferView?: number, byteOffset?: number }} Stored
 * @typedef {Stored & { componentType: number, count: number, type: string, normalized?: boolean, min?: number[], max?: number[],
 *   sparse?: { count: number, indices: Stored & { componentType: number }, values: Stored } }} Accessor
 *
 * @typedef {object} Gltf
 * @property {{ nodes: number[] }[]} scenes
 * @property {SceneNode[]} nodes
 * @property {Mesh[]} meshes
 * @property {Material[]} materials
 * @property {{ joints: number[], inverseBindMatrices: number }[]} skins
 * @property {Clip[]} animations
 * @property {Accessor[]} accessors
 * @property {{ byteOffset?: number, byteLength: number }[]} bufferViews
 * @property {{ source: number, sampler: number }[]} textures
 * @property {{ wrapS?: number, wrapT?: number }[]} samplers
 * @property {{ bufferView: number, mimeType: string }[]} images
 *
 * @typedef {Uint8Array | Uint16Array | Uint32Array | Float32Array} Column
 */

/** @type {Record<number, new (buffer: ArrayBuffer, offset: number, length: number) => Column>} */
const COMPONENTS = { 5121: Uint8Array, 5123: Uint16Array, 5125: Uint32Array, 5126: Float32Array };
/** @type {Record<string, number>} */
export const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

export class Glb {
  /** @param {ArrayBuffer} bytes */
  constructor(bytes) {
    const length = new DataView(bytes).getUint32(12, true);
    const written = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 20, length)));
    /** @type {Gltf} */
    this.json = { meshes: [], materials: [], skins: [], animations: [], textures: [], ...written };
    this.bytes = bytes;
    this.start = 28 + length;
    /** @type {Map<number, Column>} */
    this.columns = new Map();
  }

  /**
   * @param {Stored} stored
   * @param {number} type
   * @param {number} count
   */
  numbers({ bufferView = 0, byteOffset = 0 }, type, count) {
    return new COMPONENTS[type](this.bytes, this.start + (this.json.bufferViews[bufferView].byteOffset ?? 0) + byteOffset, count);
  }

  /**
   * An accessor's numbers as they are stored. A sparse one is zero elsewhere.
   * @param {number} index
   */
  column(index) {
    let column = this.columns.get(index);
    if (column) return column;
    const accessor = this.json.accessors[index];
    const { sparse, componentType, count } = accessor;
    const width = WIDTHS[accessor.type];
    column = sparse ? new COMPONENTS[componentType](new ArrayBuffer(4 * count * width), 0, count * width) : this.numbers(accessor, componentType, count * width);
    if (sparse) {
      const values = this.numbers(sparse.values, componentType, sparse.count * width);
      for (const [row, place] of this.numbers(sparse.indices, sparse.indices.componentType, sparse.count).entries()) {
        column.set(values.subarray(row * width, (row + 1) * width), place * width);
      }
    }
    this.columns.set(index, column);
    return column;
  }

  /**
   * Null for one that the browser cannot decode.
   * @param {number} texture
   */
  picture(texture) {
    const { bufferView, mimeType } = this.json.images[this.json.textures[texture].source];
    const { byteOffset = 0, byteLength } = this.json.bufferViews[bufferView];
    const file = new Blob([new Uint8Array(this.bytes, this.start + byteOffset, byteLength)], { type: mimeType });
    return createImageBitmap(file, { premultiplyAlpha: "none", colorSpaceConversion: "none" }).catch(() => null);
  }
}
