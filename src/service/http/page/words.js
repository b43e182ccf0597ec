// Words a result with the table of phrases that the command line and the report use (src/formats/wording).

/** @type {Phrases} */
export const PHRASES = await (await fetch("phrases.json")).json();

// The groups of phrases that are keyed by the names of an enum's values.
/** @type {Record<string, string>} */
const STATUSES = PHRASES.status;
/** @type {Record<string, string>} */
const STOPS = PHRASES.stop;
/** @type {Record<string, string>} */
const CHOCKS = PHRASES.chock;
/** @type {Record<string, typeof PHRASES.defaultValue.area>} */
const OBJECTIVES = PHRASES.objective;

const sixDigits = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 6,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});
const fourDigits = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});

/** Rounds to six significant digits, but keeps all digits before the point. @param {number} number */
export const figure = (number) => sixDigits.format(number);
/** A position, to the four digits that a tape measure gives. @param {number} number */
export const position = (number) => fourDigits.format(number);

/** @param {string | undefined} objective */
export const maximizes = (objective) => !objective?.includes("_MIN_");
/** @param {Problem} problem */
export const isLoad = ({ mode }) => mode === "MODE_LYING" || mode === "MODE_STANDING";
/** @param {Problem} problem */
export const hasBalls = ({ mode }) => mode === "MODE_SPHERES";

/**
 * Replaces each placeholder of `template`, such as {share}, with the value of its name.
 * @param {string} template
 * @param {Record<string, string | number>} values
 */
export const fill = (template, values) => template.replace(/\{(\w+)\}/g, (_, name) => String(values[name]));

/** @param {string} text */
const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {string} text
 * @param {string | undefined} unit
 */
const withUnit = (text, unit) => `${text} ${unit ?? ""}`.trim();

/**
 * A number with the problem's unit of length.
 * @param {number} number
 * @param {Problem} problem
 * @param {number} dimension the power of the unit: 0 for a plain number, 2 for an area, 3 for a volume
 */
export const measured = (number, { unit }, dimension = 1) =>
  withUnit(figure(number), unit && ["", unit, `${unit}²`, `${unit}³`][dimension]);

/**
 * The phrases for the problem's objective, chosen as `Wording::of` chooses them in Rust.
 * @param {Problem} problem
 */
function objectivePhrases(problem) {
  const { objective = "OBJECTIVE_MAX_VALUE", items = [], containers = [] } = problem;
  const hasDefaultValues =
    items.every((item) => item.value === undefined) && !containers.some((container) => container.zones?.length);
  if (objective !== "OBJECTIVE_MAX_VALUE" || !hasDefaultValues) return OBJECTIVES[objective];
  return hasBalls(problem) ? PHRASES.defaultValue.volume : PHRASES.defaultValue.area;
}

/**
 * The noun for the problem's pieces, chosen as `Wording::of` chooses it in Rust.
 * @param {Problem} problem
 */
function pieceNoun(problem) {
  if (hasBalls(problem)) return PHRASES.noun.ball;
  return isLoad(problem) || problem.items?.some((item) => item.innerDiameter) ? PHRASES.noun.piece : PHRASES.noun.disc;
}

/**
 * What was found, and what is proven about it.
 * @param {Problem} problem
 * @param {SolveResponse} state
 */
export function headline(problem, state) {
  const phrases = PHRASES.headline;
  const status = state.outcome?.status ?? "";
  if (state.objective === undefined) {
    if (!state.outcome) return phrases.waiting;
    if (status.startsWith("STATUS_INFEASIBLE")) return `${STATUSES[status]}.`;
    return `${fill(phrases.notFound, { status: PHRASES.status.STATUS_NO_SOLUTION_FOUND })}.`;
  }
  const pieces = (state.itemCounts ?? []).reduce((sum, { placed = 0 }) => sum + placed, 0);
  const containers = (state.packing?.layouts ?? []).reduce((sum, { repeat = 1 }) => sum + repeat, 0);
  const { dimension, found, limit } = objectivePhrases(problem);
  const values = {
    pieces: counted(pieces, pieceNoun(problem)),
    containers: counted(containers, PHRASES.noun.container),
    subject: containers > 1 ? PHRASES.noun.plan : PHRASES.noun.layout,
    objective: measured(state.objective, problem, dimension),
    bound: measured(state.bound ?? 0, problem, dimension),
  };
  const clauses = { ...values, found: fill(found, values), limit: fill(limit, values) };
  const cause = state.limitedBy ? ` ${capitalized(fill(PHRASES.result.limitedBy, { cause: state.limitedBy }))}.` : "";
  if (status === "STATUS_OPTIMAL") return `${fill(phrases.optimal, clauses)}.${cause}`;
  if (status === "STATUS_OPTIMAL_ON_GRID") return `${fill(phrases.optimalOnGrid, clauses)}.${cause}`;
  return state.bound === undefined ? `${clauses.found}.` : `${fill(phrases.bounded, clauses)}.${cause}`;
}

/**
 * Why the search ended, and whether it can be continued.
 * @param {SolveResponse} state
 * @param {number} seconds
 */
export function ending({ outcome, packing }, seconds) {
  if (!outcome) return "Searching…";
  const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  const stop = STOPS[outcome.stop] ?? PHRASES.stop.STOP_UNSPECIFIED;
  const detail = outcome.detail ? `: ${outcome.detail}` : "";
  const advice = packing && outcome.stop !== "STOP_PROOF" ? " Continue searches on from this packing." : "";
  return `${capitalized(fill(PHRASES.result.ending, { stop, time }))}${detail}.${advice}`;
}

