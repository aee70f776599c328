// Where in the file the series was found, and its first and last steps as they were read.

/** @import { Row, Subject } from "../types.js" */
import { fill, say, table } from "../dom.js";
import { drawExports } from "../exports.js";
import { timeOf } from "../words.js";

const ROWS_AT_AN_END = 4;

/** @param {Subject} subject */
export function drawReading({ base: { input }, history, ask }) {
  const places = [["The sheet is", input?.sheet], ["The series is", input?.series_id], ["The times are from", input?.time_column], ["The values are from", input?.value_column], ["The unit is", input?.unit]];
  say("origin", places.filter(([, name]) => name).map(([what, name]) => `${what} “${name}”.`).join(" "));
  drawExports("reading-exports", ask("forecast", { include: "fitted" }), "history.csv", "fitted");
  fill("preview", [history], () => {
    const cells = (/** @type {Row} */ row) => [timeOf(row), String(row.actual ?? "missing")];
    const isLong = history.length > 2 * ROWS_AT_AN_END + 1;
    const rows = isLong ? [...history.slice(0, ROWS_AT_AN_END).map(cells), ["…", "…"], ...history.slice(-ROWS_AT_AN_END).map(cells)] : history.map(cells);
    return [table(["Time", "Value"], rows)];
  });
}
