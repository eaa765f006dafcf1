// An asset's card: the picture and the name first, and all else folded away.

import { facts } from "./assets.js";
import { counted, folded, make } from "./dom.js";

/** @import { Asset, Link } from "./assets.js" */

/** @param {Asset} asset */
function picture(asset) {
  const word = { model: "Model", level: "Level", clip: "Clip", image: "Texture", sound: "Sound", data: "Data", failed: "Failed" }[asset.kind];
  if (!asset.thumbnail) return make("span", { className: "picture" }, word);
  const image = make("img", { loading: "lazy", fetchPriority: "low", alt: "", src: asset.thumbnail });
  image.onload = () => image.classList.toggle("small", Math.max(image.naturalWidth, image.naturalHeight) < 128);
  image.onerror = () => image.replaceWith("No picture");
  return make("span", { className: "picture" }, image);
}

/** @param {Link} file */
function fileLink(file) {
  return make("a", { href: file.link }, file.name);
}

/** @param {Asset} asset */
export function card(asset) {
  const { warnings = [], clips = [], others = [] } = asset;
  const badge = folded(`⚠ ${warnings.length}`, warnings, (warning) => make("span", { className: "warning" }, warning));
  badge?.classList.add("badge");
  badge?.firstElementChild?.setAttribute("aria-label", counted(warnings.length, "warning"));
  const line = [asset.label, ...facts(asset.summary).slice(0, 2)].filter(Boolean).join(", ");
  return make(
    "article",
    { className: asset.kind },
    make("a", { href: asset.link, title: asset.path }, picture(asset), make("span", { className: "name" }, asset.name)),
    make("div", { className: "quiet" }, line || asset.path.split("/").slice(-3, -1).join("/")),
    Boolean(asset.sound) && make("audio", { controls: true, preload: "none", src: asset.sound }),
    Boolean(asset.failure) && make("div", { className: "failure" }, asset.failure),
    ...others.map((file) => make("div", {}, fileLink(file))),
    folded(counted(clips.length, "clip file"), clips, fileLink),
    badge,
  );
}
