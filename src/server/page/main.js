// Draws the page from its state: one series, a table of them, or a problem.

/** @import { Answer, Batch, Forecast, Model, Problem, State } from "./types.js" */
import { answerTo, withAnswers } from "./answers.js";
import { callOf, problemOf } from "./calls.js";
import { byId, setControls, show, watchControls } from "./dom.js";
import { loadExample } from "./examples.js";
import { drawForm } from "./form.js";
import { drawProblem } from "./problem_view.js";
import { drawSeries } from "./series_view.js";
import { current, look, onChange } from "./state.js";
import { askAbout } from "./subject.js";
import { drawTable } from "./table_view.js";

/** A table of more series than this is forecast only when the user asks for all of them. */
const MOST_UNASKED = 300;
/** The histories of more series than this would make the reply too large for a browser. */
const MOST_WITH_HISTORIES = 2_000;
const SCREENS = ["problem", "table", "series"];
const output = byId("output");
/** Whether the next result is to be brought into view. */
let reveals = false;
/** @type {string | undefined} */
let revealedProblem;
/** @type {Model | undefined} */
let model;

/**
 * A chart needs to know its width, so its screen is shown before it is drawn.
 * @param {string} name
 */
function showScreen(name) {
  for (const screen of SCREENS) show(screen, screen === name);
}

/**
 * @param {State} state
 * @returns {{screen?: string, problem?: Problem}} There is no screen while the service is at work.
 */
function drawOutput(state) {
  const { request } = state;
  let problem = problemOf(request);
  if (!problem) {
    /** @type {Answer<Forecast>} */
    const one = askAbout(request, "forecast", { include: request.series?.isJoint ? "fitted" : "state,fitted" });
    if (one.reply) {
      model = one.reply.model;
      const wasShown = !byId("series").hidden;
      show("series", true);
      const isDrawn = drawSeries(state, one, one.reply);
      show("series", isDrawn || wasShown);
      return isDrawn ? { screen: "series" } : {};
    }
    problem = one.problem;
    const count = problem?.choices?.length ?? 0;
    const picksASeries = count > 0 && !request.series && ["series_id", "value_column"].includes(problem?.field ?? "");
    if (picksASeries && (request.settings.all || (problem?.field === "series_id" && count <= MOST_UNASKED))) {
      /** @type {Answer<Batch<Forecast>>} */
      const all = answerTo(callOf(request, "batch", { include: count <= MOST_WITH_HISTORIES ? "fitted" : undefined }));
      if (all.reply) {
        drawTable(state, all, all.reply.results);
        return { screen: "table" };
      }
      problem = all.problem;
    }
  }
  if (!problem) return {};
  drawProblem(problem, state);
  return { screen: "problem", problem };
}

/**
 * Moves the focus to a screen, and scrolls to its top unless that is well within the window.
 * @param {HTMLElement} screen
 */
function reveal(screen) {
  const { top } = output.getBoundingClientRect();
  if (top < 0 || top > window.innerHeight / 3) output.scrollIntoView();
  (screen.id === "problem" && !byId("key-form").hidden ? byId("key") : screen).focus({ preventScroll: true });
}

function draw() {
  const state = current();
  const focused = document.activeElement;
  /** @type {ReturnType<typeof drawOutput>} */
  let shown = {};
  const isBusy = withAnswers(() => {
    setControls(output, state.view);
    shown = drawOutput(state);
    drawForm(state, model);
  }, draw);
  const { screen, problem } = shown;
  if (screen) showScreen(screen);
  // Until the answer comes, what is left of the last one is greyed out, and cannot be downloaded.
  output.classList.toggle("waiting", !screen);
  output.ariaBusy = String(isBusy);
  byId("status").textContent = screen ? "" : "Forecasting…";
  show("outdated", screen && state.draft !== state.request);

  const isNewProblem = problem && problem.detail !== revealedProblem;
  if (screen && (reveals || isNewProblem)) reveal(byId(screen));
  else if (focused && !focused.isConnected) (document.getElementById(focused.id) ?? byId(screen ?? "output")).focus({ preventScroll: true });
  if (screen) [reveals, revealedProblem] = [false, problem?.detail];
}

onChange((isAwaited) => {
  reveals ||= isAwaited;
  draw();
});
watchControls(output, (choices) => look({ ...choices, ...("search" in choices || "sort" in choices ? { page: "0" } : {}) }));
await loadExample("airline.csv", false);
