// What regressors and holidays do, and the parts that the forecast is the sum of.

/** @import { Answer, Forecast, Subject } from "../types.js" */
import { drawPart } from "../chart.js";
import { checkbox, element, fill, redraw, say } from "../dom.js";
import { drawExports } from "../exports.js";
import { apply } from "../state.js";
import { replyFor } from "./status.js";

/** @type {Record<string, string>} */
const COMPONENTS = { level: "Level and trend", calendar: "Calendar", season_day: "Shape of the day", season_week: "Shape of the week" };

/**
 * season_12 as "Season of 12 steps", and so on.
 * @param {string} key
 */
function componentName(key) {
  if (key.startsWith("regressor_")) return key.slice("regressor_".length);
  const [, steps, days] = key.match(/^season_([\d._]+?)(_days)?$/) ?? [];
  return steps ? `Season of ${steps.replace("_", ".")} ${days ? "days" : "steps"}` : COMPONENTS[key] ?? key;
}

/** @param {Subject} subject */
export function drawEffects(subject) {
  drawRegressors(subject);
  /** @type {Answer<Forecast>} */
  const answer = subject.ask("forecast", { include: "effects,components" });
  const reply = replyFor("effects", answer, "Measuring the effects…");
  if (!reply) return;
  const { effects = [], components = [], forecast, model } = reply;
  say("effects-note", effects.length ? "The ranges in brackets are 95% confidence intervals." : "The model has no regressor, holiday or level shift.");
  drawExports("effects-exports", effects.length ? answer : undefined, "effects.csv", "effects");
  fill("effects", [reply], () => effects.map(({ description }) => element("li", {}, description)));

  const scale = model.transform === "log" ? "the log of the forecast" : model.transform && model.transform !== "none" ? "the forecast on its Box–Cox scale" : "the forecast";
  say("scale", `They add up to ${scale}${subject.state.request.series?.isJoint ? ", as it was before any totals were made to agree" : ""}.`);
  drawExports("components-exports", answer, "components.csv", "components");
  redraw("components", [reply], (target) => {
    target.replaceChildren();
    for (const key of Object.keys(components[0] ?? {})) {
      if (["lead", "t", "timestamp"].includes(key)) continue;
      const chart = element("div", { role: "img" });
      target.append(element("h4", {}, componentName(key)), chart);
      drawPart(chart, componentName(key), forecast, components.map((row) => Number(row[key])));
    }
  });
}

/** @param {Subject} subject */
function drawRegressors({ base, state: { request } }) {
  /** @type {string[]} */
  const chosen = JSON.parse(request.settings.regressor_columns || "[]");
  const columns = [...new Set([...chosen, ...(base.input?.other_columns ?? [])])].sort();
  const hint = "Tick the columns that may drive the series. Rows after its last value give their future.";
  say("regressors-note", columns.length ? hint : request.series?.isJoint ? "" : "The data has no other column that could drive the series.");
  fill("regressors", [base], () => columns.map((name, place) => checkbox(`regressor-${place}`, name, chosen.includes(name), () => {
    const ticked = [...document.querySelectorAll("#regressors input:checked")].map((box) => box.parentElement?.textContent);
    apply({ regressor_columns: ticked.length ? JSON.stringify(ticked) : "" });
  })));
}
