// How good the forecast would have been.

/** @import { Answer, Backtest, Subject } from "../types.js" */
import { drawWindows } from "../chart.js";
import { fill, redraw, say, table } from "../dom.js";
import { drawExports } from "../exports.js";
import { counted, format, levels } from "../numbers.js";
import { comparison } from "../words.js";
import { replyFor } from "./status.js";

/**
 * The service takes three windows. With this horizon they withhold at most a third of the history.
 * @param {number} horizon
 * @param {number} values
 */
export const backtestHorizon = (horizon, values) => String(Math.max(1, Math.min(horizon, Math.floor(values / 9))));

/** @param {Subject} subject */
export function drawBacktest(subject) {
  /** @type {Answer<Backtest>} */
  const answer = subject.ask("backtest", { horizon: backtestHorizon(subject.base.forecast.length, subject.history.length) });
  const reply = replyFor("backtest", answer, "Forecasting from earlier times…");
  if (!reply) return;
  const { forecast, by_lead: leads, accuracy, baseline, warnings } = reply;
  const failures = warnings.filter(({ code }) => code === "window_failed").map(({ message }) => message);
  const method = `The forecast was made afresh at ${counted(forecast.length / leads.length, "earlier time")}, up to ${counted(leads.length, "step")} ahead, from what was known then.`;
  say("backtest-note", [method, comparison(reply, "mae"), ...failures].join(" "));
  drawExports("backtest-exports", answer, "backtest.csv");
  redraw("backtest-chart", [reply], (target) => drawWindows(target, subject.history, forecast, subject.format));

  const percent = (/** @type {number | null} */ value) => (value === null ? "–" : `${value < 1 ? Number(value.toPrecision(2)) : value.toFixed(1)}%`);
  /** @type {(label: string, name: string, write: (value: number | null) => string) => string[]} */
  const row = (label, name, write) => [label, write(accuracy[name]), write(baseline[name])];
  fill("backtest", [reply], () => [table(["Measure", "This forecast", "Naive"], [
    row("Mean absolute error", "mae", format),
    row("Root mean squared error", "rmse", format),
    row("Mean absolute % error", "mape", percent),
    ...levels(forecast[0]).map(({ suffix, percent: level }) => row(`Inside the ${level}% band`, `coverage_${suffix}`, percent)),
  ])]);
}
