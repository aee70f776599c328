// The charts, drawn with uPlot.

/** @import { Anomaly, Forecast, Row, Step, Subject } from "./types.js" */
/** @import Plot from "uplot" */
import { format, intervalCells, levels, withDecimals } from "./numbers.js";
import { timeOf } from "./words.js";

const uPlot = /** @type {{uPlot: typeof Plot}} */ (/** @type {unknown} */ (globalThis)).uPlot;
const [INK, MUTED, BLUE, ORANGE, RED] = ["#1f2937", "#5b6472", "#1d5fd1", "#c2410c", "#b91c1c"];
const AXIS = { stroke: MUTED, font: "12px system-ui, sans-serif", grid: { stroke: "#edf0f3", width: 1 }, ticks: { show: false } };
const DAY = 86_400;
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power]);
/** @type {Map<Element, Plot>} */
const plots = new Map();
const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const plot = plots.get(target);
    if (plot && target.clientWidth) plot.setSize({ width: target.clientWidth, height: plot.height });
  }
});

/**
 * @param {HTMLElement} target
 * @param {Omit<Plot.Options, "width">} options
 * @param {(number | null)[][]} data
 */
function draw(target, options, data) {
  for (const [other, plot] of plots) {
    if (other.isConnected && other !== target) continue;
    plot.destroy();
    plots.delete(other);
    resizing.unobserve(other);
  }
  plots.set(target, new uPlot({ ...options, width: target.clientWidth }, /** @type {Plot.AlignedData} */ (data), target));
  resizing.observe(target);
}

/** @type {Plot.Axis.DynamicValues} */
function valueLabels(_plot, ticks, _axis, _space, step) {
  // A step such as 2.5 needs one more decimal than its size.
  return ticks.map((tick) => withDecimals(tick, 1 - Math.floor(Math.log10(step))));
}

/** @type {Plot.Range.Function} uPlot's own range takes a narrow series for a constant one. */
function valueRange(_plot, least, most) {
  const isFlat = most - least <= 1e-12 * Math.abs(most);
  const margin = isFlat ? 0.1 * Math.abs(most) || 1 : 0.07 * (most - least);
  return [least >= 0 ? Math.max(0, least - margin) : least - margin, most + margin];
}

/** @type {Plot.Axis.DynamicValues} */
function dateLabels(_plot, ticks, _axis, _space, step) {
  /** @type {Intl.DateTimeFormatOptions} */
  const parts = step >= 365 * DAY ? { year: "numeric" } : step >= 28 * DAY ? { month: "short", year: "numeric" } : { day: "numeric", month: "short" };
  /** @type {Intl.DateTimeFormatOptions} */
  const clock = step < DAY ? { timeStyle: step < 60 ? "medium" : "short" } : parts;
  return ticks.map((tick) => new Date(1000 * tick).toLocaleString("en-GB", { ...(tick % DAY ? clock : parts), timeZone: "UTC" }));
}

/**
 * Clock times are shown as they were written, whatever the browser's zone.
 * @param {Step} row
 */
function position({ t, timestamp }) {
  return timestamp ? Date.parse(`${timestamp.replace(/(Z|[+-]\d\d:\d\d)$/, "")}${timestamp.length > 10 ? "Z" : ""}`) / 1000 : t;
}

/**
 * What the charts against time share.
 * @param {boolean} isDated
 * @returns {Partial<Plot.Options>}
 */
function againstTime(isDated) {
  return {
    padding: [10, 18, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), "Etc/UTC"),
    scales: { x: { time: isDated }, y: { range: valueRange } },
    axes: [
      { ...AXIS, size: 30, space: 70, ...(isDated ? { values: dateLabels } : { incrs: WHOLE_STEPS }) },
      { ...AXIS, values: valueLabels, size: (_plot, labels) => 18 + 7 * Math.max(5, ...(labels ?? []).map((label) => label.length)) },
    ],
  };
}

/**
 * A line, with the text that the legend shows for each of its points.
 * @typedef {{label: string, values: (number | null)[], style: Plot.Series, text?: (index: number) => string}} Line
 */

