// The tools on the drawing: draws and edits keep-outs, zones and the outline, and pins items. Edits go to the form.

import { Fault } from "./api.js";
import { button, element, part, select } from "./dom.js";
import { clearError, readNumber, showError } from "./fields.js";
import { changeContainer, containerNamed } from "./form.js";
import { containerFor, togglePin } from "./pins.js";
import { contains, cornersOf, dragged, handlesOf, hasArea, moved, polygonOf, reshaped } from "./shapes.js";
import { inView, showEdits, useTool } from "./view.js";
import { isLoad } from "./words.js";

/** The greatest distance from the pointer at which a handle is grabbed, in pixels. */
const REACH = 9;
/** The value factor of a new zone. */
const NEW_FACTOR = 2;
const NAMES = { outline: "Outline", keepOut: "Keep-out", zone: "Zone" };
/** @type {Record<string, string>} */
const HINTS = {
  pin: "Click an item to pin it or let it go. Solve then packs around the pins.",
  rectangle: "Drag from one corner to the opposite one.",
  circle: "Drag from the centre to the rim.",
  polygon: "Click each corner, and then the first again.",
  edit: "Drag a shape or its handles, or type its figures. Solve again to use them.",
};

/** @typedef {{role: keyof typeof NAMES, shape: Shape, factor?: number}} Entry */
/** @typedef {import("./shapes.js").Spot} Spot */

const [tool, kind, chosen] = [select("tool"), select("kind"), select("chosen")];
/** The corners of the polygon being drawn. @type {Spot[]} */
let corners = [];
/** During a drag, gives the shape for the pointer's position. @type {((to: Spot) => Shape) | undefined} */
let drag;

const container = () => {
  const layout = inView()?.layout;
  return layout && containerNamed(containerFor(layout));
};
const isDrawing = () => tool.value in NAMES;

/** The outline, the keep-outs and the zones of the container in view. @returns {Entry[]} */
function entries() {
  const { shape = {}, keepOuts = [], zones = [] } = container() ?? {};
  /** @type {(role: Entry["role"], own: Omit<Entry, "role">) => Entry} */
  const entry = (role, own) => ({ role, ...own });
  return [
    entry("outline", { shape }),
    ...keepOuts.map((shape) => entry("keepOut", { shape })),
    ...zones.map((zone) => entry("zone", zone)),
  ];
}

/**
 * Writes `all` entries to the form's container.
 * @param {Entry[]} all
 * @param {Entry} [next] the entry to select
 */
function store(all, next) {
  const [outline, keepOuts, zones] = Object.keys(NAMES).map((role) => all.filter((entry) => entry.role === role));
  changeContainer(container()?.id, {
    shape: outline.at(-1)?.shape,
    keepOuts: keepOuts.map(({ shape }) => shape),
    zones: zones.map(({ shape, factor }) => ({ shape, factor })),
  });
  refresh(next && [outline.at(-1), ...keepOuts, ...zones].indexOf(next));
}

/**
 * Adds `shape` as an outline, keep-out or zone, according to the tool. The edit tool replaces the selected shape instead.
 * @param {Shape} shape
 * @param {number} [factor]
 */
function commit(shape, factor) {
  const all = entries();
  if (!hasArea(shape)) return refresh();
  const [place, role] = isDrawing()
    ? [all.length, /** @type {Entry["role"]} */ (tool.value)]
    : [chosen.selectedIndex, all[chosen.selectedIndex].role];
  all[place] = { role, shape, factor: factor ?? (all[place] ? all[place].factor : NEW_FACTOR) };
  tool.value = "edit";
  store(all, all[place]);
}

function removeChosen() {
  if (tool.value === "edit" && chosen.selectedIndex > 0)
    store(entries().filter((_, index) => index !== chosen.selectedIndex));
}

/** @param {Entry} entry */
function showFigures({ role, shape, factor = 0 }) {
  const points =
    shape.polygon &&
    cornersOf(shape)
      .map((corner) => corner.join(" "))
      .join("; ");
  const figures = {
    ...(points ? { points } : { x: 0, y: 0, ...shape.rectangle, ...shape.circle }),
    ...(role === "zone" && { factor }),
  };
  const fields = Object.entries(figures)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => Object.assign(document.createElement("input"), { name, value }));
  const read = () => {
    const { factor, ...own } = Object.fromEntries(
      fields
        .filter(({ name }) => name !== "points")
        .map((field) => [field.name, readNumber(field, `shape.${field.name}`) ?? 0]),
    );
    const spots = points ? fields[0].value.split(";").map((pair) => pair.trim().split(/\s+/).map(Number)) : [];
    if (spots.some((spot) => spot.length !== 2 || !spot.every(Number.isFinite)))
      throw new Fault("write each corner as x and y with a space between, and a semicolon before the next");
    commit(points ? polygonOf(spots) : { [shape.circle ? "circle" : "rectangle"]: own }, factor);
  };
  for (const field of fields) field.onchange = guarded(read);
  const remove = Object.assign(element("button", "", "Delete"), {
    type: "button",
    hidden: role === "outline",
    onclick: guarded(removeChosen),
  });
  const shown = [...part("figures").querySelectorAll("input")];
  // Unchanged fields are not rebuilt, so that the field being typed in keeps the focus.
  if (
    part("figures").dataset.of === `${chosen.selectedIndex}` &&
    shown.length === fields.length &&
    shown.every((field, index) => field.value === fields[index].value)
  )
    return;
  part("figures").dataset.of = `${chosen.selectedIndex}`;
  part("figures").replaceChildren(
    ...fields.map((field) =>
      element(
        "label",
        "",
        field.name.replace(/^[^xy]/, (first) => first.toUpperCase()),
        field,
      ),
    ),
    remove,
  );
}

