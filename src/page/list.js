// The list of assets with its tree, search and filters. The gallery and the viewer share it.

import { FILTERS, matching } from "./assets.js";
import { card } from "./cards.js";
import { byId, counted, isTaken, make } from "./dom.js";
import { addressWith, currentRoute } from "./route.js";
import { Branch } from "./tree.js";

/** @import { Asset } from "./assets.js" */

const CARDS_A_STEP = 48;

export class List {
  /** @param {string} title */
  constructor(title) {
    /** @type {Asset[]} */
    this.assets = [];
    /** @type {Asset[]} */
    this.matches = [];
    this.isWhole = false;
    /** The part of the address that the cards were made for. */
    this.shown = "";
    this.root = new Branch(title, "");
    this.cards = byId("cards");
    this.search = /** @type {HTMLInputElement} */ (byId("search"));
    // Cards are made as they scroll into reach, which keeps a list of any length quick.
    const reach = { root: byId("list"), rootMargin: "600px" };
    this.watcher = new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && this.addCards(), reach);
    byId("title").textContent = document.title = title;
    byId("tree").append(make("ul", {}, this.root.show("", true)));
    this.buttons = Object.keys(FILTERS).map((kind) => {
      const onclick = () => (location.hash = addressWith({ kind: kind === "All" ? "" : kind, asset: "" }));
      return byId("filters").appendChild(make("button", { value: kind, onclick }));
    });
    this.search.oninput = () => {
      const address = addressWith({ search: this.search.value, asset: "" });
      if (currentRoute().search && !currentRoute().asset) location.replace(address);
      else location.hash = address;
    };
    addEventListener("hashchange", () => this.follow());
    addEventListener("keydown", (event) => this.onKey(event));
    this.follow();
  }

  /**
   * @param {Asset[]} assets
   * @param {boolean} isWhole No more will come.
   */
  add(assets, isWhole) {
    for (const asset of assets) {
      this.assets.push(asset);
      this.root.add(asset.path);
    }
    this.isWhole = isWhole;
    this.root.show(currentRoute().folder, false);
    const made = this.matches.slice(0, this.cards.childElementCount);
    this.match();
    // Cards that are being looked at stay, and those that would have come before them follow.
    const isInUse = byId("list").scrollTop > 0 || this.cards.contains(document.activeElement);
    const kept = isInUse ? made : made.slice(0, Math.max(0, [...made, null].findIndex((asset, index) => asset !== this.matches[index])));
    const known = new Set(kept);
    this.matches = [...kept, ...this.matches.filter((asset) => !known.has(asset))];
    while (this.cards.childElementCount > kept.length) this.cards.lastElementChild?.remove();
    if (kept.length < CARDS_A_STEP) this.addCards();
    else this.watchEnd();
  }

  follow() {
    const { folder, search, kind } = currentRoute();
    const shown = JSON.stringify([folder, search, kind]);
    if (shown === this.shown) return;
    this.shown = shown;
    if (this.search.value !== search) this.search.value = search;
    this.root.show(folder, true);
    this.match();
    this.cards.replaceChildren();
    byId("list").scrollTop = 0;
    this.addCards();
  }

  match() {
    const { folder, search, kind } = currentRoute();
    const chosen = Object.hasOwn(FILTERS, kind) ? kind : "All";
    const found = matching(this.assets, folder, search);
    for (const button of this.buttons) {
      const count = found.filter(FILTERS[button.value]).length;
      button.textContent = `${button.value} ${count.toLocaleString("en")}`;
      button.ariaPressed = String(button.value === chosen);
      button.hidden = !count && button.value !== chosen && button.value !== "All";
    }
    this.matches = found.filter(FILTERS[chosen]);
    this.cards.ariaBusy = String(!this.isWhole);
    const total = counted(this.assets.length, "asset");
    byId("count").textContent = `${this.matches.length.toLocaleString("en")} of ${total}${this.isWhole ? "" : " so far"}`;
  }

  addCards() {
    const done = this.cards.childElementCount;
    this.cards.append(...this.matches.slice(done, done + CARDS_A_STEP).map(card));
    this.watchEnd();
  }

  watchEnd() {
    this.watcher.disconnect();
    if (this.cards.childElementCount < this.matches.length) this.watcher.observe(byId("more"));
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const here = document.activeElement?.parentElement;
    const columns = getComputedStyle(this.cards).gridTemplateColumns.split(" ").length;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    /** @type {HTMLElement | null | undefined} */
    let next;
    if (event.target === this.search && ["ArrowDown", "Enter"].includes(event.key)) next = this.cards.querySelector("a");
    else if (isTaken(event)) return;
    else if (event.key === "/") next = this.search;
    else if (step && here?.parentElement === this.cards && event.target instanceof HTMLAnchorElement) {
      next = this.cards.children[[...this.cards.children].indexOf(here) + step]?.querySelector("a");
    }
    if (next) event.preventDefault();
    next?.focus();
  }
}
