// The request form.

import { byId } from "./view.js";

/** A browser's text area becomes slow beyond this many characters, so only the start of a longer file is shown. */
const MOST_SHOWN = 200_000;

export const form = byId("request", HTMLFormElement);
export const key = byId("key", HTMLInputElement);
const data = byId("data", HTMLTextAreaElement);
const model = byId("model", HTMLTextAreaElement);
const holidays = byId("holidays", HTMLSelectElement);
/** @type {string | null} */
let longFile = null;

/**
 * @param {string} text
 * @param {string} source
 */
export function setData(text, source) {
  longFile = text.length > MOST_SHOWN ? text : null;
  data.value = longFile ? text.slice(0, text.lastIndexOf("\n", 2000)) : text;
  byId("source").textContent = longFile ? `${source}. Only its start is shown; typing here replaces it.` : source;
}

/** @param {File} file */
export async function loadFile(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  setData(text, file.name);
}

/** @returns {import("./service.js").Call} */
export function currentCall() {
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    const text = String(value).trim();
    if (name !== "mode" && text) query.set(name, name === "model" ? text.replace(/\n\s*/g, "") : text);
  }
  const table = longFile ?? data.value;
  return { route: "forecast", query, body: table.endsWith("\n") ? table : `${table}\n` };
}

/**
 * Offers a model for editing, unless one is being edited.
 * @param {object} coefficients
 */
export function suggest(coefficients) {
  if (model.matches(":disabled")) model.value = JSON.stringify(coefficients, null, 1);
}

/**
 * Fills the picker, once.
 * @param {() => Promise<import("./service.js").Country[]>} load
 */
export async function offerCountries(load) {
  const isFilled = () => holidays.length > 2;
  if (isFilled()) return;
  const countries = await load();
  if (isFilled()) return;
  const options = countries.map(({ code, name }) => new Option(name, code));
  holidays.append(...options.sort((a, b) => a.text.localeCompare(b.text, "en")));
}

/**
 * Takes the user to the control that settles a refusal.
 * @param {{code?: string, field?: string | null}} problem
 */
export function pointTo({ code, field }) {
  const control = code === "unauthorized" ? key : form.elements.namedItem(field?.replace(/^fit\./, "").split(/[.[]/)[0] ?? "");
  if (control instanceof HTMLElement) {
    control.closest("details")?.setAttribute("open", "");
    control.focus({ preventScroll: true });
  }
}

data.addEventListener("input", () => {
  longFile = null;
  byId("source").textContent = "Paste cells from a spreadsheet, or drop a file anywhere.";
});
form.addEventListener("change", () => {
  const mode = new FormData(form).get("mode");
  for (const part of form.querySelectorAll("fieldset")) {
    if (part.dataset.mode) part.hidden = part.disabled = !part.dataset.mode.split(" ").includes(String(mode));
  }
});
