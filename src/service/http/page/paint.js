// Paints one layout on a canvas.

import { cornersOf } from "./shapes.js";

const PALETTE = [
  "#3b75af",
  "#ef8636",
  "#519e3e",
  "#c53a32",
  "#8d69b8",
  "#45a8b8",
  "#d57dbf",
  "#b5a22e",
  "#84584e",
  "#6f7b87",
];
const GOLDEN_ANGLE = 137.508;
const MOST_SEPARATE_ITEMS = 60;
export const INK = "#1f2933";
const SHEET = "#f2f4f7";
const ACCENT = "#2b6cb0";
/** The radius in pixels below which an item is drawn as a square, which looks the same and is far quicker. */
const DOT_RADIUS = 1.2;
/** The least width of a ring's wall in pixels, unless that exceeds a quarter of the radius. */
const THINNEST_WALL = 1.2;
/** The radius in pixels from which an item shows its number and its holes. */
const NUMBERED_RADIUS = 9;
const GRAVITY_RADIUS = 7;
const PIN_RADIUS = 5;
const HANDLE_RADIUS = 4;

/**
 * What to paint. Each group is the placements of one item. In a load, each item outside any bore has a mark for its number and chocks.
 * @typedef {{placement: Placement, radius: number, number: number}} Mark
 * @typedef {{shape: Shape, container: Container, groups: {item: Item, colour: string, placements: Placement[]}[], marks: Mark[], gravity?: Point}} Scene
 * @typedef {import("./camera.js").Camera} Camera
 */

/** @param {number} index */
const colourOf = (index) =>
  PALETTE[index] ?? `hsl(${Math.round((index * GOLDEN_ANGLE) % 360)} 55% ${40 + 10 * (index % 3)}%)`;

/**
 * The colour of each item, as in the SVG drawing: in a long list, items of one size share a colour.
 * @param {Problem} problem
 */
export function coloursOf({ items = [] }) {
  /** @type {Map<string | number, number>} */
  const groups = new Map();
  return items.map(({ diameter, innerDiameter = 0 }, index) => {
    const key = items.length > MOST_SEPARATE_ITEMS ? `${diameter} ${innerDiameter}` : index;
    if (!groups.has(key)) groups.set(key, groups.size);
    return colourOf(groups.get(key) ?? 0);
  });
}

/**
 * @param {Shape} shape
 * @param {Camera} camera
 */
function pathOf(shape, { left, bottom, scale }) {
  const path = new Path2D();
  if (shape.circle) {
    const { x = 0, y = 0, diameter = 0 } = shape.circle;
    path.arc(left + x * scale, bottom - y * scale, (diameter * scale) / 2, 0, 2 * Math.PI);
  } else {
    for (const [x, y] of cornersOf(shape)) path.lineTo(left + x * scale, bottom - y * scale);
  }
  path.closePath();
  return path;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {string} fill
 * @param {string} stroke
 */
function paintPath(context, path, fill, stroke) {
  Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: 1.5 });
  context.fill(path);
  context.stroke(path);
}

/**
 * Draws each circle on its own: one path of thousands takes far longer to fill.
 * @param {CanvasRenderingContext2D} context
 * @param {Scene["groups"][number]} group
 * @param {Camera} camera
 */
function paintGroup(context, { item, colour, placements }, { left, bottom, scale, window }) {
  const radius = ((item.diameter ?? 0) * scale) / 2;
  const bore = ((item.innerDiameter ?? 0) * scale) / 2;
  const wall = bore > 0 ? Math.max(radius - bore, Math.min(radius / 4, THINNEST_WALL)) : 0;
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: wall });
  for (const { x = 0, y = 0 } of placements) {
    const across = left + x * scale;
    const down = bottom - y * scale;
    if (
      across < window.left - radius ||
      down < window.top - radius ||
      across > window.right + radius ||
      down > window.bottom + radius
    )
      continue;
    if (radius < DOT_RADIUS) {
      context.fillRect(across - 0.9 * radius, down - 0.9 * radius, 1.8 * radius, 1.8 * radius);
      continue;
    }
    context.beginPath();
    context.arc(across, down, radius - wall / 2, 0, 2 * Math.PI);
    if (wall > 0) context.stroke();
    else context.fill();
    context.fillStyle = SHEET;
    for (const { x = 0, y = 0, diameter = 0 } of radius > NUMBERED_RADIUS ? (item.holes ?? []) : []) {
      context.beginPath();
      context.arc(across + x * scale, down - y * scale, (diameter * scale) / 2, 0, 2 * Math.PI);
      context.fill();
    }
    context.fillStyle = colour;
  }
}

