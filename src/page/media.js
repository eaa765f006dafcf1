// Textures, sounds and texts on the stage.

import { make, toggle } from "./dom.js";

/** A browser is slow to lay out more. */
const LONGEST_TEXT = 1 << 20;

/**
 * @param {Blob} file
 * @param {AbortSignal} end
 */
function lend(file, end) {
  const address = URL.createObjectURL(file);
  end.addEventListener("abort", () => URL.revokeObjectURL(address));
  return address;
}

/**
 * @param {HTMLElement} stage
 * @param {Blob} file
 * @param {AbortSignal} end
 */
export async function showImage(stage, file, end) {
  const image = make("img", { className: "checkered", alt: "The texture", src: lend(file, end) });
  await image.decode();
  const zoom = make("select", { ariaLabel: "Zoom" });
  zoom.append(...[0.25, 0.5, 1, 2, 4, 8].map((factor) => new Option(`${factor * 100}%`, String(factor), false, factor === 1)));
  zoom.onchange = () => {
    image.width = image.naturalWidth * Number(zoom.value);
    image.style.imageRendering = Number(zoom.value) > 1 ? "pixelated" : "";
  };
  const alpha = toggle("Alpha only", false, (isOn) => {
    image.classList.toggle("checkered", !isOn);
    image.style.filter = isOn ? "brightness(0) invert(1)" : "";
    scroll.style.background = isOn ? "black" : "";
  });
  const scroll = make("div", { className: "scroll", tabIndex: 0 }, image);
  stage.replaceChildren(scroll, make("div", { className: "row" }, zoom, alpha));
}

/**
 * @param {HTMLElement} stage
 * @param {Blob} file
 * @param {AbortSignal} end
 */
export function showSound(stage, file, end) {
  const player = make("audio", { controls: true, src: lend(file, end) });
  player.onerror = () => player.replaceWith(make("p", {}, "This browser cannot play it; save it instead."));
  stage.replaceChildren(player);
}

/**
 * @param {HTMLElement} stage
 * @param {Blob} file
 */
export async function showText(stage, file) {
  const rest = file.size > LONGEST_TEXT && make("div", { className: "row" }, "This is its start; save it to see all.");
  stage.replaceChildren(make("pre", { className: "scroll", tabIndex: 0 }, await file.slice(0, LONGEST_TEXT).text()));
  if (rest) stage.append(rest);
}
