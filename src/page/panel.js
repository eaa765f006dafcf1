// One asset: itself on a stage, and beside it what is known of it.

import { facts } from "./assets.js";
import { counted, folded, make } from "./dom.js";
import { showImage, showSound, showText } from "./media.js";
import { showModel } from "./player.js";
import { addressWith } from "./route.js";
import { addressOf, ask } from "./server.js";

/** @import { About } from "./server.js" */

/**
 * @param {string} path
 * @param {About} about
 */
function details(path, about) {
  const { found, missing, warnings } = about;
  const command = about.outputs.find((output) => output.command)?.command;
  const save = about.outputs.map(({ word, title }) =>
    make("a", { className: "button", download: "", href: addressOf("file", { path, as: word }) }, `Save ${title}`),
  );
  const copy = () => navigator.clipboard.writeText(command ?? "");
  return [
    make("p", {}, about.label, about.label && make("br"), about.title),
    make("p", {}, facts(about.summary).join(", ")),
    make("div", { className: "row" }, ...save),
    command && make("code", {}, command),
    command && make("button", { onclick: copy }, "Copy the command"),
    folded(`${counted(found.length, "companion")} found`, found, String),
    folded(`${counted(missing.length, "companion")} missing`, missing, String),
    folded(counted(warnings.length, "warning"), warnings, (warning) => make("span", { className: "warning" }, warning)),
  ];
}

/**
 * @param {HTMLElement} holder
 * @param {string} path
 * @param {AbortSignal} end Fires when another asset is shown.
 */
export async function showAsset(holder, path, end) {
  const name = make("h2", {}, path.slice(path.lastIndexOf("/") + 1));
  const back = make("a", { href: addressWith({ asset: "" }) }, "← Back to the list (Esc)");
  const side = make("aside", {}, make("p", {}, back), name, make("p", { className: "quiet" }, path));
  const stage = make("div", { className: "stage", ariaBusy: "true" }, make("p", { role: "status" }, "Converting…"));
  holder.append(stage, side);
  holder.focus();
  try {
    /** @type {About} */
    const about = await (await ask(addressOf("about", { path }), end)).json();
    name.textContent = about.name;
    for (const part of details(path, about)) if (part) side.append(part);
    if (about.failure) throw new Error([about.failure, about.hint].filter(Boolean).join(". "));
    const file = await (await ask(addressOf("file", { path, as: about.shown }), end)).blob();
    if (about.framing) await showModel(stage, side, file, about.framing, about.kind === "level", end);
    else if (about.kind === "image") await showImage(stage, file, end);
    else if (about.kind === "sound") showSound(stage, file, end);
    else await showText(stage, file);
  } catch (error) {
    stage.replaceChildren(make("p", { className: "failure", role: "alert" }, error instanceof Error ? error.message : String(error)));
  }
  stage.ariaBusy = "false";
}
