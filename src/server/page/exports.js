// The download and the curl command of a view. Both are made from the call whose answer is on the screen.

/** @import { Answer, Call } from "./types.js" */
import { button, element, fill } from "./dom.js";
import { Refusal, asCurl, send } from "./service.js";
import { current } from "./state.js";

/**
 * @param {string} id
 * @param {Answer<unknown> | undefined} answer Without a reply there are no buttons.
 * @param {string} fileName Its ending, .csv or .json, is the format.
 * @param {string} [rows] The list that the view shows, if that is not the route's own.
 */
export function drawExports(id, answer, fileName, rows) {
  fill(id, [answer?.reply && answer.call], () => {
    if (!answer?.reply) return [];
    // The page includes more than this view shows.
    const call = { ...answer.call, options: { ...answer.call.options, include: rows === "period_totals" ? undefined : rows } };
    const isCsv = fileName.endsWith(".csv");
    const file = isCsv ? { ...call, options: { ...call.options, format: "csv", rows } } : call;
    const note = element("span", { className: "note", role: "status" });
    return [note, button(isCsv ? "Download CSV" : "Download JSON", () => download(file, fileName, note)), button("Copy as curl", () => copy(call, note))];
  });
}

/**
 * @param {Call} call
 * @param {string} fileName
 * @param {HTMLElement} note
 */
async function download(call, fileName, note) {
  note.textContent = "Downloading…";
  try {
    const href = URL.createObjectURL(await (await send(call, current().key)).blob());
    element("a", { href, download: fileName }).click();
    URL.revokeObjectURL(href);
    note.textContent = "";
  } catch (error) {
    note.textContent = error instanceof Refusal ? error.message : "The download broke off.";
  }
}

/**
 * @param {Call} call
 * @param {HTMLElement} note
 */
async function copy(call, note) {
  const command = asCurl(call, Boolean(current().key));
  try {
    await navigator.clipboard.writeText(command);
    note.textContent = call.body instanceof File ? "Copied. Run it in the file's folder." : "Copied";
  } catch {
    // Over plain HTTP a browser offers no clipboard.
    const box = element("textarea", { value: command, rows: 4, readOnly: true, ariaLabel: "The request as a curl command" });
    note.replaceChildren(box);
    box.select();
  }
}
