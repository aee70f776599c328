// The totals of calendar periods, and the stock that covers a lead time.

/** @import { Subject } from "../types.js" */
import { button, byId, fill, say, show, table } from "../dom.js";
import { drawExports } from "../exports.js";
import { counted, intervalCells, intervalHeadings, readTyped } from "../numbers.js";
import { apply } from "../state.js";
import { timeOf } from "../words.js";
import { replyFor } from "./status.js";

const DAY = 86_400_000;
/** @type {Record<string, number>} The most that each can have. */
const DAYS_IN = { P1D: 1, P1W: 7, P1M: 31, P3M: 92, P1Y: 366 };

/** @param {Subject} subject */
export function drawTotals(subject) {
  drawPeriods(subject);
  drawLeadTime(subject);
}

/** @param {Subject} subject */
function drawPeriods({ base: { forecast }, history, state: { view }, askLatest, format }) {
  const times = [history.at(-1), ...forecast].flatMap((row) => (row?.timestamp ? Date.parse(row.timestamp) : []));
  show("periods-controls", times.length > 1);
  if (times.length < 2) {
    show("periods-result", false);
    return say("periods-status", "Quarters and years need dates, and this series has none.");
  }
  const daysAhead = (times[times.length - 1] - times[0]) / DAY;
  const period = view.period || (Object.keys(DAYS_IN).findLast((name) => DAYS_IN[name] <= daysAhead + 1) ?? "P1D");
  byId("period", HTMLSelectElement).value = period;
  const hasYears = period === "P3M" || period === "P1Y";
  show("year-starts", hasYears);
  const answer = askLatest({ period_totals: period, year_starts: hasYears ? view.year_starts : undefined });
  const reply = replyFor("periods", answer, "Adding up…");
  if (!reply) return;
  const rows = reply.period_totals ?? [];
  drawExports("periods-exports", rows.length ? answer : undefined, "totals.csv", "period_totals");
  const gaps = reply.warnings.filter(({ code }) => code === "incomplete_period").map(({ message }) => message);
  const enough = Math.ceil((2 * DAYS_IN[period] * (times.length - 1)) / daysAhead);
  fill("periods-note", [reply], () => {
    if (rows.length) return [["Each total includes what has already happened in its period.", ...gaps].join(" ")];
    if (enough <= forecast.length) return [gaps.join(" ")];
    return [`No such period is complete within the ${counted(forecast.length, "step")} ahead. `, button(`Forecast ${counted(enough, "step")}`, () => apply({ horizon: String(enough) }))];
  });
  fill("periods", [reply], () => {
    const cells = rows.map((row) => [row.timestamp, format(row.observed), format(row.value), ...intervalCells(row, format)]);
    return rows.length ? [table(["From", "So far", "Total", ...intervalHeadings(rows[0])], cells)] : [];
  });
}

/** @param {Subject} subject */
function drawLeadTime({ base, state: { view }, askLatest, format }) {
  const lead = Number(view.lead_time);
  const percent = readTyped(view.confidence ?? "", "confidence", "point").value ?? 0;
  if (!Number.isInteger(lead) || lead < 1 || percent < 1 || percent >= 100) {
    show("stock-result", false);
    return say("stock-status", "Give a whole number of steps, and a chance of at least 1% and below 100%.");
  }
  const horizon = lead > base.forecast.length ? { horizon: String(lead) } : {};
  const answer = askLatest({ include: "cumulative", quantiles: `${percent}e-2`, ...horizon });
  const row = replyFor("stock", answer, "Adding up…")?.cumulative?.[lead - 1];
  if (!row) return;
  const quantile = Object.entries(row).find(([name]) => name.startsWith("q_"))?.[1];
  const steps = lead === 1 ? "the next step" : `the next ${lead} steps`;
  say("stock", `With a chance of at least ${percent}%, the total of ${steps}, up to ${timeOf(row)}, will be at most ${format(Number(quantile))}. The expected total is ${format(row.value)}.`);
  drawExports("stock-exports", answer, "cumulative.csv", "cumulative");
}
