// The result side of the page: the verdict, the layout in view, the counts and the plot.

import { button, element, find, part, showNotes } from "./dom.js";
import { refreshQuietly } from "./editor.js";
import { showLoading } from "./loading.js";
import { coloursOf } from "./paint.js";
import { plot } from "./plot.js";
import { showSolid } from "./solid.js";
import { fit, showLayout } from "./view.js";
import { counted, ending, figure, hasBalls, headline, isLoad, measured, position } from "./words.js";

/**
 * A search as the page knows it: the latest response with the best packing, and its history.
 * @typedef {{problem: Problem, state: SolveResponse, samples: Sample[], seconds: number}} Run
 */

const MOST_COUNTS = 500;

/** @type {Run | undefined} */
let current;
/** @type {Packing | undefined} */
let drawn;
let place = 0;

/**
 * @param {Problem} problem
 * @param {Layout} layout
 */
function describe(
  problem,
  {
    container,
    repeat = 1,
    shape,
    placements = [],
    utilization = 0,
    fill = 0,
    weight,
    loadHeight,
    centreOfGravity,
    material,
    cutting,
    length,
  },
) {
  const { rectangle } = shape;
  const round = shape.circle ?? shape.sphere;
  const sides = [rectangle?.width, rectangle?.height, round?.diameter, length]
    .filter((side) => side !== undefined)
    .map(figure);
  const size = !shape.polygon && `${round ? "Ø " : ""}${sides.join(" × ")} ${problem.unit ?? ""}`.trim();
  const [used, filled] = [utilization, fill].map((share) => `${(100 * share).toFixed(1)}%`);
  const shares = [!isLoad(problem) && `${used} used`, (isLoad(problem) || used !== filled) && `${filled} filled`];
  const { x = 0, y = 0, z } = centreOfGravity ?? {};
  const isWeighed = centreOfGravity && (isLoad(problem) || problem.containers?.some(({ balance }) => balance));
  const load = [
    loadHeight && `${position(loadHeight)} ${problem.unit ?? ""} high`,
    isWeighed && `centre of gravity at x ${position(x)}, y ${position(y)}${z ? `, z ${position(z)}` : ""}`,
  ];
  const { cutLength = 0, pierces = 0, offcut, scrap = 0 } = cutting ?? {};
  const cuts = [
    cutting && `cut ${measured(Number(cutLength.toPrecision(4)), problem)} with ${counted(Number(pierces), "pierce")}`,
    cutting && `scrap ${measured(Number(scrap.toPrecision(3)), problem)}${problem.unit ? "²" : ""}`,
    offcut && `offcut ${position(offcut.width ?? 0)} × ${position(offcut.height ?? 0)} ${problem.unit ?? ""}`.trim(),
  ];
  const facts = [
    `${repeat} × ${container}`,
    material,
    size,
    counted(placements.length, "piece"),
    ...shares,
    weight && `weight ${figure(weight)} ${problem.weightUnit ?? ""}`.trim(),
    ...load,
    ...cuts,
  ];
  return facts.filter(Boolean).join(" · ");
}

/**
 * Shows `layout` in the view that suits its mode, and offers the files that this has.
 * @param {Problem} problem
 * @param {Layout | undefined} layout
 */
function showDrawing(problem, layout) {
  showSolid(problem, layout);
  showLayout(problem, hasBalls(problem) ? undefined : layout);
  const isHidden = {
    "[data-format=dxf], label": hasBalls(problem),
    "[data-format=vtk]": !hasBalls(problem),
    "[data-format=remnants]": hasBalls(problem) || isLoad(problem),
  };
  for (const [selector, hides] of Object.entries(isHidden))
    part("downloads")
      .querySelectorAll(selector)
      .forEach((choice) => choice.toggleAttribute("hidden", hides));
}