/**
 * A history with forecasts, their bands, and any other lines.
 * @param {HTMLElement} target
 * @param {{steps: Row[], forecasts?: (Row | undefined)[], others: Line[], height: number, start: number}} chart
 *   `forecasts` has an entry for each step. The legend shows the step at `start` until the pointer picks one.
 * @param {Subject["format"]} write
 */
function drawSteps(target, { steps, forecasts = [], others, height, start }, write) {
  const isSparse = (/** @type {number} */ index) => typeof steps[index - 1]?.actual !== "number" && typeof steps[index + 1]?.actual !== "number";
  const dots = steps.flatMap((_, index) => (steps.length < 60 || isSparse(index) ? [index] : []));
  /** @type {Line[]} */
  const lines = [{ label: "Observed", values: steps.map((row) => row.actual ?? null), style: { stroke: INK, width: 1.5, points: { show: false, filter: () => dots, size: 4, fill: INK } } }];
  /** @type {Plot.Band[]} */
  const bands = [];
  const last = forecasts.findLast(Boolean);
  if (last) {
    lines.push({ label: "Forecast", values: forecasts.map((row) => row?.value ?? null), style: { stroke: BLUE, width: 2 } });
    for (const [place, { suffix, percent }] of levels(last).entries()) {
      const text = (/** @type {number} */ index) => (forecasts[index] ? intervalCells(forecasts[index], write)[place] : "–");
      const edge = { stroke: "transparent", width: 0.01 };
      lines.push({ label: `${percent}%`, values: forecasts.map((row) => row?.[`lower_${suffix}`] ?? null), style: edge, text });
      lines.push({ label: "", values: forecasts.map((row) => row?.[`upper_${suffix}`] ?? null), style: { ...edge, class: "unlisted" } });
      bands.push({ series: [lines.length, lines.length - 1], fill: `rgba(29, 95, 209, ${Math.min(0.17, 0.5 / levels(last).length)})` });
    }
  }
  lines.push(...others);
  /** @type {Plot.Series[]} */
  const series = [{ label: "Time", value: (_plot, _value, _series, index) => timeOf(steps[index ?? start]) }];
  for (const { label, values, style, text = (/** @type {number} */ index) => write(values[index]) } of lines) {
    series.push({ label, value: (_plot, _value, _series, index) => text(index ?? start), points: { show: false }, ...style });
  }
  const options = { ...againstTime(Boolean(steps[0].timestamp)), height, cursor: { y: false }, series, bands };
  draw(target, options, [steps.map(position), ...lines.map(({ values }) => values)]);
}

/**
 * Rings around the values that have a kind, if any has.
 * @param {string} label
 * @param {Row[]} steps
 * @param {(string | undefined)[]} kinds
 * @returns {Line[]}
 */
function rings(label, steps, kinds) {
  const style = { stroke: ORANGE, paths: () => null, points: { show: true, size: 11, width: 1.7, fill: "transparent" } };
  const values = steps.map((row, index) => (kinds[index] ? row.actual ?? null : null));
  return kinds.some(Boolean) ? [{ label, values, style, text: (index) => kinds[index] ?? "–" }] : [];
}

/**
 * @param {HTMLElement} target
 * @param {Row[]} history
 * @param {Forecast} reply
 * @param {Subject["format"]} write
 */
export function drawFan(target, history, { forecast, model, crossing }, write) {
  const past = history.slice(-Math.max(Math.min(300, target.clientWidth / 4), 6 * forecast.length));
  const steps = [...past, ...forecast];
  /** @type {(Row | undefined)[]} */
  const forecasts = [...past.map(() => undefined), ...forecast];
  const last = past.at(-1);
  if (typeof last?.actual === "number") {
    // The fan opens from the last value.
    forecasts[past.length - 1] = { ...forecast[0], ...Object.fromEntries(Object.keys(forecast[0]).map((key) => [key, last.actual])) };
  }
  const others = rings("Outlier", steps, steps.map((row) => model.outliers?.find(({ t, value }) => t === row.t && value === row.actual)?.kind));
  if (crossing) others.push({ label: "Threshold", values: steps.map(() => crossing.threshold), style: { stroke: RED, width: 1.5, dash: [7, 4] } });
  drawSteps(target, { steps, forecasts, others, height: 300, start: past.length }, write);
}

