// The forecast of one series: its chart, its table and its warnings.

/** @import { Answer, Forecast, Input, State, Subject } from "./types.js" */
import { drawFan } from "./chart.js";
import { button, byId, element, fill, redraw, say, sentence, show, table } from "./dom.js";
import { drawEntries, entriesOf } from "./entered_values.js";
import { drawExports } from "./exports.js";
import { counted, inPercent, intervalCells, intervalHeadings } from "./numbers.js";
import { answer, apply, current } from "./state.js";
import { subjectOf } from "./subject.js";
import { drawTabs } from "./tabs.js";
import { FREQUENCIES, timeOf } from "./words.js";

const MOST_ROWS = 1000;
/** A threshold that is not reached is sought so many times as far ahead, but not beyond the service's usual limit. */
const FURTHER = 10;
const LONGEST_HORIZON = 10_000;

/**
 * @param {State} state
 * @param {Answer<Forecast>} fromData
 * @param {Forecast} base That answer's reply.
 * @returns {boolean} Whether it could be drawn, or still waits for an update.
 */
export function drawSeries(state, fromData, base) {
  const entries = entriesOf(state, base);
  const shown = entries.update ?? fromData;
  if (!shown.reply) return false;
  const [subject, latest] = [subjectOf(state, base, entries.observations), shown.reply];
  const { series, settings } = state.request;
  const name = series?.id ?? base.input?.series_id ?? base.input?.value_column;
  say("title", name && (series || Number.isNaN(Number(name))) ? `Forecast of ${name}` : "Forecast");
  say("read", summary(subject));
  show("back", series || settings.series_id || settings.value_column);
  byId("back").textContent = series ? "All series" : "Other series";
  drawExports("forecast-exports", shown, "forecast.csv");
  fill("assumed", [base], () => assumptions(base.input));
  drawCrossing(subject, latest);
  redraw("chart", [latest], (target) => drawFan(target, [...subject.history, ...(latest.innovations ?? [])], latest, subject.format));
  fill("rows", [latest], () => forecastTable(latest, subject));
  const messages = new Set([...base.warnings, ...latest.warnings].map(({ message }) => message));
  fill("warnings", [latest], () => [...messages].map((message) => element("li", {}, ...sentence(message))));
  drawEntries(subject, entries, latest);
  drawTabs(subject);
  return true;
}

/** @param {Subject} subject */
function summary({ base: { input, intervals }, history, enteredCount }) {
  const frequency = input?.frequency ? FREQUENCIES[input.frequency] : undefined;
  const values = counted(input?.observations ?? history.length, frequency ? `${frequency} value` : "value");
  const missing = input?.missing ? `, ${input.missing.toLocaleString("en")} missing` : "";
  const entered = enteredCount ? `, and ${enteredCount} that you entered` : "";
  return `${values}${missing}${entered}. ${intervals === "calibrated" ? "The bands allow for the model being only approximate." : "The bands take the model as true."}`;
}

/**
 * Each reading that the service assumed, with a button for the other.
 * @param {Input | undefined} input
 */
export function assumptions(input) {
  const offers = [];
  if (input?.assumed?.includes("decimal")) {
    const [read, other] = input.decimal === "point" ? ["point", "comma"] : ["comma", "point"];
    const example = input.decimal === "point" ? "1,700 is 1700 and 1.700 is 1.7" : "1.700 is 1700 and 1,700 is 1.7";
    offers.push(element("p", {}, `The decimal mark was taken to be a ${read}, so ${example}. `, button(`Read it as a ${other}`, () => answer({ decimal: other }))));
  }
  if (input?.assumed?.includes("day_first")) {
    const [read, other] = input.day_first ? ["day", "month"] : ["month", "day"];
    offers.push(element("p", {}, `The dates were read with the ${read} first. `, button(`Read the ${other} first`, () => answer({ day_first: String(!input.day_first) }))));
  }
  return offers;
}

/**
 * @param {Subject} subject
 * @param {Forecast} latest
 */
function drawCrossing(subject, { crossing, forecast }) {
  show("crossing", crossing);
  if (!crossing) return;
  const horizon = Math.min(FURTHER * forecast.length, LONGEST_HORIZON);
  const looksFurther = !crossing.median && crossing.direction !== "none" && horizon > forecast.length;
  const further = looksFurther ? subject.askLatest({ horizon: String(horizon) }).reply?.crossing : undefined;
  fill("crossing", [crossing, further], () => {
    if (!further?.median) return [crossing.explanation, further ? ` It is not likely to do so within ${counted(horizon, "step")} either.` : ""];
    const enough = Math.min(horizon, Math.ceil(1.5 * further.median.lead));
    return [`${crossing.explanation} Further ahead: ${further.description} `, button(`Show ${counted(enough, "step")}`, () => apply({ horizon: String(enough) }))];
  });
}

/**
 * @param {Forecast} latest
 * @param {Subject} subject
 */
function forecastTable({ forecast, crossing }, { format }) {
  const headings = ["Time", "Forecast", ...intervalHeadings(forecast[0])];
  if (crossing) headings.push(`Above ${crossing.threshold}`, `Has ${crossing.direction === "down" ? "fallen" : "risen"} to it by then`);
  const rows = [];
  for (const row of forecast.slice(0, MOST_ROWS)) {
    const chances = crossing ? [row.above ?? 0, row.reached ?? 0].map(inPercent) : [];
    rows.push([timeOf(row), format(row.value), ...intervalCells(row, format), ...chances]);
  }
  return [table(headings, rows), forecast.length > MOST_ROWS ? element("p", { className: "note" }, "The download has the later rows too.") : ""];
}

byId("back").addEventListener("click", () => {
  const { series, settings } = current().request;
  apply(series ? {} : { [settings.series_id ? "series_id" : "value_column"]: "" }, { series: null, reveals: true });
});
