// Builds the page's elements. Whatever comes from the user or the service is only ever set as text.

/** @import { Settings } from "./types.js" */

/** @type {WeakMap<Element, unknown[]>} */
const drawnFrom = new WeakMap();

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [kind]
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(string | Node)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {string | Node} content
 * @param {() => unknown} action
 */
export const button = (content, action) => element("button", { type: "button", onclick: action }, content);

/**
 * It has an id, so that it keeps the focus when it is drawn again.
 * @param {string} id
 * @param {string} label
 * @param {boolean} checked
 * @param {() => unknown} toggle
 */
export const checkbox = (id, label, checked, toggle) => element("label", { className: "inline" }, element("input", { id, type: "checkbox", checked, onchange: toggle }), label);

/**
 * A sentence of the service, in which backticks mark the names of options.
 * @param {string} text
 */
export const sentence = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", {}, part) : part));

/**
 * @param {string[]} headings
 * @param {string[][]} rows
 */
export function table(headings, rows) {
  /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element("table", {}, element("thead", {}, row("th", headings)), element("tbody", {}, ...rows.map((cells) => row("td", cells))));
}

/**
 * B^12 and y_t, set as a book would set them.
 * @param {string} equation
 */
export function typeset(equation) {
  const parts = equation.replaceAll(" - ", " − ").replace(/\([^()]{1,24}\)/g, (factor) => factor.replaceAll(" ", "\u00a0")).split(/(\^\d+|_t\b)/);
  return parts.map((part, index) => (index % 2 ? element(part[0] === "^" ? "sup" : "sub", {}, part.slice(1)) : part));
}

/**
 * Runs `draw` unless the element was last drawn from the same `sources`. That keeps its zoom, scroll and selection.
 * @param {string} id
 * @param {unknown[]} sources
 * @param {(target: HTMLElement) => void} draw
 */
export function redraw(id, sources, draw) {
  const target = byId(id);
  const before = drawnFrom.get(target);
  if (before?.length === sources.length && before.every((source, index) => source === sources[index])) return;
  drawnFrom.set(target, sources);
  draw(target);
}

/**
 * The same, for an element whose children are replaced.
 * @param {string} id
 * @param {unknown[]} sources
 * @param {() => (string | Node)[]} children
 */
export function fill(id, sources, children) {
  redraw(id, sources, (target) => target.replaceChildren(...children()));
}

/**
 * Sets an element's text, and hides it if there is none.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  byId(id).hidden = !text;
  fill(id, [text], () => sentence(text));
}

/**
 * @param {string} id
 * @param {unknown} isShown
 */
export function show(id, isShown) {
  byId(id).hidden = !isShown;
}

/**
 * Gives each named control within `parent` its value.
 * @param {HTMLElement} parent
 * @param {Settings} values
 */
export function setControls(parent, values) {
  for (const control of /** @type {NodeListOf<HTMLInputElement>} */ (parent.querySelectorAll("[name]"))) {
    const value = values[control.name] ?? "";
    if (control.type === "checkbox" || control.type === "radio") control.checked = control.value === value;
    else if (control.value !== value) control.value = value;
  }
}

/**
 * Tells `take` of each change to a named control within `parent`.
 * @param {HTMLElement} parent
 * @param {(values: Settings) => void} take
 */
export function watchControls(parent, take) {
  parent.addEventListener("input", ({ target }) => {
    const control = /** @type {HTMLInputElement} */ (target);
    if (control.name) take({ [control.name]: control.type === "checkbox" && !control.checked ? "" : control.value });
  });
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onSubmit(id, action) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}
