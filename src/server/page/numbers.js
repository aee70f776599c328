// Reads the numbers that a person types, and writes those that a person reads.

/** @import { Decimal, Limits, Problem, Row } from "./types.js" */

const USUAL_DIGITS = 4;
/** A double has no more. */
const MOST_DIGITS = 15;
/** A spread is judged on so many of the latest values. */
const LATEST = 300;

/**
 * @param {string} text
 * @param {Decimal} decimal
 * @returns {number | undefined} Nothing if the text is no number with this decimal mark.
 */
function readWith(text, decimal) {
  const withPoint = decimal === "point" ? text : text.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."));
  // Thousands may be grouped in threes, or in the Indian way.
  const isNumber = /^[+-]?(\d+|[1-9]\d{0,2}([,'’\s]\d{2,3})*[,'’\s]\d{3}|(?=\.\d))(\.\d*)?(e[+-]?\d+)?$/i.test(withPoint);
  const value = Number(withPoint.replace(/[,'’\s]/g, ""));
  return isNumber && Number.isFinite(value) ? value : undefined;
}

/**
 * Text that can be read in two ways, as 1,700 can, is read as the file's numbers were. If those had no decimal mark, it
 * is a question, whose choices can be read in only one way. Empty text has neither a value nor a problem.
 * @param {string} typed
 * @param {string} field
 * @param {Decimal} [decimal]
 * @returns {{value?: number, problem?: Problem}}
 */
export function readTyped(typed, field, decimal) {
  const text = typed.trim().replace(/^[−–]/, "-");
  if (!text) return {};
  const [point, comma] = [readWith(text, "point"), readWith(text, "comma")];
  if (point === undefined && comma === undefined) {
    return { problem: { title: "That is not a number", field, detail: `“${text}” cannot be read as a number.`, hint: "Write it like 1234.5 or 1234,5." } };
  }
  if (point === undefined || comma === undefined || point === comma) return { value: point ?? comma };
  if (decimal) return { value: decimal === "point" ? point : comma };
  const choices = [point, comma].map((value) => String(value).replace(/\.\d{3}$/, "$&0"));
  return { problem: { title: "Which number is meant?", field, detail: `The mark in “${text}” could separate thousands or decimals.`, hint: "", choices } };
}

/** @param {number} value */
const magnitude = (value) => Math.floor(Math.log10(Math.abs(value)));

/**
 * @param {number | null | undefined} value
 * @param {number} decimals The most that are written.
 */
export function withDecimals(value, decimals) {
  if (value === null || value === undefined) return "–";
  if (value !== 0 && (Math.abs(value) >= 1e15 || (decimals > 8 && Math.abs(value) < 1e-4))) {
    return Number(value.toExponential(Math.min(Math.max(decimals + magnitude(value), 0), MOST_DIGITS - 1))).toExponential();
  }
  const text = value.toLocaleString("en", { maximumFractionDigits: Math.min(Math.max(decimals, 0), 20) });
  return text === "-0" ? "0" : text;
}

/**
 * Four significant digits, or all the whole ones.
 * @param {number | null | undefined} value
 */
export function format(value) {
  return withDecimals(value, value ? USUAL_DIGITS - 1 - magnitude(value) : 0);
}

/**
 * Writes the numbers of one series with enough digits to show how it varies, so that 1000.01 is not 1000.02.
 * @param {Row[]} history
 * @param {Row[]} forecast
 */
export function formatFor(history, forecast) {
  const values = history.slice(-LATEST).flatMap((row) => row.actual ?? []);
  const spreads = [Math.max(...values) - Math.min(...values), forecast[0].se ?? 0].filter((spread) => spread > 0);
  const least = Math.min(...spreads);
  return (/** @type {number | null | undefined} */ value) => {
    if (!value) return format(value);
    // A difference in a double's last digits is only the trace of arithmetic.
    const toShowTheSpread = spreads.length && least > 1e-12 * Math.abs(value) ? 1 - magnitude(least) : -Infinity;
    const usual = USUAL_DIGITS - 1 - magnitude(Math.max(Math.abs(value), spreads.length ? least : 0));
    return withDecimals(value, Math.max(usual, toShowTheSpread));
  };
}

/** @param {number} chance */
export const inPercent = (chance) => (chance < 0.01 ? "below 1%" : chance > 0.99 ? "above 99%" : `${Math.round(100 * chance)}%`);

/**
 * @param {number} number
 * @param {string} noun
 */
export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/**
 * The suffixes of a row's limits, narrowest first.
 * @param {Limits} row
 */
export function levels(row) {
  const suffixes = Object.keys(row).filter((name) => name.startsWith("lower_")).map((name) => name.slice("lower_".length));
  return suffixes.map((suffix) => ({ suffix, percent: Number(suffix.replace("_", ".")) })).sort((a, b) => a.percent - b.percent);
}

/**
 * A row's intervals as headings, and as cells.
 * @param {Limits} row
 */
export const intervalHeadings = (row) => levels(row).map(({ percent }) => `${percent}% interval`);

/**
 * @param {Limits} row
 * @param {(value: number | null) => string} write
 */
export const intervalCells = (row, write) => levels(row).map(({ suffix }) => `${write(row[`lower_${suffix}`])} to ${write(row[`upper_${suffix}`])}`);