/**
 * An item's number in the loading order, and its chocks.
 * @param {CanvasRenderingContext2D} context
 * @param {Mark} mark
 * @param {Camera} camera
 */
function paintMark(context, { placement: { x = 0, y = 0, chock }, radius, number }, { left, bottom, scale }) {
  const across = left + x * scale;
  const down = bottom - y * scale;
  const size = radius * scale;
  for (const side of [chock?.match(/LEFT|BOTH/) && -1, chock?.match(/RIGHT|BOTH/) && 1]) {
    if (side)
      paintPath(
        context,
        new Path2D(`M${across + 0.3 * side * size} ${down + size}h${0.5 * side * size}v${-0.4 * size}z`),
        "#7a4a00",
        "#7a4a00",
      );
  }
  if (size < NUMBERED_RADIUS) return;
  Object.assign(context, {
    font: "11px system-ui",
    textAlign: "center",
    textBaseline: "middle",
    lineJoin: "round",
    lineWidth: 3,
    strokeStyle: "#fff",
    fillStyle: INK,
  });
  context.strokeText(String(number), across, down);
  context.fillText(String(number), across, down);
}

/**
 * The sign for a centre of gravity, at a pixel.
 * @param {CanvasRenderingContext2D} context
 * @param {number} across
 * @param {number} down
 */
export function paintGravity(context, across, down) {
  for (const quarter of [0, 1, 2, 3]) {
    const path = new Path2D(`M${across} ${down}`);
    path.arc(across, down, GRAVITY_RADIUS, (quarter * Math.PI) / 2, ((quarter + 1) * Math.PI) / 2);
    paintPath(context, path, quarter % 2 ? INK : "#fff", INK);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Scene} scene
 * @param {Camera} camera
 */
export function paint(context, { shape, container, groups, marks, gravity }, camera) {
  const outline = pathOf(shape, camera);
  const { left, top, right, bottom } = camera.window;
  if (left >= right || top >= bottom) return;
  context.save();
  context.beginPath();
  context.rect(left, top, right - left, bottom - top);
  context.clip();
  paintPath(context, outline, SHEET, INK);
  context.save();
  context.clip(outline);
  for (const zone of container.zones ?? []) paintPath(context, pathOf(zone.shape, camera), "#f5c51833", "#9a7b00");
  for (const keepOut of container.keepOuts ?? []) paintPath(context, pathOf(keepOut, camera), "#f6caca", "#c53a32");
  context.restore();
  for (const group of groups) paintGroup(context, group, camera);
  for (const { x = 0, y = 0 } of marks.length ? [] : (container.fixed ?? [])) {
    paintPath(context, pathOf({ circle: { x, y, diameter: (2 * PIN_RADIUS) / camera.scale } }, camera), INK, "#fff");
  }
  if (gravity)
    paintGravity(
      context,
      camera.left + (gravity.x ?? 0) * camera.scale,
      camera.bottom - (gravity.y ?? 0) * camera.scale,
    );
  for (const mark of marks) paintMark(context, mark, camera);
  context.setLineDash([6, 4]);
  if (container.balance) paintPath(context, pathOf(container.balance, camera), "#0000", INK);
  context.restore();
}

/**
 * Highlights the item in focus.
 * @param {CanvasRenderingContext2D} context
 * @param {Shape} shape
 * @param {Camera} camera
 */
export function highlight(context, shape, camera) {
  paintPath(context, pathOf(shape, camera), "#ffffff40", INK);
}

/**
 * The shape that is being drawn or edited, with its handles.
 * @param {CanvasRenderingContext2D} context
 * @param {{shape: Shape, handles: number[][]}} draft
 * @param {Camera} camera
 */
export function paintDraft(context, { shape, handles }, camera) {
  paintPath(context, pathOf(shape, camera), `${ACCENT}22`, ACCENT);
  for (const [x, y] of handles)
    paintPath(
      context,
      pathOf({ circle: { x, y, diameter: (2 * HANDLE_RADIUS) / camera.scale } }, camera),
      "#fff",
      ACCENT,
    );
}
