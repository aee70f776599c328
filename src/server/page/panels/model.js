// The model's equation and ψ weights, and the correlograms that it was identified from.

/** @import { Answer, Forecast, Identification, Subject } from "../types.js" */
import { drawBars } from "../chart.js";
import { fill, redraw, say, show, typeset } from "../dom.js";
import { drawExports } from "../exports.js";
import { replyFor } from "./status.js";

/** @param {Subject} subject */
export function drawModel(subject) {
  /** @type {Answer<Forecast>} */
  const answer = subject.ask("forecast");
  const { equation, estimation, members, psi } = subject.base;
  drawExports("model-exports", answer, "forecast.json");
  fill("equation", [equation], () => typeset(equation));
  const seasonal = estimation?.seasonal_order.some(Boolean) ? `(${estimation.seasonal_order})` : "";
  const origin = estimation?.candidates ? `chosen among ${estimation.candidates.length} candidates` : "estimated by maximum likelihood";
  const blend = members ? ` It is the heaviest of ${members.length} in the blend.` : "";
  say("estimation", estimation ? `ARIMA(${estimation.order})${seasonal}, ${origin}.${blend}` : "The coefficients were not estimated.");
  redraw("psi", [psi], (target) => drawBars(target, { name: "ψ weights", firstLag: 0, values: psi, range: [Math.min(0, ...psi), Math.max(...psi)] }));

  const isJoint = subject.state.request.series?.isJoint;
  show("identification", !isJoint);
  if (!isJoint) drawCorrelograms(subject);
}

/** @param {Subject} subject */
function drawCorrelograms({ ask, state: { request, view } }) {
  /** @type {Answer<Identification>} */
  let answer = ask("identify", { period: request.settings.mode === "orders" ? request.settings.period : undefined });
  const suggested = answer.reply?.suggested;
  if (suggested && view.differenced) {
    answer = ask("identify", { transform: "auto", period: String(suggested.period), d: String(suggested.d), seasonal_d: String(suggested.seasonal_d) });
  }
  const reply = replyFor("correlograms", answer, "Looking at the series…");
  if (!reply || !suggested) return;
  const steps = [];
  if (suggested.transform !== "none") steps.push(suggested.transform === "log" ? "the log" : "the square root");
  if (suggested.seasonal_d) steps.push(`a seasonal difference at lag ${suggested.period}`);
  if (suggested.d) steps.push(suggested.d === 1 ? "one ordinary difference" : `${suggested.d} ordinary differences`);
  const advice = steps.length ? new Intl.ListFormat("en").format(steps) : "taking the series as it is";
  say("identified", `The tests suggest ${advice}. White noise stays inside the band at 19 lags of 20.`);
  drawExports("correlograms-exports", answer, "correlograms.json");

  const { acf, pacf, white_noise_limit: limit } = reply;
  const values = [...acf.slice(1), ...pacf].map((value) => value ?? 0);
  /** @type {[number, number]} */
  const range = [1.1 * Math.min(-limit, ...values), 1.1 * Math.max(limit, ...values)];
  redraw("acf", [reply], (target) => drawBars(target, { name: "autocorrelations", firstLag: 1, values: acf.slice(1), limit, range }));
  redraw("pacf", [reply], (target) => drawBars(target, { name: "partial autocorrelations", firstLag: 1, values: pacf, limit, range }));
}