/**
 * Brings the tools and the drawing up to date with the form.
 * @param {number} [place] the index of the shape to select
 */
export function refresh(place = chosen.selectedIndex) {
  const own = container();
  const all = entries();
  const isEditing = tool.value === "edit";
  const cannotPin = tool.value === "pin" && isLoad(inView()?.problem ?? {});
  for (const id of ["kind", "add-shape"]) part(id).hidden = !isDrawing();
  for (const id of ["chosen", "figures"]) part(id).hidden = !(isEditing && own);
  part("hint").textContent = !tool.value
    ? ""
    : !own
      ? "Give a container its size first."
      : cannotPin
        ? "Items that lie or stand rest on each other, and cannot be pinned here."
        : HINTS[isDrawing() ? kind.value : tool.value];
  const name = (/** @type {Entry} */ { role }, /** @type {number} */ index) =>
    `${NAMES[role]}${role === "outline" ? "" : ` ${index + 1 - all.findIndex((other) => other.role === role)}`}`;
  chosen.replaceChildren(...all.map((entry, index) => new Option(name(entry, index))));
  chosen.selectedIndex = Math.min(Math.max(place, 0), all.length - 1);
  const { shape } = all[chosen.selectedIndex];
  if (isEditing && own) showFigures(all[chosen.selectedIndex]);
  useTool(tool.value && own && !cannotPin ? gestures : undefined);
  showEdits(own, isEditing && hasArea(shape) ? { shape, handles: handlesOf(shape) } : undefined);
}

/** @type {<T extends unknown[]>(action: (...given: T) => void) => (...given: T) => void} */
const guarded =
  (action) =>
  (...given) => {
    try {
      clearError();
      action(...given);
    } catch (error) {
      showError(error, part("hint"));
    }
  };

/** @param {Placement | undefined} placement */
function pin(placement) {
  const view = inView();
  if (view && placement) togglePin(view.problem, view.layout, placement);
  refresh();
}

/** @type {(spot: Spot, pixel: number) => void} */
function grab(spot, pixel) {
  const all = entries();
  const own = all[chosen.selectedIndex].shape;
  const handle = hasArea(own)
    ? handlesOf(own).findIndex(([x, y]) => Math.hypot(x - spot[0], y - spot[1]) <= REACH * pixel)
    : -1;
  if (handle >= 0) return void (drag = (to) => reshaped(own, handle, to));
  const place = all.map(({ shape }) => contains(shape, spot)).lastIndexOf(true);
  refresh(place);
  if (place > 0) drag = (to) => moved(all[place].shape, [to[0] - spot[0], to[1] - spot[1]]);
}

/** @type {(spot: Spot, pixel: number) => void} */
function addCorner(spot, pixel) {
  const isNear = (/** @type {Spot | undefined} */ other) =>
    other && Math.hypot(other[0] - spot[0], other[1] - spot[1]) <= REACH * pixel;
  if (corners.length > 2 && (isNear(corners[0]) || isNear(corners.at(-1)))) return commit(polygonOf(corners.splice(0)));
  if (!isNear(corners.at(-1))) corners.push(spot);
  showEdits(container(), { shape: polygonOf(corners), handles: corners });
}

/** @type {import("./view.js").Tool} */
const gestures = {
  press: guarded((spot, pixel, placement) => {
    if (tool.value === "pin") pin(placement);
    else if (tool.value === "edit") grab(spot, pixel);
    else if (kind.value === "polygon") addCorner(spot, pixel);
    else drag = (to) => dragged(kind.value, spot, to);
  }),
  move(spot) {
    const shape = drag?.(spot) ?? (corners.length > 0 && polygonOf([...corners, spot]));
    if (shape) showEdits(container(), { shape, handles: drag ? handlesOf(shape) : corners });
    return Boolean(shape);
  },
  release: guarded((spot, hasMoved) => {
    const shape = hasMoved && drag?.(spot);
    drag = undefined;
    if (shape) commit(shape);
  }),
  key: guarded((key, placement) => {
    if (key === "Enter" && tool.value === "pin") pin(placement);
    if (key === "Enter" && corners.length > 2) commit(polygonOf(corners.splice(0)));
    if (key === "Delete" || key === "Backspace") removeChosen();
    if (key === "Escape") [corners, drag] = [[], undefined];
    if (key === "Escape") refresh();
  }),
};

/** Adds a shape in the middle, for users who would rather type its figures than drag. */
function addInTheMiddle() {
  const outline = cornersOf(inView()?.layout.shape ?? {});
  const at = (/** @type {number[]} */ ...shares) =>
    shares.map((share, axis) => {
      const [low, high] = [Math.min, Math.max].map((end) => end(...outline.map((corner) => corner[axis])));
      return Number((low + share * (high - low)).toPrecision(3));
    });
  commit(
    kind.value === "polygon"
      ? polygonOf([at(0.4, 0.4), at(0.6, 0.4), at(0.5, 0.6)])
      : dragged(kind.value, at(0.5, 0.5), at(0.6, 0.6)),
  );
}

/** @param {() => void} showForm puts the form's first container in view, if there is no result */
export function connectEditor(showForm) {
  tool.onchange = kind.onchange = guarded(() => {
    corners = [];
    showForm();
    refresh();
  });
  chosen.onchange = guarded(() => refresh());
  button("add-shape").onclick = guarded(addInTheMiddle);
  part("job").addEventListener("change", () => refreshQuietly());
}

/** As `refresh`, but ignores the fault of a field that does not hold a valid number yet. */
export function refreshQuietly() {
  try {
    refresh();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
}
