// What the viewer asks of `riptool view`.

/** @import { Kind, Summary } from "./assets.js" */
/** @import { Framing } from "./camera.js" */

/**
 * @typedef {{ path: string, name: string, kind: Kind, format?: string, label?: string, failure?: string }} Row
 *
 * @typedef {object} About
 * @property {string} name
 * @property {Kind} kind
 * @property {string} title That of its format.
 * @property {string} shown The output that the page shows.
 * @property {{ word: string, title: string, command?: string }[]} outputs
 * @property {string[]} found
 * @property {string[]} missing
 * @property {string[]} warnings
 * @property {string} [label]
 * @property {Summary} [summary]
 * @property {Framing} [framing]
 * @property {string} [failure]
 * @property {string} [hint]
 */

/**
 * @param {"index" | "about" | "file" | "thumbnail"} what
 * @param {Record<string, string>} parts
 */
export function addressOf(what, parts) {
  return `${what}?${new URLSearchParams(parts)}`;
}

/**
 * A refusal is thrown, with the server's own words.
 * @param {string} address
 * @param {AbortSignal} [signal]
 */
export async function ask(address, signal) {
  const answer = await fetch(address, { signal }).catch(() => {
    throw new Error("riptool does not answer; it may have been stopped");
  });
  if (!answer.ok) throw new Error(await answer.text());
  return answer;
}
