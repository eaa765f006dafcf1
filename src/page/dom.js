// Making elements. Names come from game files, so they only ever become text nodes or encoded parts of an address.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string | false | null | undefined)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * A list behind a line that opens it, made when it is first opened. Nothing, for an empty one.
 * @template T
 * @param {string} title
 * @param {T[]} items
 * @param {(item: T) => Node | string} show
 */
export function folded(title, items, show) {
  if (!items.length) return null;
  const details = make("details", {}, make("summary", {}, title));
  const fill = () => {
    const list = details.appendChild(make("ul"));
    for (const item of items) list.append(make("li", {}, show(item)));
  };
  details.addEventListener("toggle", fill, { once: true });
  return details;
}

/**
 * A button that stays down.
 * @param {string} title
 * @param {boolean} isOn
 * @param {(isOn: boolean) => void} change
 */
export function toggle(title, isOn, change) {
  const button = make("button", { ariaPressed: String(isOn) }, title);
  button.onclick = () => {
    button.ariaPressed = String(button.ariaPressed !== "true");
    change(button.ariaPressed === "true");
  };
  return button;
}

/**
 * Whether a key press is text for a field, or a shortcut of the browser.
 * @param {KeyboardEvent} event
 */
export function isTaken(event) {
  const isField = event.target instanceof HTMLInputElement && event.target.type === "search";
  return isField || event.ctrlKey || event.metaKey || event.altKey;
}
