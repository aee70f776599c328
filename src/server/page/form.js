// The form's settings, and the equation of the coefficients as they are typed.

/** @import { Model, Settings, State } from "./types.js" */
import { answerTo, forgetProblems, isPending } from "./answers.js";
import { drawDataBox } from "./data_box.js";
import { button, byId, element, fill, onSubmit, redraw, sentence, setControls, typeset, watchControls } from "./dom.js";
import { current, submit, typeSettings } from "./state.js";

const form = byId("request", HTMLFormElement);
const SIGNS = {
  plus: { other: "minus", meaning: "The MA coefficients are added, as in R and statsmodels." },
  minus: { other: "plus", meaning: "The MA coefficients are subtracted, as in Box and Jenkins, most textbooks and SAS." },
};
/** @type {Model | undefined} That of the forecast on the screen, from which the coefficients start. */
let shownModel;

/**
 * @param {State} state
 * @param {Model | undefined} model
 */
export function drawForm({ draft, view }, model) {
  shownModel = model;
  drawDataBox(draft.data, view.edited_in_full === String(draft.data.id));
  drawCountries();
  setControls(form, draft.settings);
  for (const part of form.querySelectorAll("fieldset")) {
    if (part.dataset.mode) part.hidden = !part.dataset.mode.split(" ").includes(draft.settings.mode ?? "");
  }
  if (draft.settings.mode === "coefficients") drawEquation(draft.settings.model ?? "");
}

function drawCountries() {
  /** @type {import("./types.js").Answer<{countries: {code: string, name: string}[]}>} */
  const { reply } = answerTo({ route: "holidays", options: {} });
  fill("holidays", [reply], () => {
    const countries = (reply?.countries ?? []).map(({ code, name }) => new Option(name, code));
    return [new Option("found in the data", ""), new Option("none", "none"), ...countries.sort((a, b) => a.text.localeCompare(b.text, "en"))];
  });
}

/** @param {string} text The model, as JSON. */
function drawEquation(text) {
  /** @type {Model} */
  let model;
  try {
    model = JSON.parse(text);
  } catch {
    return fill("typed-equation", [], () => [element("p", { className: "note" }, "The equation will appear here once this is complete JSON.")]);
  }
  /** @type {import("./types.js").Answer<{equation: string}>} */
  const answer = answerTo({ route: "weights", options: {}, body: `{"count":1,"model":${text}}` });
  byId("typed-equation").classList.toggle("waiting", isPending(answer));
  if (isPending(answer)) return;
  /** @type {(label: string, sign: string) => HTMLElement} */
  const signButton = (label, sign) => button(label, () => typeSettings({ model: asText({ ...model, ma_sign: sign }) }));
  redraw("typed-equation", [answer], (target) => {
    const { reply, problem } = answer;
    target.replaceChildren(reply ? element("p", { className: "equation" }, ...typeset(reply.equation)) : element("p", { className: "note" }, ...sentence(`${problem?.detail} ${problem?.hint}`)));
    if (problem?.field === "model.ma_sign") {
      target.append(signButton("Plus, as in R", "plus"), " ", signButton("Minus, as in textbooks", "minus"));
    } else if (reply && model.ma_sign && (model.ma?.length || model.seasonal_ma?.length)) {
      const { other, meaning } = SIGNS[model.ma_sign];
      target.append(element("p", { className: "note" }, meaning), signButton("Use the other sign", other));
    }
  });
}

/**
 * One field to a line.
 * @param {object} model
 */
function asText(model) {
  return `{\n${Object.entries(model).map(([name, value]) => ` ${JSON.stringify(name)}: ${JSON.stringify(value)}`).join(",\n")}\n}`;
}

/**
 * The control that a problem's `field` names, if the form has one.
 * @param {string} field
 */
export function controlOf(field) {
  const name = field.replace(/^fit\./, "").split(/[.[]/)[0];
  const control = ["history", "series", "data"].includes(name) ? byId("data") : form.elements.namedItem(name);
  return control instanceof HTMLElement ? control : undefined;
}

watchControls(form, (/** @type {Settings} */ settings) => {
  const needsAStart = settings.mode === "coefficients" && !current().draft.settings.model;
  typeSettings(needsAStart && shownModel ? { ...settings, model: asText(shownModel) } : settings);
});
onSubmit("request", () => {
  forgetProblems();
  submit();
});
