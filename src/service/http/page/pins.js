// Pins an item where it lies, as a fixed item of its container.

import { addStock, changeContainer, containerNamed } from "./form.js";

/** For each layout, the id of the container copy that holds its pins, if a copy was made. @type {WeakMap<Layout, string>} */
const copies = new WeakMap();

/**
 * The id of the form's container that stands for `layout`.
 * @param {Layout} layout
 */
export const containerFor = (layout) => (containerNamed(copies.get(layout)) ? copies.get(layout) : layout.container);

/** @type {(one: Placement, other: Placement) => boolean} */
const isSame = (one, other) =>
  one.item === other.item && (one.x ?? 0) === (other.x ?? 0) && (one.y ?? 0) === (other.y ?? 0);

/**
 * Pins `placement`, or unpins it. Fixed items apply to every use of a container, so pinning on one sheet of several
 * splits that sheet off as a container of its own.
 * @param {Problem} problem
 * @param {Layout} layout
 * @param {Placement} placement
 */
export function togglePin(problem, layout, { item, x, y }) {
  const container = containerNamed(containerFor(layout));
  if (!container) return;
  const fixed = container.fixed ?? [];
  const pin = { item, x, y };
  const stock = container.count ?? (problem.objective !== "OBJECTIVE_MIN_COST" ? 1 : Infinity);
  if (fixed.some((other) => isSame(other, pin)))
    return changeContainer(container.id, { fixed: fixed.filter((other) => !isSame(other, pin)) });
  if (stock === 1) return changeContainer(container.id, { fixed: [...fixed, pin] });
  let number = 1;
  while (containerNamed(`${container.id}, pinned ${number}`)) number += 1;
  copies.set(layout, `${container.id}, pinned ${number}`);
  addStock([{ ...container, id: copies.get(layout), count: 1, fixed: [...fixed, pin] }]);
  if (stock < Infinity) changeContainer(container.id, { count: stock - 1 });
}
