// A table of many series: its totals, and a small chart of each series.

/** @import { Answer, Backtest, Batch, Forecast, OpenSeries, Request, Result, Settings, State } from "./types.js" */
import { answerTo } from "./answers.js";
import { callOf } from "./calls.js";
import { button, checkbox, element, fill, say, sentence, show } from "./dom.js";
import { drawExports } from "./exports.js";
import { counted, formatFor } from "./numbers.js";
import { pageOf } from "./paging.js";
import { backtestHorizon } from "./panels/backtest.js";
import { assumptions } from "./series_view.js";
import { sketch } from "./sketch.js";
import { apply, current } from "./state.js";
import { comparison, timeOf } from "./words.js";

const TILES_ON_A_PAGE = 24;

/**
 * A total was read from no column, and keeps fewer keys than a series has.
 * @param {Result<Forecast>[]} results
 * @param {Settings} settings
 */
function totalsAmong(results, settings) {
  if (!settings.totals) return [];
  const keyCount = (/** @type {Result<Forecast>} */ result) => Object.keys(result.keys ?? {}).length;
  return results.filter((result) => !result.input && (!result.error || keyCount(result) < keyCount(results[0])));
}

/** @param {Result<Forecast>} result */
const sumOf = ({ forecast = [] }) => forecast.reduce((sum, row) => sum + (row.value ?? 0), 0);

/**
 * @param {State} state
 * @param {Answer<Batch<Forecast>>} answer
 * @param {Result<Forecast>[]} results Those of that answer.
 */
export function drawTable({ request, view }, answer, results) {
  const totals = new Set(totalsAmong(results, request.settings));
  const series = results.filter((result) => !totals.has(result));
  const failed = series.filter(({ error }) => error).length;
  say("table-title", `${series.length.toLocaleString("en")} series${totals.size ? ` and ${counted(totals.size, "total")}` : ""}`);
  say("table-note", `Choose one to see it in full.${failed ? ` ${failed} could not be forecast. Choose such a one to mend it.` : ""}`);
  drawExports("table-exports", answer, "forecasts.csv");
  fill("table-assumed", [results], () => assumptions(series.find(({ input }) => input)?.input));
  fill("groupings", [results], () => groupings(series, request.settings));

  const errors = drawErrors(request, series, view.sort === "error");
  /** @type {Record<string, (result: Result<Forecast>) => number>} The largest comes first. */
  const ranks = { size: (result) => Math.abs(sumOf(result)), error: ({ id }) => errors?.get(id) ?? -1, failed: ({ error }) => Number(Boolean(error)) };
  const rank = ranks[view.sort ?? ""] ?? (() => 0);
  const ranked = series.map((result) => ({ result, rank: rank(result) })).sort((a, b) => b.rank - a.rank);
  // The grand total is the service's last result, and the page's first.
  const items = [...[...totals].slice(-1), ...[...totals].slice(0, -1), ...ranked.map(({ result }) => result)];
  const shown = pageOf({ id: "table-pager", items, nameOf: ({ id }) => id, size: TILES_ON_A_PAGE }, view);
  const hasKeyColumns = series.some(({ input }) => input?.series_id) || series.every(({ error, keys }) => error && Object.keys(keys ?? {}).length);
  fill("tiles", [errors?.size, view.sort, ...shown], () => shown.map((result) => {
    const open = () => apply({}, { series: opened(result, hasKeyColumns, totals.has(result)), reveals: true });
    return Object.assign(button(tile(result, errors?.get(result.id), view.sort === "size"), open), { id: `tile-${result.id}`, className: result.error ? "failed" : totals.has(result) ? "total" : "" });
  }));
}

/**
 * @param {Result<Forecast>} result
 * @param {boolean} hasKeyColumns Whether the series differ by their rows, and not only by their columns.
 * @param {boolean} isTotal
 * @returns {OpenSeries}
 */
