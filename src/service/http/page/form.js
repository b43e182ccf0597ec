// The form that describes a job, to and from a SolveRequest. Parts of a request without a field are preserved.

import { button, find, input, part, select } from "./dom.js";
import { clearError, readNumber, showError } from "./fields.js";
import { presetFields } from "./presets.js";
import { counted, maximizes } from "./words.js";

const ITEM_NUMBERS = /** @type {const} */ ([
  "diameter",
  "innerDiameter",
  "length",
  "minCount",
  "maxCount",
  "value",
  "weight",
  "maxLoad",
  "shortfallCost",
]);
const CONTAINER_NUMBERS = /** @type {const} */ (["length", "margin", "maxWeight", "count", "cost", "maxFill"]);
/** The most item rows shown. A browser is too slow with the fields of more rows. */
const MOST_ROWS = 500;

/** What a container's width, height and length are called in each mode. @type {Record<string, string[]>} */
const SIDE_NAMES = {
  MODE_FLAT: ["Width", "Height", "Length"],
  MODE_LYING: ["Width", "Height", "Length"],
  MODE_STANDING: ["Floor length", "Floor width", "Inside height"],
  MODE_SPHERES: ["Side along x", "Side along y", "Length along z"],
};

const [objective, mode] = [select("objective"), select("mode")];
const itemRows = find("#items tbody", HTMLElement);
/** The container that each card was filled from. @type {WeakMap<Element, Container>} */
const sources = new WeakMap();
/** The holes of each row's item, which have no field. @type {WeakMap<Element, Item["holes"]>} */
const holes = new WeakMap();
/** The preset that a card shows, until one of its fields is edited. @type {WeakMap<Element, string>} */
const presets = new WeakMap();
/** @type {SolveRequest} */
let loaded = {};
/** The items past the last row. @type {Item[]} */
let unshown = [];
let wasMaximizing = true;

/** @type {(within: Element, name: string) => HTMLInputElement} */
const field = (within, name) => find(`input[data-name=${name}]`, HTMLInputElement, within);
/** @type {(value: string | number | undefined) => string} */
const text = (value) => String(value ?? "");
const rows = () => [...itemRows.querySelectorAll("tr:not(.error-row)")];
const minimizesCost = () => objective.value === "OBJECTIVE_MIN_COST";
const cards = () => [...part("containers").children];

/**
 * Copies a template, and wires the copy's remove button.
 * @param {string} name
 */
function instantiate(name) {
  const copy = find(
    "*",
    HTMLElement,
    document.importNode(find(`#${name}-template`, HTMLTemplateElement).content, true),
  );
  find(".remove", HTMLButtonElement, copy).onclick = () => {
    clearError();
    copy.remove();
    button(`add-${name}`).focus();
  };
  return copy;
}

/** @param {Item} item */
function addItem(item) {
  const row = itemRows.appendChild(instantiate("item"));
  for (const name of /** @type {const} */ (["id", "material", "group", ...ITEM_NUMBERS]))
    field(row, name).value = text(item[name]);
  holes.set(row, item.holes);
  return row;
}

/** @param {Container} container */
function addContainer(container) {
  const card = part("containers").appendChild(instantiate("container"));
  const shape = find("select", HTMLSelectElement, card);
  for (const name of /** @type {const} */ (["id", "material", ...CONTAINER_NUMBERS]))
    field(card, name).value = text(container[name]);
  change(card, { shape: undefined, ...container });
  shape.onchange = () => fillPreset(card, shape.value);
  card.addEventListener("input", () => presets.delete(card));
  find(".extras button", HTMLElement, card).onclick = () => {
    change(card, { keepOuts: undefined, zones: undefined, fixed: undefined, balance: undefined });
    part("job").dispatchEvent(new Event("change"));
  };
  return card;
}

/**
 * Changes the shapes and the fixed items that a card carries.
 * @param {Element} card
 * @param {Container} changes
 */
