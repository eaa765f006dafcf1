// The viewer: the list, filled as the server finds assets, and the asset that the address names.

import { byId, isTaken } from "./dom.js";
import { List } from "./list.js";
import { showAsset } from "./panel.js";
import { addressWith, currentRoute } from "./route.js";
import { addressOf, ask } from "./server.js";

/** @import { Asset } from "./assets.js" */
/** @import { Row } from "./server.js" */

const POLL_MILLISECONDS = 150;

/**
 * @param {Row} row
 * @returns {Asset}
 */
function assetOfRow(row) {
  const hasPicture = ["model", "level", "clip", "image"].includes(row.kind);
  return {
    ...row,
    get link() {
      return addressWith({ asset: row.path });
    },
    text: [row.path, row.name, row.label, row.format].join("\n").toLowerCase(),
    thumbnail: hasPicture ? addressOf("thumbnail", { path: row.path }) : undefined,
  };
}

async function fillList() {
  /** @type {List | undefined} */
  let list;
  for (let isWhole = false; !isWhole; ) {
    const answer = await ask(addressOf("index", { from: String(list?.assets.length ?? 0) }));
    /** @type {{ title: string, rows: Row[], is_whole: boolean }} */
    const index = await answer.json();
    list ??= new List(index.title);
    isWhole = index.is_whole;
    list.add(index.rows.map(assetOfRow), isWhole);
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
}

let open = { path: "", end: new AbortController() };

function followAsset() {
  const { asset } = currentRoute();
  if (asset === open.path) return;
  const last = open.path;
  open.end.abort();
  open = { path: asset, end: new AbortController() };
  // The list keeps its place under the asset.
  byId("list").style.visibility = asset ? "hidden" : "";
  byId("asset").hidden = !asset;
  byId("asset").replaceChildren();
  if (asset) void showAsset(byId("asset"), asset, open.end.signal);
  else if (document.activeElement === document.body || document.activeElement === byId("asset")) {
    ([...byId("cards").querySelectorAll("a")].find((link) => link.title === last) ?? byId("list")).focus();
  }
}

addEventListener("hashchange", followAsset);
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && open.path && !isTaken(event)) location.hash = addressWith({ asset: "" });
});
followAsset();
fillList().catch((/** @type {Error} */ error) => (byId("count").textContent = error.message));
