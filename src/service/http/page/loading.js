// Steps through a lying or standing load, item by item, in the section or tier that shows each.

import { button, input, part, select } from "./dom.js";
import { showSide } from "./side.js";
import { showPart } from "./view.js";
import { PHRASES, figure, fill, isLoad, loadingStep, measured } from "./words.js";

/** The overlap along z, as a share of the container's length, up to which two items count as lying end to end. */
const END_TO_END = 1e-8;
const MOST_SECTIONS = 200;

/** @type {Load | undefined} */
let load;

/**
 * @param {Placement[]} placements
 * @returns {Section[]}
 */
function tiers(placements) {
  /** @type {number[]} */
  const tierOf = [];
  for (const { restsOn } of placements) tierOf.push(restsOn ? tierOf[restsOn[0]] + 1 : 0);
  const count = Math.min(MOST_SECTIONS, tierOf.reduce((most, tier) => Math.max(most, tier), 0) + 1);
  return Array.from({ length: count }, (_, tier) => ({
    title: tier === 0 ? PHRASES.loading.firstTier : fill(PHRASES.loading.tier, { number: tier + 1 }),
    holds: (index) => tierOf[index] === tier,
  }));
}

/**
 * The fewest cross-sections that together meet every pipe.
 * @param {Omit<Load, "sections">} load
 * @returns {Section[]}
 */
function cuts({ problem, layout: { placements = [] }, container: { length }, items }) {
  if (length === undefined) return [{ title: "Section", holds: () => true }];
  const spans = placements.map(({ z = 0 }, index) => [z, z + (items[index].length ?? length)]);
  /** @type {Section[]} */
  const sections = [];
  for (let last = -Infinity; sections.length < MOST_SECTIONS;) {
    const end = spans.reduce((first, [start, end]) => (start > last ? Math.min(first, end) : first), Infinity);
    if (end === Infinity) break;
    const cut = (last = end - END_TO_END * length);
    const start = spans.reduce(
      (latest, [start, end]) => (start <= cut && cut <= end ? Math.max(latest, start) : latest),
      0,
    );
    sections.push({
      title: fill(PHRASES.loading.section, { start: figure(start), end: measured(end, problem) }),
      holds: (index) => spans[index][0] <= cut && cut <= spans[index][1],
    });
  }
  return sections;
}

function show() {
  if (!load) return;
  const [loaded, section] = [input("step").valueAsNumber, load.sections[select("section").selectedIndex]];
  part("step-words").textContent = loadingStep(load, loaded - 1);
  showPart((index) => index < loaded && section.holds(index), loaded - 1);
  showSide(load, loaded);
}

/** @param {number} loaded the number of items loaded so far */
function stepTo(loaded) {
  input("step").valueAsNumber = loaded;
  const latest = input("step").valueAsNumber - 1;
  const choice = select("section");
  if (load && !load.sections[choice.selectedIndex].holds(latest))
    choice.selectedIndex = Math.max(
      0,
      load.sections.findIndex((section) => section.holds(latest)),
    );
  show();
}

/**
 * Shows the whole of `layout`, in its first section.
 * @param {Problem} problem
 * @param {Layout | undefined} layout
 */
export function showLoading(problem, layout) {
  const placements = layout?.placements ?? [];
  part("loading").hidden = !isLoad(problem) || placements.length === 0;
  load = undefined;
  if (!layout || part("loading").hidden) return;
  const byId = new Map(problem.items?.map((item) => [item.id, item]));
  const known = {
    problem,
    layout,
    container: problem.containers?.find(({ id }) => id === layout.container) ?? {},
    items: placements.map(({ item }) => byId.get(item) ?? {}),
  };
  load = { ...known, sections: problem.mode === "MODE_STANDING" ? tiers(placements) : cuts(known) };
  select("section").replaceChildren(...load.sections.map(({ title }) => new Option(title)));
  select("section").hidden = load.sections.length < 2;
  input("step").max = String(placements.length);
  input("step").valueAsNumber = placements.length;
  show();
}

export function connectLoading() {
  select("section").onchange = show;
  input("step").oninput = () => stepTo(input("step").valueAsNumber);
  button("step-back").onclick = () => stepTo(input("step").valueAsNumber - 1);
  button("step-on").onclick = () => stepTo(input("step").valueAsNumber + 1);
  new ResizeObserver(show).observe(part("side-stage"));
}
