// The address holds all that is shown, so that reload and Back work.

/** @typedef {{ folder: string, search: string, kind: string, asset: string }} Route */

/** @returns {Route} */
export function currentRoute() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const [folder, search, kind, asset] = ["folder", "search", "kind", "asset"].map((key) => parts.get(key) ?? "");
  return { folder, search, kind, asset };
}

/**
 * The present address with some parts changed.
 * @param {Partial<Route>} changes
 */
export function addressWith(changes) {
  const parts = Object.entries({ ...currentRoute(), ...changes }).filter(([, value]) => value);
  return `#${new URLSearchParams(parts).toString().replaceAll("%2F", "/")}`;
}