/**
 * Such as "S235: 28 pieces in 1 container, cost 900".
 * @param {Problem} problem
 * @param {MaterialTotal} total
 */
export function materialTotal(problem, { material, objective = 0, containers = 0, pieces = 0 }) {
  const { name, dimension } = objectivePhrases(problem);
  const contents = fill(PHRASES.result.inContainers, {
    pieces: counted(pieces, pieceNoun(problem)),
    containers: counted(containers, PHRASES.noun.container),
  });
  const label = material ?? capitalized(PHRASES.result.anyMaterial);
  return `${label}: ${contents}, ${name} ${measured(objective, problem, dimension)}`;
}

/**
 * Such as "x 400, y 250, z 5,800".
 * @param {Point} point
 * @param {number | undefined} z
 */
function pointWords({ x = 0, y = 0 }, z) {
  const plane = { x: position(x), y: position(y) };
  return z === undefined
    ? fill(PHRASES.layout.point, plane)
    : fill(PHRASES.layout.pointInSpace, { ...plane, z: position(z) });
}

/**
 * The size of a layout's container, which must not be a polygon.
 * @param {Problem} problem
 * @param {Layout} layout
 */
function containerSize({ unit }, { shape, length }) {
  /** @type {(first: string, second: number) => string} */
  const times = (first, second) => fill(PHRASES.layout.sides, { first, second: figure(second) });
  const round = shape.circle ?? shape.sphere;
  const { width = 0, height = 0 } = shape.rectangle ?? {};
  const outline = round
    ? fill(PHRASES.layout.round, { diameter: figure(round.diameter ?? 0) })
    : times(figure(width), height);
  return withUnit(length === undefined ? outline : times(outline, length), unit);
}

/**
 * @param {Problem} problem
 * @param {NonNullable<Layout["cutting"]>} cutting
 */
function cuttingFacts(problem, { cutLength = 0, pierces = "0", offcut, scrap = 0 }) {
  const phrases = PHRASES.layout;
  const length = measured(Number(cutLength.toPrecision(4)), problem);
  const facts = [
    fill(phrases.cut, { length, pierces: counted(Number(pierces), PHRASES.noun.pierce) }),
    fill(phrases.scrap, { area: measured(Number(scrap.toPrecision(3)), problem, 2) }),
  ];
  if (offcut) {
    const { width = 0, height = 0 } = offcut;
    facts.push(fill(phrases.offcut, { width: position(width), height: withUnit(position(height), problem.unit) }));
  }
  return facts;
}

/**
 * A layout's container, contents and, where they apply, its weight, height, centre of gravity and cutting figures.
 * @param {Problem} problem
 * @param {Layout} layout
 */
export function layoutFacts(problem, layout) {
  const phrases = PHRASES.layout;
  const { container, repeat = 1, placements = [], material, weight, loadHeight, centreOfGravity, cutting } = layout;
  const facts = [`${repeat} × ${container}`];
  if (material) facts.push(material);
  if (!layout.shape.polygon) facts.push(containerSize(problem, layout));
  facts.push(counted(placements.length, PHRASES.noun.item));

  const isSheet = !isLoad(problem) && !hasBalls(problem);
  const [used, filled] = [layout.utilization, layout.fill].map((share = 0) => `${(100 * share).toFixed(1)}%`);
  if (isSheet) facts.push(fill(phrases.used, { share: used }));
  if (!isSheet || used !== filled) facts.push(fill(phrases.filled, { share: filled }));

  if (weight) facts.push(fill(phrases.weight, { weight: withUnit(figure(weight), problem.weightUnit) }));
  if (loadHeight) facts.push(fill(phrases.height, { height: withUnit(position(loadHeight), problem.unit) }));
  if (centreOfGravity && (isLoad(problem) || problem.containers?.some(({ balance }) => balance))) {
    const point = withUnit(pointWords(centreOfGravity, centreOfGravity.z), problem.unit);
    facts.push(fill(phrases.centreOfGravity, { point }));
  }
  return cutting ? [...facts, ...cuttingFacts(problem, cutting)] : facts;
}

/**
 * How to load the placement at `index`: where it goes, what it rests on, and which chocks it needs.
 * @param {Load} load
 * @param {number} index
 */
export function loadingStep({ layout: { placements = [] }, container }, index) {
  const phrases = PHRASES.loading;
  const { item, z = 0, host, restsOn = [], restsOnContainer, chock } = placements[index];
  const indices = restsOn.filter((bearer) => bearer !== host);
  // Two bearers are named from left to right. More than two are named in the order of their numbers.
  if (indices.length > 2) indices.sort((first, second) => first - second);
  const bearers = indices.map((bearer) => String(bearer + 1));
  if (restsOnContainer) bearers.push(restsOn.length ? phrases.wall : phrases.floor);
  const support = [];
  if (host !== undefined) support.push(fill(phrases.inside, { host: host + 1 }));
  if (bearers.length) support.push(fill(phrases.on, { bearers: new Intl.ListFormat("en-GB").format(bearers) }));
  const point = pointWords(placements[index], container.length === undefined ? undefined : z);
  const place = fill(phrases.place, { point, support: support.join(", ") });
  return `No. ${index + 1} of ${figure(placements.length)}: ${item} ${place}${chock ? ` ${CHOCKS[chock]}` : ""}`;
}
