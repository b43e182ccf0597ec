// Results in plain words.

const plain = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 6,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});
const coarse = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});

/** @type {Record<string, string>} */
const STOPS = {
  STOP_TIME: "Reached the time limit",
  STOP_WORK: "The work limit was reached",
  STOP_GAP: "The result is close enough to its bound",
  STOP_TARGET: "The target was reached",
  STOP_STALL: "The search stopped improving",
  STOP_SHUTDOWN: "The server shut down",
  STOP_FAILURE: "The search failed",
  STOP_CANCELLED: "Stopped",
};

/** @param {number} number */
export const figure = (number) => plain.format(number);
/** @param {string | undefined} objective */
export const maximizes = (objective) => !objective?.includes("_MIN_");

/** @param {Problem} problem */
export const isLoad = ({ mode }) => mode === "MODE_LYING" || mode === "MODE_STANDING";
/** @param {Problem} problem */
export const hasBalls = ({ mode }) => mode === "MODE_SPHERES";
/** A position, to the four digits that a tape measure gives. @param {number} number */
export const position = (number) => coarse.format(number);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {number} length
 * @param {Problem} problem
 */
export const measured = (length, problem) => `${figure(length)} ${problem.unit ?? ""}`.trim();

/**
 * What was found, and what is proven about it.
 * @param {Problem} problem
 * @param {SolveResponse} state
 */
export function headline(problem, state) {
  const status = state.outcome?.status ?? "";
  if (state.objective === undefined) {
    if (status.startsWith("STATUS_INFEASIBLE"))
      return `This order cannot be packed${status.endsWith("GRID") ? " on the grid" : ""}.`;
    return state.outcome ? "No packing was found, though one may exist." : "Looking for a first packing…";
  }
  const pieces = (state.itemCounts ?? []).reduce((sum, { placed = 0 }) => sum + placed, 0);
  const containers = (state.packing?.layouts ?? []).reduce((sum, { repeat = 1 }) => sum + repeat, 0);
  const things = counted(
    pieces,
    hasBalls(problem)
      ? "ball"
      : isLoad(problem) || problem.items?.some((item) => item.innerDiameter)
        ? "piece"
        : "disc",
  );
  const best = state.objective;
  const bound = state.bound ?? 0;
  const subject = containers > 1 ? "plan" : "layout";
  /** @param {number} length */
  const long = (length) => measured(length, problem);
  /** @param {number} area or, of balls, volume */
  const square = (area) => `${long(area)}${!problem.unit ? "" : hasBalls(problem) ? "³" : "²"}`;
  const isWorthArea =
    problem.items?.every((item) => item.value === undefined) &&
    !problem.containers?.some((container) => container.zones?.length);
  /** @type {Record<string, [string, string]>} */
  const phrases = {
    OBJECTIVE_MAX_VALUE: isWorthArea
      ? [`${things}, ${square(best)} in all`, `no ${subject} holds more than ${square(bound)}`]
      : [`${things} worth ${figure(best)}`, `no ${subject} is worth more than ${figure(bound)}`],
    OBJECTIVE_MAX_COUNT: [things, `no ${subject} can hold more than ${figure(bound)}`],
    OBJECTIVE_MIN_COST: [
      `${counted(containers, "container")} at a cost of ${figure(best)}`,
      `no plan costs less than ${figure(bound)}`,
    ],
    OBJECTIVE_MIN_LENGTH: [`${things} in a length of ${long(best)}`, `no layout is shorter than ${long(bound)}`],
    OBJECTIVE_MIN_SIZE: [`${things} in ${long(best)} across`, `nothing under ${long(bound)} can hold them`],
    OBJECTIVE_MIN_PERIMETER: [
      `${things} in a perimeter of ${long(best)}`,
      `nothing under ${long(bound)} can hold them`,
    ],
    OBJECTIVE_MIN_AREA: [`${things} in an area of ${square(best)}`, `nothing under ${square(bound)} can hold them`],
  };
  const [found, limit] = phrases[problem.objective ?? "OBJECTIVE_MAX_VALUE"];
  const cause = state.limitedBy ? ` Limited by ${state.limitedBy}.` : "";
  if (status === "STATUS_OPTIMAL") return `${found}; no ${subject} can do better.${cause}`;
  if (status === "STATUS_OPTIMAL_ON_GRID") return `${found}, the best on the grid; ${limit}.${cause}`;
  return state.bound === undefined ? `${found}.` : `${found}; ${limit}.${cause}`;
}

/**
 * Why the search ended, and what can be done.
 * @param {SolveResponse} state
 * @param {number} seconds
 */
export function ending({ outcome, packing }, seconds) {
  if (!outcome) return "Searching…";
  const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  const detail = outcome.detail ? `: ${outcome.detail}` : "";
  if (outcome.stop === "STOP_PROOF") return `Proven in ${time}${detail}.`;
  return `${STOPS[outcome.stop] ?? "The search ended"} after ${time}${detail}.${packing ? " Continue searches on from this packing." : ""}`;
}
