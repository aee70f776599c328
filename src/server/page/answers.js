// The service's answer to each call that the screen needs. A view asks for what the state implies, and is drawn again
// when that arrives. So no view can show the answer to another request.

/** @import { Answer, Call } from "./types.js" */
import { Refusal, address, send, unanswered } from "./service.js";
import { current } from "./state.js";

/** So many answers that are no longer on the screen are kept, for going back. */
const MOST_KEPT = 30;

/** @typedef {{address: string, key: string, answer: Answer<unknown>, stop: AbortController, isNeeded: boolean}} Entry */
/** @type {Entry[]} The one that was last needed comes last. */
let entries = [];
let onArrival = () => {};

/** @param {Answer<unknown>} answer */
export const isPending = (answer) => !answer.reply && !answer.problem;

/**
 * The same object is returned until the answer changes.
 * @template Reply
 * @param {Call} call
 * @returns {Answer<Reply>}
 */
export function answerTo(call) {
  const [url, { key }] = [address(call), current()];
  const entry = entries.find((known) => known.address === url && known.key === key && known.answer.call.body === call.body) ?? start(call, key);
  entry.isNeeded = true;
  entries = [...entries.filter((other) => other !== entry), entry];
  return /** @type {Answer<Reply>} */ (entry.answer);
}

/**
 * @param {Call} call
 * @param {string} key
 */
function start(call, key) {
  /** @type {Entry} */
  const entry = { address: address(call), key, answer: { call }, stop: new AbortController(), isNeeded: true };
  const fetchAnswer = async () => {
    try {
      entry.answer = { call, reply: await (await send(call, key, entry.stop.signal)).json() };
    } catch (error) {
      entry.answer = { call, problem: (error instanceof Refusal ? error : unanswered(String(error))).problem };
    }
    if (!entry.stop.signal.aborted) onArrival();
  };
  void fetchAnswer();
  return entry;
}

/**
 * Runs `draw`, and drops the calls under way that it no longer asks for, which also stops the service's work on them.
 * @param {() => void} draw
 * @param {() => void} again What to do when an answer arrives.
 * @returns {boolean} Whether any answer is still to come.
 */
export function withAnswers(draw, again) {
  onArrival = again;
  for (const entry of entries) entry.isNeeded = false;
  draw();
  for (const entry of entries) {
    if (!entry.isNeeded && isPending(entry.answer)) entry.stop.abort();
  }
  const needed = entries.filter((entry) => entry.isNeeded);
  entries = [...entries.filter((entry) => !entry.isNeeded && !entry.stop.signal.aborted).slice(-MOST_KEPT), ...needed];
  return needed.some((entry) => isPending(entry.answer));
}

/** A call that failed is then sent again, since the service may have been busy or down. */
export function forgetProblems() {
  entries = entries.filter((entry) => !entry.answer.problem);
}
