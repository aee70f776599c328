// A refusal or a question, always with a way on.

/** @import { Problem, State } from "./types.js" */
import { forgetProblems } from "./answers.js";
import { button, byId, fill, onSubmit, say, show } from "./dom.js";
import { controlOf } from "./form.js";
import { pageOf } from "./paging.js";
import { answer, apply, canGoBack, look, useKey } from "./state.js";
import { FREQUENCIES } from "./words.js";

const CHOICES_ON_A_PAGE = 30;
/** @type {Record<string, string>} */
const QUESTIONS = {
  value_column: "Which column?",
  time_column: "Which column has the times?",
  series_column: "Which column names the series?",
  series_id: "Which series?",
  sheet: "Which sheet?",
  frequency: "Which frequency?",
  day_first: "Does the day come first?",
  decimal: "Which is the decimal mark?",
};
const AGGREGATES = { sum: "Add them up", mean: "Average them", last: "Keep the last", count: "Count them" };
/** These pass, so the same request may then succeed. */
const PASSING = ["unanswered", "overloaded", "deadline_exceeded", "request_timeout"];

/**
 * @param {string} field
 * @param {string | boolean} choice
 */
function labelOf(field, choice) {
  if (typeof choice === "boolean") return choice ? "Day first" : "Month first";
  return field === "frequency" ? FREQUENCIES[choice] ?? choice : choice;
}

/**
 * @param {Problem} problem
 * @param {State} state
 */
export function drawProblem(problem, { request, view }) {
  const [field, choices] = [problem.field ?? "", problem.choices ?? []];
  const isQuestion = choices.length > 0;
  const picksASeries = isQuestion && ["series_id", "value_column"].includes(field);
  const needsKey = problem.code === "unauthorized";
  byId("problem").classList.toggle("question", isQuestion || needsKey);
  say("problem-title", (isQuestion && QUESTIONS[field]) || problem.title);
  // Where the buttons are the list, the sentence would only repeat it.
  say("problem-detail", picksASeries || needsKey ? "" : problem.detail);
  say("problem-hint", isQuestion || needsKey ? "" : problem.hint);
  show("key-form", needsKey);
  show("choice-search", choices.length > CHOICES_ON_A_PAGE);

  const list = { id: "choice-pager", items: choices, nameOf: String, size: CHOICES_ON_A_PAGE };
  const shown = pageOf(list, choices.length > CHOICES_ON_A_PAGE ? view : {});
  show("choice-pager", isQuestion);
  fill("choices", [field, ...shown], () => shown.map((choice) => button(labelOf(field, choice), () => answer({ [field]: String(choice) }))));
  fill("ways-on", [problem.detail, request], () => {
    const ways = isQuestion ? [] : cures(problem);
    if (picksASeries && !request.settings.all && !request.series) ways.push(button("All of them", () => apply({ all: "true" }, { reveals: true })));
    if (request.series) ways.push(button("All series", () => apply({}, { series: null, reveals: true })));
    else if (!isQuestion && canGoBack()) ways.push(button("Undo the last change", () => history.back()));
    return ways;
  });
}

/** @param {Problem} problem */
function cures({ code = "", field }) {
  if (PASSING.includes(code)) {
    return [button("Try again", () => {
      forgetProblems();
      look({});
    })];
  }
  /** @type {(label: string, name: string) => HTMLElement[]} */
  const goTo = (label, name) => {
    const control = controlOf(name);
    return control ? [button(label, () => {
      control.closest("details")?.setAttribute("open", "");
      control.focus();
    })] : [];
  };
  if (code === "duplicate_timestamps" || code === "irregular_timestamps") {
    const combine = Object.entries(AGGREGATES).map(([aggregate, label]) => button(label, () => answer({ aggregate })));
    return [...combine, ...goTo("Set the frequency", "frequency")];
  }
  return goTo(controlOf(field ?? "")?.id === "data" ? "Go to the data" : "Go to the setting", field ?? "");
}

onSubmit("key-form", () => {
  forgetProblems();
  useKey(byId("key", HTMLInputElement).value);
});
