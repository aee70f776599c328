// What a panel shows until its answer has come, or if none does.

/** @import { Answer } from "../types.js" */
import { say, show } from "../dom.js";

/**
 * Shows the element `${name}-result` only beside the reply that it is drawn from, and returns that reply.
 * @template Reply
 * @param {string} name
 * @param {Answer<Reply>} answer
 * @param {string} progress
 */
export function replyFor(name, { reply, problem }, progress) {
  say(`${name}-status`, reply ? "" : problem ? `${problem.detail} ${problem.hint}` : progress);
  show(`${name}-result`, reply);
  return reply;
}