function change(card, changes) {
  const container = { ...sources.get(card), ...changes };
  sources.set(card, container);
  if ("shape" in changes) {
    const { rectangle, circle, polygon, sphere } = container.shape ?? {};
    const shape = find("select", HTMLSelectElement, card);
    shape.querySelector("[value=polygon]")?.remove();
    if (polygon) shape.add(new Option(`Polygon of ${polygon.points.length} points`, "polygon"));
    shape.value = polygon ? "polygon" : circle ? "circle" : sphere ? "sphere" : "rectangle";
    for (const name of /** @type {const} */ (["width", "height", "diameter"]))
      field(card, name).value = text({ ...rectangle, ...circle, ...sphere }[name]);
  }
  const extras = /** @type {const} */ ([
    [container.keepOuts, "keep-out"],
    [container.zones, "value zone"],
    [container.fixed, "fixed item"],
  ]);
  const described = extras
    .flatMap(([list, noun]) => (list?.length ? [counted(list.length, noun)] : []))
    .concat(container.balance ? ["a balance shape"] : []);
  find(".extras", HTMLElement, card).hidden = described.length === 0;
  find(".extras span", HTMLElement, card).textContent = `With ${new Intl.ListFormat("en").format(described)}.`;
}

/** @param {string | undefined} id */
const placeOf = (id) =>
  cards().findIndex((card, index) => (field(card, "id").value || `container ${index + 1}`) === id);

/**
 * The container with this id, as the form has it now.
 * @param {string | undefined} id
 */
export const containerNamed = (id) => (placeOf(id) < 0 ? undefined : readContainer(cards()[placeOf(id)], placeOf(id)));

/**
 * @param {string | undefined} id
 * @param {Container} changes to its shapes, its fixed items or its count
 */
export function changeContainer(id, changes) {
  const card = cards()[placeOf(id)];
  change(card, changes);
  if ("count" in changes) field(card, "count").value = text(changes.count);
  adapt();
}

/**
 * Adds containers. Removes each card that has no size yet, or has the id of an added container.
 * @param {Container[]} containers
 */
export function addStock(containers) {
  const isUnsized = (/** @type {Element} */ card) =>
    !sources.get(card)?.shape?.polygon &&
    ["width", "height", "diameter"].every((name) => field(card, name).value === "");
  for (const card of cards().filter(
    (card) => containers.length > 0 && (isUnsized(card) || containers.some(({ id }) => id === field(card, "id").value)),
  ))
    card.remove();
  containers.forEach(addContainer);
  adapt();
}

/**
 * Fills `card` in, if `name` names a preset.
 * @param {Element} card
 * @param {string} name
 */
function fillPreset(card, name) {
  const shape = find("select", HTMLSelectElement, card);
  try {
    const fields = presetFields(name, mode.value);
    if (!fields) return;
    for (const [key, value] of Object.entries(fields)) field(card, key).value = text(value);
    sources.set(card, { ...sources.get(card), shape: undefined });
    presets.set(card, name);
  } catch (error) {
    showError(error);
  }
  shape.value = "rectangle";
}

/** Shows the fields that mean something under the objective, the mode and each container's shape. */
function adapt() {
  const [isFlat, isStanding, hasBalls] = ["MODE_FLAT", "MODE_STANDING", "MODE_SPHERES"].map(
    (name) => mode.value === name,
  );
  const isLoad = !(isFlat || hasBalls);
  const goal = objective.value;
  const isStocked = maximizes(goal) || goal === "OBJECTIVE_MIN_COST";
  const hasSection = isStocked || (hasBalls && goal === "OBJECTIVE_MIN_LENGTH");
  for (const card of cards()) {
    const shape = find("select", HTMLSelectElement, card).value;
    find("[value=sphere]", HTMLOptionElement, card).hidden = !hasBalls;
    const shown = {
      width: shape === "rectangle" && hasSection,
      height: shape === "rectangle" && (isStocked || goal === "OBJECTIVE_MIN_LENGTH"),
      diameter: ["circle", "sphere"].includes(shape) && hasSection,
      length: isLoad || (hasBalls && isStocked && shape !== "sphere"),
      maxFill: isFlat,
      count: isStocked,
      cost: goal === "OBJECTIVE_MIN_COST",
    };
    for (const [name, isShown] of Object.entries(shown))
      field(card, name).parentElement?.toggleAttribute("hidden", !isShown);
    ["width", "height", "length"].forEach((name, side) =>
      field(card, name).previousElementSibling?.replaceChildren(SIDE_NAMES[mode.value][side]),
    );
    field(card, "length").placeholder = hasBalls ? "" : "any";
    field(card, "count").placeholder = maximizes(goal) ? "1" : "any";
  }
  for (const [name, isShown] of Object.entries({
    maxCount: isStocked,
    group: minimizesCost(),
    shortfallCost: minimizesCost(),
    value: goal === "OBJECTIVE_MAX_VALUE",
    innerDiameter: !hasBalls,
    length: isLoad,
    maxLoad: isStanding,
  })) {
    for (const cell of document.querySelectorAll(`#items [data-name=${name}]`))
      cell.closest("th, td")?.toggleAttribute("hidden", !isShown);
  }
  for (const id of ["bore-gap", "depth"]) part(id).parentElement?.toggleAttribute("hidden", hasBalls);
  for (const id of ["layout-cost", "split-cost"]) part(id).parentElement?.toggleAttribute("hidden", !minimizesCost());
  const known = loaded.problem?.knownLayouts?.length ?? 0;
  part("known").hidden = !minimizesCost() || known === 0;
  find("#known span", HTMLElement).textContent = `With ${counted(known, "layout")} of a previous plan, already set up.`;
  part("plan-again").hidden = !minimizesCost();
  for (const row of rows()) {
    field(row, "value").placeholder = hasBalls ? "vol." : "area";
    field(row, "maxCount").placeholder = maximizes(goal) ? "any" : "same";
  }
  part("length-heading").textContent = isStanding ? "Height" : "Length";
  part("items").classList.toggle("crowded", isLoad || minimizesCost());
  part("items").classList.toggle("planned", minimizesCost());
  part("least-heading").textContent = maximizes(goal) ? "Min" : "Quantity";
}

