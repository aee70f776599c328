// What the page does when.

/** @import { Call, Forecast, Identification, Problem, Result, Row } from "./service.js" */
import { answer, currentCall, form, key, loadFile, offerCountries, pointTo, setData, suggest } from "./form.js";
import { showOverview } from "./overview.js";
import { Refusal, asCurl, countries, post, withOptions } from "./service.js";
import { byId, showBacktest, showComponents, showCorrelograms, showForecast, showModel, showPreview, showProblem, showQuestion } from "./view.js";

/** @type {{call: Call, reply: Forecast, history: Row[]} | null} */
let shown = null;
let pending = new AbortController();
/** @type {{plain: Identification, differenced: Identification} | null} */
let correlograms = null;
const differenced = byId("differenced", HTMLInputElement);
/** The options that say how to read the table. */
const READING_OPTIONS = ["value_column", "series_id", "sheet", "time_column", "regressor_columns", "frequency", "day_first", "decimal", "aggregate", "gaps", "time_zone", "period"];
/** The options that pick one of a file's series. */
const SERIES_OPTIONS = ["series_id", "value_column"];
/** More series than this are forecast only when the user asks for all. */
const MOST_UNASKED = 300;
/** @type {string | null} The one of those that the user answered last. */
let picked = null;

/**
 * Runs `work` with progress on show, and shows its refusal if there is one.
 * @param {string} progress
 * @param {() => Promise<void>} work
 * @param {() => Promise<void>} [again] What to do once a question is answered.
 */
async function attempt(progress, work, again = forecast) {
  const { signal } = pending;
  byId("status").textContent = progress;
  byId("results").classList.add("stale");
  try {
    await work();
    showProblem(null);
    byId("results").classList.remove("stale");
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof Refusal)) throw error;
    byId("status").textContent = "";
    return ask(error.problem, again);
  }
  byId("status").textContent = "";
}

/**
 * @param {Problem} problem
 * @param {() => Promise<void>} again
 */
async function ask(problem, again) {
  const [field, count] = [problem.field ?? "", problem.choices?.length ?? 0];
  pointTo(problem);
  if (!count || !form.elements.namedItem(field)) return showProblem(problem);
  const picksASeries = SERIES_OPTIONS.includes(field) && again === forecast;
  const choose = (/** @type {string} */ choice) => {
    answer(field, choice);
    if (picksASeries) picked = field;
    return again();
  };
  showQuestion(problem, choose, picksASeries ? forecastAll : null);
  if (field === "series_id" && picksASeries && count <= MOST_UNASKED) await forecastAll();
}

/** @returns {Call} */
const batchCall = () => ({ ...currentCall(), route: "batch" });

async function forecastAll() {
  const { signal } = pending;
  await attempt("Forecasting every series…", async () => {
    /** @type {{results: Result[]}} */
    const { results } = await (await post(withOptions(batchCall(), { include: "fitted" }), key.value, signal)).json();
    showOverview(results, ({ id, input }) => {
      picked = input && !input.series_id ? "value_column" : "series_id";
      answer(picked, input?.series_id ?? id);
      return forecast();
    });
  }, forecastAll);
}

function back() {
  if (picked) answer(picked, "");
  picked = null;
  return forecast();
}

/**
 * @param {Call} call
 * @param {Forecast} reply
 * @param {Row[]} history
 */
function show(call, reply, history) {
  shown = { call, reply, history };
  byId("curl").hidden = true;
  byId("copy").textContent = "Copy as curl";
  showForecast(reply, history);
  showComponents(reply);
}

async function forecast() {
  // Dropping a request also stops the service's work on it.
  pending.abort();
  pending = new AbortController();
  const [call, { signal }] = [currentCall(), pending];
  showOverview(null);
  byId("back").hidden = !picked;
  void offerCountries(() => countries(key.value));
  await attempt("Forecasting…", async () => {
    /** @type {Forecast} */
    const reply = await (await post(withOptions(call, { include: "state,fitted,components" }), key.value, signal)).json();
    showModel(reply);
    showPreview(reply.input, reply.fitted ?? []);
    show(call, reply, reply.fitted ?? []);
    suggest(reply.model);
    void backtest(call, reply, signal);
    void identify(call, signal);
  });
}

/**
 * @param {Call} call
 * @param {Forecast} reply
 * @param {AbortSignal} signal
 */
