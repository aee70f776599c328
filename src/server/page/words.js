// The service's codes, in a person's words.

/** @import { Accuracy, Step } from "./types.js" */

/** @type {Record<string, string>} */
export const FREQUENCIES = { PT1M: "one-minute", PT5M: "five-minute", PT15M: "quarter-hourly", PT30M: "half-hourly", PT1H: "hourly", P1D: "daily", weekdays: "weekday", P1W: "weekly", P1M: "monthly", P3M: "quarterly", P1Y: "yearly" };

/** @param {Step} step */
export const timeOf = ({ t, timestamp }) => timestamp?.replace("T", " ") ?? `t = ${t}`;

/**
 * How a backtest's errors compare with those of the seasonal naive forecast.
 * @param {{accuracy?: Accuracy, baseline?: Accuracy}} backtest
 * @param {string} measure
 */
export function comparison({ accuracy, baseline }, measure) {
  const [own, naive] = [accuracy?.[measure], baseline?.[measure]];
  if (typeof own !== "number" || !naive) return "";
  const percent = Math.round(100 * (own / naive - 1));
  const size = percent === 0 ? "as large as" : `${Math.abs(percent)}% ${percent < 0 ? "smaller" : "larger"} than`;
  return `The errors were ${size} those of the naive forecast, which repeats the last season, or the last value if there is no season.`;
}
