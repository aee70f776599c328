// The values that are typed after the data's last. They stay text in the state, and each can be corrected or undone.

/** @import { Answer, Entered, Forecast, Problem, Row, State, Subject } from "./types.js" */
import { button, byId, element, fill, onSubmit, say, sentence, show } from "./dom.js";
import { counted, readTyped } from "./numbers.js";
import { enter } from "./state.js";
import { askAfter } from "./subject.js";
import { timeOf } from "./words.js";

/** A value this many standard deviations from its forecast is a surprise. */
const SURPRISING = 3;
/** @type {Entered | undefined} Those of the series on the screen. */
let shown;

/** @typedef {{entered: Entered, observations: (number | null)[], update?: Answer<Forecast>, problem?: Problem, whyNone: string}} Entries */

/**
 * The series' entered values as far as the first that cannot be used, and the update by those.
 * @param {State} state
 * @param {Forecast} base
 * @returns {Entries}
 */
export function entriesOf({ request, entered: all }, base) {
  const series = JSON.stringify([base.input?.sheet, base.input?.series_id, base.input?.value_column]);
  const place = { dataId: request.data.id, series, firstStep: timeOf(base.forecast[0]) };
  const entered = all.find((own) => own.dataId === place.dataId && own.series === series && own.firstStep === place.firstStep) ?? { ...place, texts: [] };
  if (request.series?.isJoint) return { entered, observations: [], whyNone: "This forecast depends on the whole table, so new values go into the data." };
  if (request.settings.regressor_columns || base.model.regressors || base.model.transfers) {
    return { entered, observations: [], whyNone: "A new value needs those of its regressors, so it goes into the data as a new row." };
  }
  const readings = entered.texts.map((text) => readTyped(text, "observations", base.input?.decimal));
  const faulty = readings.findIndex((reading) => reading.problem);
  let problem = readings[faulty]?.problem;
  let observations = readings.slice(0, faulty < 0 ? undefined : faulty).map((reading) => reading.value ?? null);
  while (observations.length) {
    const update = askAfter(request, base, observations);
    if (!update.problem) return { entered, observations, update, problem, whyNone: "" };
    problem = update.problem;
    const refused = Number(problem.field?.match(/^observations\[(\d+)/)?.[1] ?? 0);
    observations = observations.slice(0, Math.min(refused, observations.length - 1));
  }
  return { entered, observations, problem, whyNone: "" };
}

/**
 * @param {Entered} entered
 * @param {number} place
 * @param {string} text
 */
const correct = (entered, place, text) => enter({ ...entered, texts: entered.texts.with(place, text) });

/**
 * @param {Row} row
 * @param {Subject["format"]} format
 */
function verdict({ actual, value, z }, format) {
  if (actual === null) return "It counts as missing.";
  const against = `${actual?.toLocaleString("en", { maximumSignificantDigits: 15 })} against a forecast of ${format(value)}`;
  if (typeof z !== "number") return `${against}.`;
  return `${against}: ${Math.abs(z) > SURPRISING ? "a surprise" : "no great surprise"} (z = ${z.toFixed(1)}).`;
}

/**
 * @param {Subject} subject
 * @param {Entries} entries
 * @param {Forecast} latest
 */
export function drawEntries({ state, format }, { entered, observations, problem, whyNone }, latest) {
  shown = entered;
  const isUnused = (/** @type {Entered} */ own) => own.dataId === entered.dataId && own.series === entered.series && own.texts.length > 0 && (own !== entered || whyNone);
  const unused = state.entered.filter(isUnused).map(({ texts, firstStep }) => `The forecast does not use the ${counted(texts.length, "value")} that you entered from ${firstStep} on: ${texts.join("; ")}.`);
  say("entries-note", [whyNone, ...unused].join(" ").trim());
  show("update", !whyNone);
  show("add-value", !problem);
  show("undo", entered.texts.length);
  byId("next").textContent = `New value for ${timeOf(latest.forecast[0])}`;

  const texts = whyNone ? [] : entered.texts;
  // The inputs are kept while they are typed in.
  fill("entries", [entered.dataId, entered.series, entered.firstStep, texts.length], () => texts.map((_, place) => {
    const input = element("input", { id: `entry-${place}`, inputMode: "decimal", autocomplete: "off", onchange: () => shown && correct(shown, place, input.value) });
    return element("li", {}, element("label", { id: `entry-label-${place}`, htmlFor: input.id }), input, element("span", { id: `entry-note-${place}`, className: "note", role: "status" }));
  }));
  for (const [place, text] of texts.entries()) {
    const row = latest.innovations?.[place];
    const step = row ?? latest.forecast[place - observations.length];
    const fault = place === observations.length ? problem : undefined;
    const input = byId(`entry-${place}`, HTMLInputElement);
    if (input !== document.activeElement) input.value = text;
    input.ariaInvalid = String(Boolean(fault));
    byId(`entry-label-${place}`).textContent = step ? timeOf(step) : `Value ${place + 1}`;
    fill(`entry-note-${place}`, [row, fault?.detail], () => {
      if (!fault) return [row ? verdict(row, format) : "It waits for the value before it."];
      const choices = (fault.choices ?? []).map((choice) => button(String(Number(choice)), () => shown && correct(shown, place, String(choice))));
      return [element("strong", {}, ...sentence(`${fault.detail} The forecast does not use it yet. `)), ...(choices.length ? choices : sentence(fault.hint))];
    });
  }
}

onSubmit("update", () => {
  const input = byId("observation", HTMLInputElement);
  if (!shown || !input.value.trim()) return;
  // A second value may come before the update by the first has been drawn.
  shown = { ...shown, texts: [...shown.texts, input.value.trim()] };
  input.value = "";
  enter(shown);
});
byId("undo").addEventListener("click", () => {
  if (!shown) return;
  shown = { ...shown, texts: shown.texts.slice(0, -1) };
  enter(shown);
  if (!shown.texts.length) byId("observation").focus();
});
