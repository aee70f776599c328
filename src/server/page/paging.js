// Searches a long list, and shows one page of it.

/** @import { Settings } from "./types.js" */
import { button, element, fill } from "./dom.js";
import { look } from "./state.js";

/**
 * The items of the page that the `view` asks for, of those whose name has every word of its search.
 * @template Item
 * @param {{id: string, items: Item[], nameOf: (item: Item) => string, size: number}} list `id` is that of its pager.
 * @param {Settings} view
 */
export function pageOf({ id, items, nameOf, size }, view) {
  const words = (view.search ?? "").toLowerCase().split(/\s+/);
  const found = items.filter((item) => words.every((word) => nameOf(item).toLowerCase().includes(word)));
  const pages = Math.max(1, Math.ceil(found.length / size));
  const page = Math.min(Number(view.page ?? 0), pages - 1);
  const shown = found.slice(page * size, (page + 1) * size);
  fill(id, [found.length, page], () => {
    if (!found.length) return [element("span", { className: "note" }, "No name has all of those words.")];
    if (pages === 1) return [];
    /** @type {(label: string, to: number) => HTMLElement} */
    const turn = (label, to) => Object.assign(button(label, () => look({ page: String((to + pages) % pages) })), { id: `${id}-${label}` });
    const range = `${page * size + 1} to ${page * size + shown.length} of ${found.length.toLocaleString("en")}`;
    return [turn("Previous", page - 1), element("span", { className: "note", role: "status" }, range), turn("Next", page + 1)];
  });
  return shown;
}