function opened({ id, keys: allKeys = {}, error, input }, hasKeyColumns, isTotal) {
  const { totals, share } = current().request.settings;
  // Where series differ by their rows and their columns too, the service ends each name with the column's title.
  const hasColumn = id.endsWith(` / ${allKeys.column}`) && input?.series_id !== id;
  const { column, ...ofRows } = allKeys;
  const picks = hasColumn ? { series_id: id.slice(0, -` / ${column}`.length), value_column: column } : { series_id: id };
  // A series that failed is opened by itself, so that its questions can be answered.
  return { id, keys: hasColumn ? ofRows : allKeys, options: hasKeyColumns ? picks : { value_column: id }, isJoint: isTotal || (Boolean(totals || share) && !error) };
}

/**
 * @param {Result<Forecast>} result
 * @param {number | undefined} mase
 * @param {boolean} showsSum
 */
function tile(result, mase, showsSum) {
  const name = element("strong", {}, result.id);
  if (result.error) return element("span", {}, name, element("small", {}, ...sentence(result.error.detail)));
  const { fitted = [], forecast, warnings } = result;
  const format = formatFor(fitted, forecast);
  const lines = [`${timeOf(forecast[0])}: ${format(forecast[0].value)}`];
  if (showsSum) lines.push(`Sum of ${counted(forecast.length, "step")}: ${format(sumOf(result))}`);
  if (mase !== undefined) lines.push(`Backtest error (MASE): ${mase.toFixed(2)}`);
  if (warnings.some(({ code }) => code === "series_ended")) lines.push("It seems to have ended.");
  if (warnings.some(({ code }) => code === "incomplete_total")) lines.push("It lacks some of its series.");
  if (warnings.some(({ code }) => code === "total_among_series")) lines.push("It may count some values twice.");
  return element("span", {}, name, sketch(result), ...lines.map((line) => element("small", {}, line)));
}

/**
 * The checkboxes for totals, and for sharing.
 * @param {Result<Forecast>[]} series
 * @param {Settings} settings
 */
function groupings(series, settings) {
  const textsOf = (/** @type {string} */ key) => new Set(series.map(({ keys }) => keys?.[key])).size;
  const keys = Object.keys(series[0]?.keys ?? {}).filter((key) => textsOf(key) > 1 && textsOf(key) < series.length);
  /** @type {(key: string) => string[]} The keys that are chosen once this one is toggled. */
  const toggled = (key) => {
    const chosen = JSON.parse(current().request.settings.totals || "[]").flat();
    return keys.filter((other) => chosen.includes(other) !== (other === key));
  };
  const chosen = JSON.parse(settings.totals || "[]").flat();
  return [
    checkbox("grand-total", "Grand total", Boolean(settings.totals), () => apply({ totals: current().request.settings.totals ? "" : "[[]]" })),
    ...keys.map((key, place) => checkbox(`total-${place}`, `Totals by ${key}`, chosen.includes(key), () => apply({ totals: JSON.stringify([...toggled(key).map((name) => [name]), []]) }))),
    checkbox("share", "Young series learn from the others", Boolean(settings.share), () => apply({ share: current().request.settings.share ? "" : "true" })),
  ];
}

/**
 * Backtests the table if that `isWanted`, and returns each series' MASE by its id.
 * @param {Request} request
 * @param {Result<Forecast>[]} series
 * @param {boolean} isWanted
 */
function drawErrors(request, series, isWanted) {
  show("table-backtest", isWanted);
  if (!isWanted) return undefined;
  const lengths = series.flatMap(({ input }) => input?.observations ?? []).sort((a, b) => a - b);
  const horizon = backtestHorizon(series.find(({ error }) => !error)?.forecast.length ?? 1, lengths[Math.floor(lengths.length / 2)] ?? 0);
  /** @type {Answer<Batch<Backtest>>} */
  const answer = answerTo(callOf(request, "batch/backtest", { horizon }));
  const { reply, problem } = answer;
  const method = `Each series was forecast afresh at three earlier times, up to ${counted(Number(horizon), "step")} ahead. A MASE is a series' error over the naive forecast's usual one-step error.`;
  say("table-backtest-note", reply ? `${method} ${comparison(reply, "mase")}` : problem?.detail ?? "Backtesting every series…");
  drawExports("table-backtest-exports", answer, "backtests.csv");
  /** @type {Map<string, number>} */
  const errors = new Map();
  for (const { id, accuracy } of reply?.results ?? []) {
    if (typeof accuracy?.mase === "number") errors.set(id, accuracy.mase);
  }
  return errors;
}