async function backtest(call, { forecast, fitted }, signal) {
  showBacktest("Forecasting from earlier origins…");
  // Three windows, which together withhold at most a third of the history.
  const horizon = Math.max(1, Math.min(forecast.length, Math.floor((fitted?.length ?? 0) / 9)));
  const query = new URLSearchParams([...call.query].filter(([name]) => name !== "threshold"));
  try {
    showBacktest(await (await post(withOptions({ ...call, route: "backtest", query }, { horizon: String(horizon) }), key.value, signal)).json());
  } catch (error) {
    if (error instanceof Refusal) showBacktest(error.message);
  }
}

/**
 * @param {Call} call
 * @param {AbortSignal} signal
 */
async function identify(call, signal) {
  correlograms = null;
  showCorrelograms("Looking at the series…");
  const query = new URLSearchParams([...call.query].filter(([name]) => READING_OPTIONS.includes(name)));
  /** @type {(options: Record<string, string>) => Promise<Identification>} */
  const look = async (options) => (await post(withOptions({ ...call, route: "identify", query }, options), key.value, signal)).json();
  try {
    const plain = await look({});
    const { period, d, seasonal_d } = plain.suggested;
    correlograms = { plain, differenced: await look({ transform: "auto", period: String(period), d: String(d), seasonal_d: String(seasonal_d) }) };
    chooseCorrelograms();
  } catch (error) {
    if (error instanceof Refusal) showCorrelograms(error.message);
  }
}

function chooseCorrelograms() {
  if (correlograms) showCorrelograms(differenced.checked ? correlograms.differenced : correlograms.plain);
}

async function update() {
  if (!shown) return;
  const [{ call, reply, history }, input] = [shown, byId("observation", HTMLInputElement)];
  const query = new URLSearchParams([...call.query].filter(([name]) => name === "levels" || name === "threshold"));
  query.set("horizon", String(reply.forecast.length));
  query.set("include", "components");
  const next = { route: "update", query, body: JSON.stringify({ state: reply.state, observations: [input.valueAsNumber] }) };
  await attempt("Updating…", async () => {
    /** @type {Forecast} */
    const updated = await (await post(next, key.value, pending.signal)).json();
    show(next, updated, [...history, ...(updated.innovations ?? [])]);
    input.value = "";
  });
}

/** @param {Call | undefined} wanted */
async function download(wanted) {
  if (!wanted) return;
  const call = withOptions(wanted, { format: "csv" });
  await attempt("Downloading…", async () => {
    const href = URL.createObjectURL(await (await post(call, key.value)).blob());
    Object.assign(document.createElement("a"), { href, download: "forecast.csv" }).click();
    URL.revokeObjectURL(href);
  });
}

async function copy() {
  if (!shown) return;
  const box = byId("curl", HTMLTextAreaElement);
  box.value = asCurl(shown.call, Boolean(key.value));
  try {
    await navigator.clipboard.writeText(box.value);
    byId("copy").textContent = "Copied";
  } catch {
    // Over plain HTTP a browser offers no clipboard.
    box.hidden = false;
    box.select();
  }
}

/** @param {File | undefined} file */
async function open(file) {
  picked = null;
  if (file) await loadFile(file).then(forecast);
}

/** @type {(target: EventTarget, type: string, handler: (event: Event) => unknown) => void} */
const on = (target, type, handler) =>
  target.addEventListener(type, (event) => {
    // Dragged text is left to the browser.
    if (event instanceof DragEvent && !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    handler(event);
  });
const chooser = byId("file", HTMLInputElement);
on(form, "submit", forecast);
on(byId("update"), "submit", update);
on(differenced, "change", chooseCorrelograms);
on(byId("download"), "click", () => download(shown?.call));
on(byId("download-all"), "click", () => download(batchCall()));
on(byId("back"), "click", back);
on(byId("copy"), "click", copy);
on(byId("choose"), "click", () => chooser.click());
on(chooser, "change", () => open(chooser.files?.[0]).then(() => (chooser.value = "")));
for (const type of ["dragover", "dragleave", "drop"]) on(window, type, () => document.body.classList.toggle("dropping", type === "dragover"));
on(window, "drop", (event) => open(/** @type {DragEvent} */ (event).dataTransfer?.files[0]));

setData(await (await fetch("page/airline.csv")).text(), "An example: monthly airline passengers, in thousands. Paste or drop your own.");
await forecast();