/** @param {Run} run */
function showPacking({ problem, state }) {
  const layouts = state.packing?.layouts ?? [];
  place = Math.min(place, Math.max(0, layouts.length - 1));
  const layout = layouts.at(place);
  part("stepper").hidden = layouts.length < 2;
  part("caption").textContent = layout
    ? `${layouts.length > 1 ? `Layout ${place + 1} of ${layouts.length}: ` : ""}${describe(problem, layout)}`
    : "";
  showDrawing(problem, layout);
  showLoading(problem, layout);
  refreshQuietly();
  const total = ({ material = "Any material", objective = 0, containers = 0, pieces = 0 }) =>
    `${material}: ${counted(pieces, "piece")} in ${counted(containers, "container")}${problem.objective === "OBJECTIVE_MIN_COST" ? `, at a cost of ${figure(objective)}` : ""}`;
  showNotes(part("materials"), (state.materials ?? []).map(total));
  part("cost-heading").hidden = problem.objective !== "OBJECTIVE_MIN_COST";

  /** @type {Map<string, number>} */
  const here = new Map();
  for (const { item } of layout?.placements ?? []) here.set(item, (here.get(item) ?? 0) + 1);
  const colours = coloursOf(problem);
  const counts = state.itemCounts ?? [];
  const rows = counts.slice(0, MOST_COUNTS).map(({ item, placed = 0, unplaced, pieceCost }, index) => {
    const swatch = element("span", "swatch");
    swatch.style.background = colours[index];
    const figures = [here.get(item) ?? 0, placed].map((count) => element("td", "", figure(count)));
    const cost = pieceCost === undefined ? [] : [element("td", "", figure(Number(pieceCost.toPrecision(4))))];
    return element(
      "tr",
      "",
      element("td", "", swatch, item),
      ...figures,
      element("td", unplaced ? "short" : "", unplaced === undefined ? "–" : figure(unplaced)),
      ...cost,
    );
  });
  if (counts.length > MOST_COUNTS)
    rows.push(
      element(
        "tr",
        "",
        Object.assign(element("td", "", `And ${counted(counts.length - MOST_COUNTS, "more item")}: see the CSV.`), {
          colSpan: 4,
        }),
      ),
    );
  find("#counts tbody", HTMLElement).replaceChildren(...rows);
}

/**
 * Changes the text only where it differs, so that a screen reader does not repeat it.
 * @param {string} id
 * @param {string} text
 */
function say(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

/** @param {Run} run */
export function showRun(run) {
  const { problem, state, samples, seconds } = run;
  say("headline", headline(problem, state));
  say("status", ending(state, seconds));
  showNotes(part("warnings"), state.warnings ?? []);
  part("details").hidden = samples.length === 0;
  if (samples.length > 0) plot(samples, seconds, state.outcome !== undefined);
  if (run !== current || state.packing !== drawn) showPacking(run);
  [current, drawn] = [run, state.packing];
}

/**
 * Clears the result, and shows the job's first container empty.
 * @param {Problem} problem
 */
export function showBlank(problem) {
  [current, drawn, place] = [undefined, undefined, 0];
  say("headline", "Describe a job, and press Solve.");
  for (const id of ["status", "caption", "warnings", "materials"]) say(id, "");
  for (const id of ["details", "stepper"]) part(id).hidden = true;
  const { id = "", shape } = problem.containers?.[0] ?? {};
  const isSized = shape?.polygon ?? (shape?.circle ?? shape?.sphere)?.diameter ?? shape?.rectangle?.width;
  showDrawing(problem, shape && isSized ? { container: id, shape } : undefined);
  showLoading(problem, undefined);
  refreshQuietly();
  fit();
}

/** The index of the layout in view. */
export const layoutInView = () => place;

export function connectResult() {
  /** @param {number} by */
  const step = (by) => {
    const count = current?.state.packing?.layouts?.length ?? 1;
    place = (place + by + count) % count;
    if (current) showPacking(current);
    fit();
  };
  button("previous").onclick = () => step(-1);
  button("next").onclick = () => step(1);
}