/**
 * A backtest's forecasts and the naive ones, over the history.
 * @param {HTMLElement} target
 * @param {Row[]} history
 * @param {Row[]} windows
 * @param {Subject["format"]} write
 */
export function drawWindows(target, history, windows, write) {
  const steps = history.slice(-Math.max(30, 2 * windows.length));
  const byStep = new Map(windows.map((row) => [row.t, row]));
  const forecasts = steps.map(({ t }) => byStep.get(t));
  const origins = new Set(windows.map(({ origin }) => origin));
  /** @type {Line[]} */
  const others = [
    { label: "Naive", values: forecasts.map((row) => row?.baseline ?? null), style: { stroke: ORANGE, width: 1.3, dash: [5, 4] } },
    { label: "Last known value", values: steps.map((row) => (origins.has(row.t) ? row.actual ?? null : null)), style: { stroke: BLUE, paths: () => null, points: { show: true, size: 9, fill: BLUE } } },
  ];
  drawSteps(target, { steps, forecasts, others, height: 260, start: steps.length - 1 }, write);
}

/**
 * The whole history, with its anomalies ringed.
 * @param {HTMLElement} target
 * @param {Row[]} steps
 * @param {Anomaly[]} anomalies
 * @param {Subject["format"]} write
 */
export function drawMarks(target, steps, anomalies, write) {
  /** @type {(string | undefined)[]} */
  const kinds = steps.map(() => undefined);
  for (const { t, end, kind } of anomalies) kinds.fill(kind, t - steps[0].t, end - steps[0].t + 1);
  drawSteps(target, { steps, others: rings("Anomaly", steps, kinds), height: 260, start: Math.max(0, kinds.findIndex(Boolean)) }, write);
}

/**
 * One part of the forecast.
 * @param {HTMLElement} target
 * @param {string} name
 * @param {Row[]} forecast
 * @param {number[]} values
 */
export function drawPart(target, name, forecast, values) {
  target.ariaLabel = `${name}: ${values.slice(0, 12).map(format).join(", ")}`;
  draw(target, {
    ...againstTime(Boolean(forecast[0].timestamp)),
    height: 130,
    legend: { show: false },
    cursor: { show: false },
    series: [{}, { stroke: BLUE, width: 1.6, points: { show: values.length === 1 } }],
  }, [forecast.map(position), values]);
}

/**
 * Bars against lags, and if there is a `limit`, the band of ± that.
 * @param {HTMLElement} target
 * @param {{name: string, firstLag: number, values: (number | null)[], limit?: number, range: [number, number]}} bars
 */
export function drawBars(target, { name, firstLag, values, limit, range }) {
  target.setAttribute("aria-label", `The first ${name}: ${values.slice(0, 12).map(format).join(", ")}`);
  /** @param {Plot} plot */
  const drawBand = (plot) => {
    if (limit === undefined) return;
    const top = plot.valToPos(limit, "y", true);
    plot.ctx.fillStyle = "rgba(29, 95, 209, 0.1)";
    plot.ctx.fillRect(plot.bbox.left, top, plot.bbox.width, plot.valToPos(-limit, "y", true) - top);
  };
  draw(target, {
    height: limit === undefined ? 130 : 170,
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false, range: [firstLag - 0.6, firstLag + values.length - 0.4] }, y: { range } },
    axes: [{ ...AXIS, size: 24, grid: { show: false }, incrs: WHOLE_STEPS }, { ...AXIS, size: 42, space: 24 }],
    series: [{}, { fill: BLUE, width: 0, paths: uPlot.paths.bars?.({ size: [0.7, 24] }), points: { show: false } }],
    hooks: { drawAxes: [drawBand] },
  }, [values.map((_, index) => firstLag + index), values]);
}
