// Words for what a plan costs, what it lacks, and how it differs from the previous plan, as in wording/costs.rs.

import { PHRASES, counted, figure, fill } from "./words.js";

/** The most entries that a line lists. */
const MOST_LISTED = 20;

const phrases = PHRASES.costs;

/** @param {string[]} entries */
function listed(entries) {
  const more = entries.length > MOST_LISTED ? [fill(phrases.more, { count: entries.length - MOST_LISTED })] : [];
  return [...entries.slice(0, MOST_LISTED), ...more].join(", ") || phrases.none;
}

/**
 * A line for the parts of the cost and, where they apply, for what is missing, the split groups and the changes.
 * @param {Costs} costs
 */
export function costLines(costs) {
  const { containers = 0, layouts = 0, splits = 0, shortfall = 0, missing = [], splitGroups = [], changes } = costs;
  const parts = Object.entries({ containers, layouts, splits, shortfall }).map(([name, cost]) => [name, figure(cost)]);
  const lines = [fill(phrases.parts, Object.fromEntries(parts))];
  if (missing.length) {
    const total = missing.reduce((sum, { count }) => sum + count, 0);
    const count = fill(phrases.missingCount, { pieces: counted(total, PHRASES.noun.piece) });
    lines.push(fill(phrases.missing, { count, list: listed(missing.map((item) => fill(phrases.missingItem, item))) }));
  }
  if (splitGroups.length) {
    const groups = splitGroups.map(({ group, containers }) =>
      fill(phrases.splitGroup, { group, containers: counted(containers, PHRASES.noun.container) }),
    );
    lines.push(fill(phrases.split, { list: listed(groups) }));
  }
  if (changes) {
    const kept = (changes.kept ?? []).map(({ layout = 0, known = 0 }) =>
      layout === known ? String(layout + 1) : fill(phrases.renumbered, { number: layout + 1, known: known + 1 }),
    );
    /** @type {(indices?: number[]) => {list: string}} */
    const numbers = (indices = []) => ({ list: listed(indices.map((index) => String(index + 1))) });
    lines.push(
      fill(phrases.kept, { list: listed(kept) }),
      fill(phrases.new, numbers(changes.new)),
      fill(phrases.dropped, numbers(changes.dropped)),
    );
  }
  return lines;
}

/**
 * Whether the layout at `index` is kept or new, and whose pieces it holds, as far as these apply.
 * @param {Problem} problem
 * @param {SolveResponse} state
 * @param {number} index
 */
export function planningFacts({ items = [] }, { packing, costs }, index) {
  const facts = [];
  if (costs?.changes) {
    const kept = costs.changes.kept?.find(({ layout = 0 }) => layout === index);
    facts.push(kept ? fill(phrases.isKept, { known: (kept.known ?? 0) + 1 }) : phrases.isNew);
  }
  const placed = new Set(packing?.layouts?.[index]?.placements?.map(({ item }) => item));
  const groups = new Set(items.flatMap(({ id = "", group }) => (group && placed.has(id) ? [group] : [])));
  return groups.size ? [...facts, fill(phrases.groups, { list: listed([...groups].sort()) })] : facts;
}
