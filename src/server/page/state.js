// The page's one state, and the ways in which it changes. Everything on the screen is drawn from it.

/** @import { Data, Entered, OpenSeries, Request, Settings, State } from "./types.js" */

/** These describe a model, and outlive a change of data. Every other setting is about one file. */
export const MODEL_DEFAULTS = { mode: "automatic", blend: "", order: "0,1,1", seasonal_order: "0,1,1", transform: "none", drift: "", model: "", holidays: "", levels: "80,95" };
const VIEW_DEFAULTS = { tab: "backtest", sort: "file", differenced: "true", lead_time: "6", confidence: "95", year_starts: "1" };

/** @type {Request} */
const NOTHING = { data: { id: 0, body: "", source: "" }, settings: MODEL_DEFAULTS, series: null };
/** @type {State} */
let state = { draft: NOTHING, request: NOTHING, view: VIEW_DEFAULTS, entered: [], key: "" };
/** @type {(reveals: boolean) => void} */
let listener = () => {};
/** @type {State[]} One for each entry that this visit has made in the browser's history. */
const snapshots = [];
/** Entries from before a reload have no snapshot. */
const visit = Math.random();
let place = -1;
let lastDataId = 0;

export const current = () => state;
export const canGoBack = () => place > 0;

/** @param {typeof listener} draw Its argument says whether the user now waits for the result. */
export function onChange(draw) {
  listener = draw;
}

/**
 * @param {Partial<State>} changes
 * @param {boolean} [reveals]
 */
function change(changes, reveals = false) {
  state = { ...state, ...changes };
  if (place >= 0) snapshots[place] = state;
  listener(reveals);
}

/**
 * Shows the results of a request. The browser's Back button returns to those before.
 * @param {Request} request
 * @param {{view?: Settings, reveals?: boolean}} [how]
 */
function navigate(request, { view = state.view, reveals = true } = {}) {
  if (request !== state.request) {
    if (place >= 0) snapshots[place] = { ...state, draft: state.request };
    place += 1;
    snapshots.length = place;
    history[place === 0 ? "replaceState" : "pushState"]({ visit, place }, "");
  }
  change({ draft: request, request, view }, reveals);
}

window.addEventListener("popstate", (event) => {
  if (event.state?.visit !== visit) return;
  place = event.state.place;
  const { draft, request, view } = snapshots[place];
  change({ draft, request, view }, true);
});

/**
 * Other data starts without the answers that were given about the last, and without an example's settings.
 * @param {Omit<Data, "id">} data
 * @returns {Request}
 */
function withOtherData(data) {
  const before = state.draft;
  /** @type {Settings} */
  const settings = { ...MODEL_DEFAULTS };
  if (!data.preset) {
    for (const name of Object.keys(MODEL_DEFAULTS)) {
      if (before.settings[name] !== before.data.preset?.[name]) settings[name] = before.settings[name];
    }
  }
  lastDataId += 1;
  return { data: { ...data, id: lastDataId }, settings: { ...settings, ...data.preset }, series: null };
}

/**
 * @param {Omit<Data, "id">} data
 * @param {{view?: Settings, reveals?: boolean}} [how]
 */
export function load(data, { view, reveals } = {}) {
  navigate(withOtherData(data), { view: { ...VIEW_DEFAULTS, ...view }, reveals });
}

/**
 * @param {string} text
 * @param {boolean} isOtherData Whether it replaces the data, rather than correcting it.
 */
export function typeData(text, isOtherData) {
  const { draft } = state;
  change({ draft: isOtherData ? withOtherData({ body: text, source: "" }) : { ...draft, data: { ...draft.data, body: text } } });
}

/** @param {Settings} settings */
export function typeSettings(settings) {
  change({ draft: { ...state.draft, settings: { ...state.draft.settings, ...settings } } });
}

export function submit() {
  const isOtherData = state.draft.data.id !== state.request.data.id;
  navigate(state.draft, { view: isOtherData ? VIEW_DEFAULTS : state.view });
}

/**
 * Changes some settings and shows the result at once, as a button among the results does. Whatever else was typed into
 * the form stays there, and waits to be submitted.
 * @param {Settings} settings
 * @param {{series?: OpenSeries | null, reveals?: boolean}} [how]
 */
export function apply(settings, { series = state.request.series, reveals = false } = {}) {
  const { draft, request } = state;
  /** @type {(before: Request) => Request} */
  const changed = (before) => ({ ...before, settings: { ...before.settings, ...settings }, series });
  navigate(changed(request), { reveals });
  if (draft !== request) change({ draft: draft.data.id === request.data.id ? changed(draft) : draft });
}

/**
 * Answers a question. If one series of a table is open, the answer holds for that series alone.
 * @param {Settings} answers
 */
export function answer(answers) {
  const { series, settings } = state.request;
  const isASetting = Object.keys(answers).some((name) => settings[name]);
  if (!series || series.isJoint || isASetting) apply(answers, { reveals: true });
  else apply({}, { series: { ...series, options: { ...series.options, ...answers } }, reveals: true });
}

/** @param {Settings} choices */
export function look(choices) {
  change({ view: { ...state.view, ...choices } });
}

/** @param {Entered} entered It replaces the values that were entered at the same place. */
export function enter(entered) {
  const isElsewhere = (/** @type {Entered} */ other) => other.dataId !== entered.dataId || other.series !== entered.series || other.firstStep !== entered.firstStep;
  change({ entered: [...state.entered.filter(isElsewhere), entered] });
}

/** @param {string} key */
export function useKey(key) {
  change({ key }, true);
}
