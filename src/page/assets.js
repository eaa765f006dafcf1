// What the list knows of an asset, and which assets a view of the list shows.

import { counted } from "./dom.js";

/**
 * @typedef {"model" | "level" | "clip" | "image" | "sound" | "data" | "failed"} Kind
 *
 * @typedef {{ kind: "model", triangles: number, bones: number, textures: number, morph_targets: number, clips: string[] }
 *   | { kind: "image", width: number, height: number }
 *   | { kind: "sound", channels: number, rate: number, bits: number, seconds: number }} Summary
 *
 * @typedef {{ name: string, link: string }} Link
 *
 * @typedef {object} Asset
 * @property {string} path From the input, through archives.
 * @property {string} name
 * @property {Kind} kind
 * @property {string} link Where its card leads.
 * @property {string} text All that a search looks through, in lower case.
 * @property {string} [label] What the game calls it.
 * @property {string} [thumbnail]
 * @property {string} [sound]
 * @property {Summary} [summary]
 * @property {string} [failure]
 * @property {string[]} [warnings]
 * @property {Link[]} [others] Further files that were made of it.
 * @property {Link[]} [clips] The clip files that are shown on it.
 */

/** @type {Record<string, (asset: Asset) => boolean>} */
export const FILTERS = {
  All: () => true,
  Models: (asset) => asset.kind === "model",
  Levels: (asset) => asset.kind === "level",
  Animated: (asset) => Boolean(asset.clips?.length || (asset.summary?.kind === "model" && asset.summary.clips.length)),
  Clips: (asset) => asset.kind === "clip",
  Textures: (asset) => asset.kind === "image",
  Sounds: (asset) => asset.kind === "sound",
  Data: (asset) => asset.kind === "data",
  Warnings: (asset) => Boolean(asset.warnings?.length),
  Failures: (asset) => asset.kind === "failed",
};

/** @type {Kind[]} */
const ORDER = ["level", "model", "image", "clip", "sound", "data", "failed"];

/**
 * Those in a folder, at any depth, that have all the words.
 * @param {Asset[]} assets
 * @param {string} folder
 * @param {string} search
 */
export function matching(assets, folder, search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const inside = assets.filter((asset) => !folder || asset.path === folder || asset.path.startsWith(`${folder}/`));
  const found = inside.filter((asset) => words.every((word) => asset.text.includes(word)));
  return ORDER.flatMap((kind) => found.filter((asset) => asset.kind === kind));
}

/** @param {string} path */
export function fileName(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

/**
 * The most telling first.
 * @param {Summary | undefined} summary
 * @returns {string[]}
 */
export function facts(summary) {
  switch (summary?.kind) {
    case "model": {
      const { triangles, clips, bones, textures, morph_targets: morphs } = summary;
      const more = Object.entries({ clip: clips.length, bone: bones, texture: textures, "morph target": morphs });
      return [counted(triangles, "triangle"), ...more.filter(([, count]) => count).map(([noun, count]) => counted(count, noun))];
    }
    case "image":
      return [`${summary.width} × ${summary.height}`];
    case "sound":
      return [`${summary.seconds.toFixed(2)} s`, `${summary.rate} Hz`, `${summary.bits} bits`, counted(summary.channels, "channel")];
    default:
      return [];
  }
}