/** A quantity is the most to place under a MAX objective and the demand under a MIN one, so it changes column with the objective. */
function carryQuantities() {
  if (maximizes(objective.value) === wasMaximizing) return;
  /** @type {("minCount" | "maxCount")[]} */
  const [from, to] = wasMaximizing ? ["maxCount", "minCount"] : ["minCount", "maxCount"];
  unshown = unshown.map((item) => (item[from] === undefined ? item : { ...item, [to]: item[from], [from]: undefined }));
  for (const row of rows().filter((row) => field(row, from).value !== "")) {
    field(row, to).value = field(row, from).value;
    field(row, from).value = "";
  }
  wasMaximizing = !wasMaximizing;
}

/** @param {Item[]} items */
export function setItems(items) {
  itemRows.replaceChildren();
  items.slice(0, MOST_ROWS).forEach(addItem);
  unshown = items.slice(MOST_ROWS);
  part("more-items").hidden = unshown.length === 0;
  part("more-items").textContent = `And ${counted(unshown.length, "more item")}, packed but not shown here.`;
  adapt();
}

/** The greatest weight limit of any container, with its unit; empty if there is none. */
export function weightLimit() {
  const limits = cards()
    .map((card) => Number(field(card, "maxWeight").value.replace(",", ".")))
    .filter((limit) => limit > 0);
  return limits.length ? `${Math.max(...limits)} ${input("weight-unit").value}`.trim() : "";
}

/** The most that one more container can add to a plan's cost. */
export function containerCost() {
  /** @type {(cost: HTMLInputElement) => number} */
  const amount = (cost) => Math.max(0, Number((cost.value.trim() || cost.placeholder).replace(",", ".")) || 0);
  const dearest = Math.max(0, ...cards().map((card) => amount(field(card, "cost"))));
  return dearest + amount(input("layout-cost")) + amount(input("split-cost"));
}

/** @param {number} factor by which each item's shortfall cost is multiplied */
export function scaleShortfallCosts(factor) {
  for (const cost of rows().map((row) => field(row, "shortfallCost")))
    if (Number(cost.value) > 0) cost.value = String(factor * Number(cost.value));
  for (const item of unshown) item.shortfallCost &&= factor * item.shortfallCost;
}

/** @param {Layout[] | undefined} knownLayouts */
export function setKnownLayouts(knownLayouts) {
  loaded = { ...loaded, problem: { ...loaded.problem, knownLayouts } };
  adapt();
}

/** @param {SolveRequest} request */
export function fillForm(request) {
  const problem = request.problem ?? {};
  clearError();
  loaded = request;
  objective.value = problem.objective ?? "";
  objective.value ||= "OBJECTIVE_MAX_VALUE";
  mode.value = problem.mode ?? "";
  mode.value ||= "MODE_FLAT";
  select("pattern").value = problem.pattern ?? "";
  select("pattern").selectedIndex = Math.max(0, select("pattern").selectedIndex);
  wasMaximizing = maximizes(objective.value);
  const values = {
    time: request.options?.timeLimit?.replace(/s$/, ""),
    unit: problem.unit,
    "weight-unit": problem.weightUnit,
    gap: problem.gap,
    "bore-gap": problem.boreGap,
    depth: problem.maxNestingDepth,
    "layout-cost": problem.layoutCost,
    "split-cost": problem.splitCost,
  };
  for (const [id, value] of Object.entries(values)) input(id).value = text(value);
  part("containers").replaceChildren();
  (problem.containers ?? [{ id: "sheet" }]).forEach(addContainer);
  setItems(problem.items ?? [{}, {}, {}]);
}

