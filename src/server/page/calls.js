// Which call each route gets for a request, and what is wrong with a request before it is sent.

/** @import { Call, Options, Problem, Request, Settings } from "./types.js" */
import { readTyped } from "./numbers.js";

const READING = ["value_column", "series_id", "series_column", "sheet", "time_column", "regressor_columns", "frequency", "day_first", "decimal", "aggregate", "gaps", "time_zone"];
/** @type {Record<string, string[]>} */
const MODEL_BY_MODE = {
  automatic: ["blend", "holidays"],
  orders: ["order", "seasonal_order", "period", "transform", "drift", "holidays"],
  coefficients: ["model"],
};

/**
 * @param {Settings} settings
 * @param {string[]} names
 * @returns {Options}
 */
const picked = (settings, names) => Object.fromEntries(names.map((name) => [name, settings[name]?.trim()]));

/**
 * What is asked of a forecast, or of an update.
 * @param {Settings} settings
 * @returns {Options}
 */
export function questionsOf(settings) {
  return { ...picked(settings, ["horizon", "levels"]), threshold: readTyped(settings.threshold ?? "", "threshold").value?.toString() };
}

/**
 * @param {Request} request
 * @param {string} route
 * @param {Options} [more]
 * @returns {Call}
 */
export function callOf({ data, settings: shared, series }, route, more = {}) {
  const isBatch = route.startsWith("batch");
  const settings = isBatch ? shared : { ...shared, ...series?.options };
  const options = picked(settings, READING);
  // Where rows are combined, a series has no name, and is known by its keys.
  if (!isBatch && series?.options.series_id && settings.aggregate) options.series_id = Object.values(series.keys);
  if (route !== "identify") Object.assign(options, picked(settings, MODEL_BY_MODE[settings.mode ?? "automatic"]));
  if (typeof options.model === "string") options.model = options.model.replace(/\n\s*/g, "");
  if (route.endsWith("backtest")) Object.assign(options, picked(settings, ["levels"]));
  if (route === "forecast" || route === "batch") Object.assign(options, questionsOf(settings));
  if (isBatch) Object.assign(options, picked(settings, ["totals", "share"]));
  // Without a line end, the service would take a single line for a file that lost them.
  const body = data.body instanceof File || data.body.endsWith("\n") ? data.body : `${data.body}\n`;
  return { route, options: { ...options, ...more }, body };
}

/**
 * @param {Request} request
 * @returns {Problem | undefined}
 */
export function problemOf({ data, settings }) {
  if (typeof data.body === "string" && !data.body.trim()) {
    return { title: "There is no data", field: "data", detail: "A forecast needs a column of numbers, with or without dates.", hint: "Paste cells, drop a file, or choose an example." };
  }
  if (settings.mode === "coefficients" && !settings.model?.trim()) {
    return { title: "There is no model", field: "model", detail: "The coefficients are empty.", hint: 'Type a model such as {"ar": [0.6], "mean": 9, "sigma2": 0.1}.' };
  }
  return readTyped(settings.threshold ?? "", "threshold").problem;
}
