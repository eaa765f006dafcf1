// The gallery that a batch writes. Its data is in the page, and its links lead to the files beside it.

import { fileName } from "./assets.js";
import { byId } from "./dom.js";
import { List } from "./list.js";

/** @import { Asset, Kind, Summary } from "./assets.js" */

/**
 * An input of the report.
 * @typedef {object} Input
 * @property {string} input
 * @property {Kind} shows
 * @property {string[]} outputs
 * @property {string[]} warnings
 * @property {string} [format]
 * @property {string} [label]
 * @property {string} [reason]
 * @property {string} [thumbnail]
 * @property {string} [shown_on]
 * @property {Summary} [summary]
 */

/** @param {string} path */
function beside(path) {
  return { name: fileName(path), link: `./${path.split("/").map(encodeURIComponent).join("/")}` };
}

/**
 * @param {Input} row
 * @returns {Asset}
 */
function assetOfInput(row) {
  const [first = { name: fileName(row.input), link: "#" }, ...others] = row.outputs.map(beside);
  const clipNames = row.summary?.kind === "model" ? row.summary.clips : [];
  return {
    ...first,
    path: row.outputs[0] ?? row.input,
    kind: row.shows,
    text: [row.input, row.label, row.format, ...row.outputs, ...clipNames].join("\n").toLowerCase(),
    label: row.label,
    thumbnail: row.thumbnail && beside(row.thumbnail).link,
    sound: row.shows === "sound" ? first.link : undefined,
    summary: row.summary,
    failure: row.shows === "failed" ? row.reason : undefined,
    warnings: row.warnings,
    others,
  };
}

/** @type {{ title: string, assets: Input[] }} */
const gallery = JSON.parse(byId("data").textContent ?? "");
const models = new Map(gallery.assets.filter((row) => !row.shown_on).map((row) => [row.input, assetOfInput(row)]));
const cards = [];
for (const row of gallery.assets) {
  const asset = row.shown_on ? assetOfInput(row) : (models.get(row.input) ?? assetOfInput(row));
  const model = models.get(row.shown_on ?? "");
  if (model) {
    (model.clips ??= []).push(asset);
    model.warnings?.push(...row.warnings.map((warning) => `${asset.name}: ${warning}`));
    model.text += `\n${asset.text}`;
  } else {
    cards.push(asset.path === (row.outputs[0] ?? row.input) ? asset : assetOfInput(row));
  }
}
new List(gallery.title).add(cards, true);