/**
 * @param {Element} row
 * @param {number} index
 * @returns {Item}
 */
function readItem(row, index) {
  const path = `problem.items[${index}]`;
  field(row, "id").dataset.field = `${path}.id`;
  const numbers = ITEM_NUMBERS.map((name) => [name, readNumber(field(row, name), `${path}.${name}`)]);
  field(row, "material").dataset.field = `${path}.material`;
  field(row, "group").dataset.field = `${path}.group`;
  return {
    id: field(row, "id").value || `item ${index + 1}`,
    material: field(row, "material").value.trim() || undefined,
    group: (minimizesCost() && field(row, "group").value.trim()) || undefined,
    holes: holes.get(row),
    ...Object.fromEntries(numbers),
  };
}

/**
 * @param {Element} card
 * @param {number} index
 * @returns {Container}
 */
function readContainer(card, index) {
  const path = `problem.containers[${index}]`;
  const source = sources.get(card) ?? {};
  const kind = find("select", HTMLSelectElement, card);
  card.setAttribute("data-field", path);
  kind.dataset.field = `${path}.shape`;
  field(card, "id").dataset.field = `${path}.id`;
  /** @param {string} name */
  const size = (name) => readNumber(field(card, name), `${path}.shape.${kind.value}.${name}`);
  /** @type {Shape | undefined} */
  let shape = source.shape;
  if (kind.value === "rectangle")
    shape = { rectangle: { ...shape?.rectangle, width: size("width"), height: size("height") } };
  if (kind.value === "circle" || kind.value === "sphere")
    shape = { [kind.value]: { ...shape?.[kind.value], diameter: size("diameter") } };
  const numbers = CONTAINER_NUMBERS.map((name) => [name, readNumber(field(card, name), `${path}.${name}`)]);
  return {
    ...source,
    id: field(card, "id").value || `container ${index + 1}`,
    material: field(card, "material").value.trim() || undefined,
    shape,
    ...Object.fromEntries(numbers),
  };
}

/**
 * Throws a Fault for a field that holds no number.
 * @returns {SolveRequest}
 */
export function readForm() {
  // Rows may have been added or removed, so every field gets its path anew.
  for (const stale of document.querySelectorAll("#items [data-field], #containers [data-field]"))
    stale.removeAttribute("data-field");
  const problem = {
    ...loaded.problem,
    objective: objective.value,
    mode: mode.value === "MODE_FLAT" ? undefined : mode.value,
    pattern: select("pattern").value || undefined,
    unit: input("unit").value.trim(),
    weightUnit: input("weight-unit").value.trim() || undefined,
    gap: readNumber(input("gap")),
    boreGap: readNumber(input("bore-gap")),
    maxNestingDepth: readNumber(input("depth")),
    layoutCost: readNumber(input("layout-cost")),
    splitCost: readNumber(input("split-cost")),
    knownLayouts: minimizesCost() ? loaded.problem?.knownLayouts : undefined,
    containers: cards().map(readContainer),
    items: rows()
      .filter((row) => [...row.querySelectorAll("input")].some((cell) => cell.value.trim() !== ""))
      .map(readItem)
      .concat(minimizesCost() ? unshown : unshown.map(({ group, shortfallCost, ...item }) => item)),
  };
  const seconds = readNumber(input("time"));
  return {
    ...loaded,
    problem,
    options: { ...loaded.options, timeLimit: seconds === undefined ? undefined : `${Number(seconds.toFixed(3))}s` },
  };
}

export function connectForm() {
  objective.addEventListener("change", carryQuantities);
  mode.addEventListener("change", () =>
    cards().forEach((card) => presets.has(card) && fillPreset(card, presets.get(card) ?? "")),
  );
  part("job").addEventListener("change", (event) => event.target instanceof HTMLSelectElement && adapt());
  /** @param {Element} added */
  const enter = (added) => {
    adapt();
    field(added, "id").focus();
  };
  button("forget-known").onclick = () => setKnownLayouts(undefined);
  button("add-item").onclick = () => enter(addItem({}));
  button("add-container").onclick = () => enter(addContainer({}));
}
