// Where the data is pasted, dropped or chosen.

/** @import { Data } from "./types.js" */
import { byId, redraw, say, show } from "./dom.js";
import { EXAMPLES, loadExample } from "./examples.js";
import { counted } from "./numbers.js";
import { current, load, look, typeData } from "./state.js";

/** A browser's text area becomes slow beyond so many characters. Of a longer text only the start is shown, and is locked. */
const LONGEST_EDITABLE = 200_000;
const LENGTH_OF_A_START = 2_000;
const box = byId("data", HTMLTextAreaElement);
const chooser = byId("file", HTMLInputElement);
const examples = byId("examples", HTMLSelectElement);
let replacesMost = false;

/**
 * @param {Data} data
 * @param {boolean} showsAll Whether the user has asked to edit a long text.
 */
export function drawDataBox({ body, source, example = "" }, showsAll) {
  const isCut = typeof body === "string" && body.length > LONGEST_EDITABLE && !showsAll;
  const text = body instanceof File ? "" : isCut ? body.slice(0, LENGTH_OF_A_START) : body;
  redraw("data", [text], () => {
    if (box.value !== text) box.value = text;
  });
  redraw("examples", [example], () => (examples.value = example));
  box.readOnly = isCut || body instanceof File;
  box.placeholder = body instanceof File ? body.name : "month,sales\n2024-01,100\n2024-02,104";
  show("edit-all", isCut);
  const remark = body instanceof File ? "It is sent as it is." : isCut ? `Only the start of its ${counted(body.length, "character")} is shown.` : "";
  say("source", `${source} ${remark || "Paste cells from a spreadsheet, or drop a file anywhere."}`.trim());
}

/** @param {File | undefined} file */
async function open(file) {
  if (!file) return;
  // A copy, since the browser refuses to send a file that has changed on disk.
  const bytes = await file.arrayBuffer();
  let text = "\0";
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // The service knows far more formats and encodings.
  }
  load({ body: text.includes("\0") ? new File([bytes], file.name) : text, source: `${file.name}.` });
}

examples.append(...EXAMPLES.map(({ file, title }) => new Option(title, file)));
examples.addEventListener("change", () => loadExample(examples.value, true));
box.addEventListener("beforeinput", () => {
  replacesMost = 2 * (box.selectionEnd - box.selectionStart) >= box.value.trim().length;
});
box.addEventListener("input", () => {
  typeData(box.value, replacesMost);
});
box.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain");
  if (box.readOnly && text) typeData(text, true);
});
byId("edit-all").addEventListener("click", () => {
  look({ edited_in_full: String(current().draft.data.id) });
  box.focus();
});
byId("clear").addEventListener("click", () => {
  typeData("", true);
  box.focus();
});
byId("choose").addEventListener("click", () => chooser.click());
chooser.addEventListener("change", async () => {
  await open(chooser.files?.[0]);
  chooser.value = "";
});
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  window.addEventListener(type, (event) => {
    // Dragged text is left to the browser.
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") void open(event.dataTransfer.files[0]);
  });
}
