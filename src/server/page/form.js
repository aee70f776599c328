// The request form.

import { byId } from "./view.js";

/** A browser's text area becomes slow beyond this many characters, so only the start of a longer file is shown. */
const MOST_SHOWN = 200_000;

export const form = byId("request", HTMLFormElement);
export const key = byId("key", HTMLInputElement);
const data = byId("data", HTMLTextAreaElement);
const model = byId("model", HTMLTextAreaElement);
const holidays = byId("holidays", HTMLSelectElement);
/** @type {string | File | null} What is posted in place of the text area. */
let wholeFile = null;
/** Answers that hold for one file only. */
const ABOUT_THE_FILE = ["value_column", "series_id", "sheet", "time_column"];
/** @type {Set<string>} The options that a button has set. */
const answered = new Set();

/**
 * @param {string} text
 * @param {string} source
 * @param {string | File | null} [whole]
 */
export function setData(text, source, whole = null) {
  wholeFile = whole;
  data.value = text;
  data.required = !whole;
  data.placeholder = whole instanceof File ? whole.name : "";
  byId("source").textContent = source;
}

/** @param {File} file */
export async function loadFile(file) {
  for (const name of [...ABOUT_THE_FILE, ...answered]) answer(name, "");
  let text = "\0";
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer());
  } catch {
    // The service knows far more formats and encodings.
  }
  if (text.includes("\0")) setData("", `${file.name} is sent as it is. Typing here replaces it.`, file);
  else if (text.length > MOST_SHOWN) setData(text.slice(0, 2000), `${file.name}. Only its start is shown; typing here replaces it.`, text);
  else setData(text, file.name);
}

/**
 * Sets an option, as a button does.
 * @param {string} name
 * @param {string} value
 */
export function answer(name, value) {
  const control = form.elements.namedItem(name);
  if (control instanceof HTMLInputElement || control instanceof HTMLSelectElement) control.value = value;
  if (value) answered.add(name);
  else answered.delete(name);
}

/** @returns {import("./service.js").Call} */
export function currentCall() {
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    const text = String(value).trim();
    if (name !== "mode" && text) query.set(name, name === "model" ? text.replace(/\n\s*/g, "") : text);
  }
  const body = wholeFile ?? data.value;
  return { route: "forecast", query, body: body instanceof File || body.endsWith("\n") ? body : `${body}\n` };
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
 * @param {import("./service.js").Problem} problem
 */
export function pointTo({ code, field, choices }) {
  if (choices?.length) return;
  const control = code === "unauthorized" ? key : form.elements.namedItem(field?.replace(/^fit\./, "").split(/[.[]/)[0] ?? "");
  if (control instanceof HTMLElement) {
    control.closest("details")?.setAttribute("open", "");
    control.focus({ preventScroll: true });
  }
}

data.addEventListener("input", () => {
  wholeFile = null;
  byId("source").textContent = "Paste cells from a spreadsheet, or drop a file anywhere.";
});
form.addEventListener("change", () => {
  const mode = new FormData(form).get("mode");
  for (const part of form.querySelectorAll("fieldset")) {
    if (part.dataset.mode) part.hidden = part.disabled = !part.dataset.mode.split(" ").includes(String(mode));
  }
});
