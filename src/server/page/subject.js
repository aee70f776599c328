// One series as the views see it, whether it is forecast by itself or with its table, and with or without new values.

/** @import { Answer, Batch, Forecast, Options, Request, State, Subject } from "./types.js" */
import { answerTo } from "./answers.js";
import { callOf, questionsOf } from "./calls.js";
import { formatFor } from "./numbers.js";

/**
 * Asks a route about the request's series. One that depends on its table is picked from the table's reply.
 * @template Reply
 * @param {Request} request
 * @param {string} route
 * @param {Options} [options]
 * @returns {Answer<Reply>}
 */
export function askAbout(request, route, options) {
  const { series } = request;
  if (!series?.isJoint) return answerTo(callOf(request, route, options));
  /** @type {Answer<Batch<Reply>>} */
  const { call, reply, problem } = answerTo(callOf(request, route === "forecast" ? "batch" : `batch/${route}`, options));
  if (!reply) return { call, problem };
  const result = reply.results.find(({ id }) => id === series.id);
  if (!result) return { call, problem: { title: "No such series", detail: `The table no longer has the series “${series.id}”.`, hint: "" } };
  return result.error ? { call, problem: result.error } : { call, reply: result };
}

/**
 * The forecast that follows some new values. Each update starts from the data's own state, so any value can be corrected.
 * @param {Request} request
 * @param {Forecast} base
 * @param {(number | null)[]} observations
 * @param {Options} [options]
 * @returns {Answer<Forecast>}
 */
export function askAfter(request, base, observations, options) {
  const questions = { ...questionsOf(request.settings), horizon: String(base.forecast.length), ...options };
  return answerTo({ route: "update", options: questions, body: JSON.stringify({ state: base.state, observations }) });
}

/**
 * @param {State} state
 * @param {Forecast} base
 * @param {(number | null)[]} observations
 * @returns {Subject}
 */
export function subjectOf(state, base, observations) {
  const { request } = state;
  const history = base.fitted ?? [];
  return {
    state,
    base,
    history,
    format: formatFor(history, base.forecast),
    enteredCount: observations.length,
    ask: (route, options) => askAbout(request, route, options),
    askLatest: (options) => (observations.length ? askAfter(request, base, observations, options) : askAbout(request, "forecast", options)),
  };
}
