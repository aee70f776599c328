// A small chart of one series of a table: its recent history, its forecast and its widest band.

/** @import { Forecast } from "./types.js" */
import { levels } from "./numbers.js";

const [WIDTH, HEIGHT] = [200, 70];
/** It shows at most so many steps of history for each step ahead. */
const PAST_PER_LEAD = 6;

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/**
 * @param {Forecast} result
 */
export function sketch({ fitted = [], forecast }) {
  const past = fitted.slice(-Math.max(40, PAST_PER_LEAD * forecast.length)).map((row) => row.actual ?? null);
  const suffix = levels(forecast[0]).at(-1)?.suffix;
  const [centre, lower, upper] = [forecast.map((row) => row.value), forecast.map((row) => row[`lower_${suffix}`] ?? row.value), forecast.map((row) => row[`upper_${suffix}`] ?? row.value)];
  const numbers = [...past, ...lower, ...upper].filter((value) => value !== null);
  const [least, most] = [numbers.reduce((a, b) => Math.min(a, b), Infinity), numbers.reduce((a, b) => Math.max(a, b), -Infinity)];
  /** @type {(values: (number | null)[], first: number) => string[]} */
  const points = (values, first) =>
    values.flatMap((value, index) => (value === null ? [] : [`${(WIDTH * (first + index)) / (past.length + forecast.length - 1)},${HEIGHT - 2 - (HEIGHT - 4) * (most > least ? (value - least) / (most - least) : 0.5)}`]));
  const last = points(past.slice(-1), past.length - 1);
  const chart = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" });
  chart.append(
    shape("polygon", { class: "band", points: [...last, ...points(upper, past.length), ...points(lower, past.length).reverse()].join(" ") }),
    shape("polyline", { class: "past", points: points(past, 0).join(" ") }),
    shape("polyline", { class: "ahead", points: [...last, ...points(centre, past.length)].join(" ") }),
  );
  return chart;
}
