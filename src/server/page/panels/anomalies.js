// What was not normal.

/** @import { Anomaly, Answer, Subject } from "../types.js" */
import { drawMarks } from "../chart.js";
import { element, fill, redraw, say, show } from "../dom.js";
import { drawExports } from "../exports.js";
import { replyFor } from "./status.js";

/** @param {Subject} subject */
export function drawAnomalies(subject) {
  const { request, view } = subject.state;
  // A total has no rows of its own to post, so its anomalies come with the table's forecast.
  const isJoint = Boolean(request.series?.isJoint);
  show("anomalies-controls", !isJoint);
  /** @type {Answer<{anomalies?: Anomaly[]}>} */
  const answer = isJoint ? subject.ask("forecast", { include: "anomalies" }) : subject.ask("anomalies", { live: view.live, sensitivity: view.sensitivity });
  const reply = replyFor("anomalies", answer, "Looking for anomalies…");
  if (!reply) return;
  const anomalies = reply.anomalies ?? [];
  const count = anomalies.length === 1 ? "There is one anomaly." : `There are ${anomalies.length || "no"} anomalies.`;
  say("anomalies-note", reply.anomalies ? count : "A series that has ended is not searched for anomalies as a part of its table.");
  drawExports("anomalies-exports", answer, "anomalies.csv", isJoint ? "anomalies" : undefined);
  redraw("anomalies-chart", [reply], (target) => drawMarks(target, subject.history, anomalies, subject.format));
  fill("anomalies", [reply], () => anomalies.map(({ kind, description }) => element("li", {}, element("strong", {}, kind), " ", description)));
}
