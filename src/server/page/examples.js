// The examples, each of which shows one kind of work.

/** @import { Settings } from "./types.js" */
import { load } from "./state.js";

/** @type {{file: string, title: string, about: string, preset?: Settings, view?: Settings}[]} */
export const EXAMPLES = [
  { file: "airline.csv", title: "A trend and a season", about: "monthly airline passengers, in thousands" },
  { file: "shop.csv", title: "Holidays", about: "made-up daily revenue of a German shop", preset: { holidays: "DE", regressor_columns: '["price"]' }, view: { tab: "effects" } },
  { file: "adverts.csv", title: "A price and adverts", about: "made-up weekly sales and their drivers", preset: { regressor_columns: '["price","adverts"]' }, view: { tab: "effects" } },
  { file: "spare-part.csv", title: "Stock of a spare part", about: "made-up monthly demand for a spare part", view: { tab: "totals" } },
  { file: "requests.csv", title: "Anomalies", about: "made-up hourly requests to a server", view: { tab: "anomalies" } },
  { file: "disk.csv", title: "A threshold", about: "a made-up disk that is filling", preset: { threshold: "90", horizon: "60" } },
  { file: "sales.csv", title: "A table with totals", about: "made-up monthly sales by region and product", preset: { totals: '[["region"]]', share: "true", horizon: "12" } },
];

/**
 * @param {string} file
 * @param {boolean} reveals
 */
export async function loadExample(file, reveals) {
  const example = EXAMPLES.find((known) => known.file === file);
  if (!example) return;
  const body = await (await fetch(`page/${file}`)).text();
  load({ body, source: `An example: ${example.about}.`, example: file, preset: example.preset ?? {} }, { view: example.view, reveals });
}
