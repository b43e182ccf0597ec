// The result side of the page: the verdict, the layout in view, the counts and the plot.

import { costLines, planningFacts } from "./costs.js";
import { button, element, find, part, showNotes } from "./dom.js";
import { refreshQuietly } from "./editor.js";
import { showLoading } from "./loading.js";
import { coloursOf } from "./paint.js";
import { plot } from "./plot.js";
import { showSolid } from "./solid.js";
import { fit, showLayout } from "./view.js";
import {
  PHRASES,
  counted,
  ending,
  figure,
  fill,
  hasBalls,
  headline,
  isLoad,
  layoutFacts,
  materialTotal,
} from "./words.js";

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
 * Shows `layout` in the view that suits its mode, and offers the downloads that the mode supports.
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
  const heading = fill(PHRASES.layout.heading, { number: place + 1, count: layouts.length });
  const blank = state.packing ? PHRASES.costs.noLayouts : "";
  const facts = layout ? [...layoutFacts(problem, layout), ...planningFacts(problem, state, place)].join(" · ") : blank;
  part("caption").textContent = layouts.length > 1 ? `${heading}: ${facts}` : facts;
  showDrawing(problem, layout);
  showLoading(problem, layout);
  refreshQuietly();
  const totals = (state.materials ?? []).map((total) => materialTotal(problem, total));
  showNotes(part("materials"), totals);
  showNotes(part("costs"), state.costs ? costLines(state.costs) : []);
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
  for (const id of ["status", "caption", "warnings", "costs", "materials"]) say(id, "");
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
