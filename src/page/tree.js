// The folder tree. It runs through archives, and a branch is made when it is opened.

import { make } from "./dom.js";

export class Branch {
  /**
   * @param {string} name
   * @param {string} path
   */
  constructor(name, path) {
    this.name = name;
    this.path = path;
    this.count = 0;
    /** @type {Map<string, Branch>} */
    this.branches = new Map();
    /** @type {ReturnType<Branch["makeParts"]> | null} */
    this.parts = null;
  }

  /** @param {string} path That of an asset. */
  add(path) {
    /** @type {Branch} */
    let branch = this;
    this.count += 1;
    for (const name of path.split("/").slice(0, -1)) {
      const next = branch.branches.get(name) ?? new Branch(name, branch.path ? `${branch.path}/${name}` : name);
      branch.branches.set(name, next);
      next.count += 1;
      branch = next;
    }
  }

  makeParts() {
    const list = make("ul", { hidden: true });
    const opener = make("button", { ariaLabel: `Folders in ${this.name}` });
    const link = make("a", { href: `#folder=${encodeURIComponent(this.path)}` }, this.name);
    const count = make("span", { className: "quiet" });
    return { item: make("li", {}, opener, link, count, list), opener, link, count, list };
  }

  /**
   * Brings its element up to date, and gives it. Elements are kept, so that the focus stays where it is.
   * @param {string} chosen
   * @param {boolean} reveal Open the way to the chosen folder.
   * @returns {HTMLLIElement}
   */
  show(chosen, reveal) {
    const { item, opener, link, count, list } = (this.parts ??= this.makeParts());
    const isOnTheWay = !this.path || `${chosen}/`.startsWith(`${this.path}/`);
    if (isOnTheWay && (reveal || !link.ariaCurrent)) list.hidden = false;
    link.ariaCurrent = String(chosen === this.path);
    count.textContent = this.count.toLocaleString("en");
    opener.disabled = this.branches.size === 0;
    opener.ariaExpanded = String(!list.hidden);
    opener.textContent = list.hidden ? "▸" : "▾";
    opener.onclick = () => {
      list.hidden = !list.hidden;
      this.show(chosen, false);
    };
    const branches = list.hidden ? [] : [...this.branches.values()];
    branches.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    for (const [index, branch] of branches.entries()) {
      const element = branch.show(chosen, reveal);
      if (!element.parentNode) list.insertBefore(element, list.children[index] ?? null);
    }
    return item;
  }
}
