// Steps through a lying or standing load, item by item, in the section or tier that shows each.

import { button, input, part, select } from "./dom.js";
import { showSide } from "./side.js";
import { showPart } from "./view.js";
import { figure, isLoad, measured, position } from "./words.js";

/** Two items that share no more than this share of the container's length are end to end. */
const END_TO_END = 1e-8;
const MOST_SECTIONS = 200;
/** @type {Record<string, string>} */
const CHOCKS = {
  CHOCK_LEFT: "Chock it on the left.",
  CHOCK_RIGHT: "Chock it on the right.",
  CHOCK_BOTH: "Chock it on both sides.",
};

/**
 * @typedef {{title: string, holds: (index: number) => boolean}} Section
 * @typedef {{problem: Problem, layout: Layout, container: Container, items: Item[], sections: Section[]}} Load
 */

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
    title: `Tier ${tier + 1}`,
    holds: (index) => tierOf[index] === tier,
  }));
}

/**
 * The fewest cuts across the length that meet every pipe.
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
      title: `Section ${figure(start)} to ${measured(end, problem)}`,
      holds: (index) => spans[index][0] <= cut && cut <= spans[index][1],
    });
  }
  return sections;
}

/**
 * @param {Load} load
 * @param {number} index
 */
function instruction({ layout: { placements = [] }, container }, index) {
  const { item, x = 0, y = 0, z = 0, host, restsOn = [], restsOnContainer, chock = "" } = placements[index];
  const bearers = restsOn.filter((bearer) => bearer !== host).map((bearer) => `no. ${bearer + 1}`);
  if (restsOnContainer) bearers.push(restsOn.length ? "the wall" : "the floor");
  const parts = [
    `at x ${position(x)}, y ${position(y)}${container.length === undefined ? "" : `, z ${position(z)}`}`,
    host !== undefined && `in no. ${host + 1}`,
    bearers.length && `on ${bearers.join(" and ")}`,
  ];
  return `No. ${index + 1} of ${figure(placements.length)}: ${item} ${parts.filter(Boolean).join(", ")}. ${CHOCKS[chock] ?? ""}`.trim();
}

function show() {
  if (!load) return;
  const [loaded, section] = [input("step").valueAsNumber, load.sections[select("section").selectedIndex]];
  part("step-words").textContent = instruction(load, loaded - 1);
  showPart((index) => index < loaded && section.holds(index), loaded - 1);
  showSide(load, loaded);
}

/** @param {number} loaded how many items are in */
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
