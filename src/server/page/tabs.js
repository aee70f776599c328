// The tabs below a forecast. Only the open one asks the service for anything.

/** @import { Subject } from "./types.js" */
import { byId, say, show } from "./dom.js";
import { counted } from "./numbers.js";
import { drawAnomalies } from "./panels/anomalies.js";
import { drawBacktest } from "./panels/backtest.js";
import { drawEffects } from "./panels/effects.js";
import { drawModel } from "./panels/model.js";
import { drawReading } from "./panels/reading.js";
import { drawTotals } from "./panels/totals.js";
import { look } from "./state.js";

const PANELS = { backtest: drawBacktest, anomalies: drawAnomalies, totals: drawTotals, effects: drawEffects, model: drawModel, reading: drawReading };
const NAMES = /** @type {(keyof typeof PANELS)[]} */ (Object.keys(PANELS));

/** @param {Subject} subject */
export function drawTabs(subject) {
  const open = NAMES.find((name) => name === subject.state.view.tab) ?? NAMES[0];
  for (const name of NAMES) {
    Object.assign(byId(`${name}-tab`), { ariaSelected: String(name === open), tabIndex: name === open ? 0 : -1 });
    show(`${name}-panel`, name === open);
  }
  const leavesOut = subject.enteredCount > 0 && open !== "totals";
  say("tabs-note", leavesOut ? `This is about the data alone, without the ${counted(subject.enteredCount, "value")} that you entered.` : "");
  PANELS[open](subject);
}

for (const [place, name] of NAMES.entries()) {
  const tab = byId(`${name}-tab`);
  tab.addEventListener("click", () => look({ tab: name }));
  tab.addEventListener("keydown", (event) => {
    const to = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = NAMES[(to + NAMES.length) % NAMES.length];
    look({ tab: next });
    byId(`${next}-tab`).focus();
  });
}
