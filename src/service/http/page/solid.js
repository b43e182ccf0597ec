// Shows balls in their container: shaded, turned by dragging or by the arrows, and cut away along an axis.

import { find, input, part, select } from "./dom.js";
import { INK, coloursOf } from "./paint.js";
import { cornersOf } from "./shapes.js";
import { counted, figure, hasBalls, position } from "./words.js";

const PADDING = 12;
/** The rotation for each pixel of a drag, in radians. */
const DRAG_RATE = 0.008;
/** The rotation for each press of an arrow key, in radians. */
const KEY_STEP = 0.15;
const CORNERS_PER_CIRCLE = 48;
/** The side of the cached picture of a ball, in pixels. */
const SPRITE_SIDE = 192;
/** The radius in pixels below which a ball is drawn as a square, which looks the same and is far quicker. */
const DOT_RADIUS = 1.5;

/** @typedef {{place: number[], radius: number, colour: string}} Ball */

const canvas = find("#solid-drawing", HTMLCanvasElement);
/** The balls, the container's edges as lines through points, and the box around it all. */
let shown = {
  balls: /** @type {Ball[]} */ ([]),
  lines: /** @type {number[][][]} */ ([]),
  low: [0, 0, 0],
  high: [1, 1, 1],
  isSphere: false,
  problem: /** @type {Problem} */ ({}),
};
/** The view's rotation about z and the angle at which it looks down, in radians. */
let [turn, tilt] = [0.55, 0.45];
let isScheduled = false;
/** @type {Map<string, HTMLCanvasElement>} */
const sprites = new Map();

/** @param {string} colour */
function spriteOf(colour) {
  const sprite =
    sprites.get(colour) ?? Object.assign(document.createElement("canvas"), { width: SPRITE_SIDE, height: SPRITE_SIDE });
  const context = sprites.has(colour) ? null : sprite.getContext("2d");
  const radius = SPRITE_SIDE / 2;
  if (context) {
    const light = context.createRadialGradient(
      0.72 * radius,
      0.6 * radius,
      0,
      0.72 * radius,
      0.6 * radius,
      1.9 * radius,
    );
    for (const [stop, shade] of /** @type {const} */ ([
      [0, "#fff"],
      [0.35, colour],
      [1, "#10161d"],
    ]))
      light.addColorStop(stop, shade);
    context.fillStyle = light;
    context.arc(radius, radius, radius, 0, 2 * Math.PI);
    context.fill();
  }
  return sprites.set(colour, sprite).get(colour) ?? sprite;
}

/**
 * The outline of `shape` at this z, back to its first point.
 * @param {Shape} shape
 * @param {number} z
 */
function ring(shape, z) {
  const { x = 0, y = 0, diameter = 0 } = shape.circle ?? {};
  const turns = Array.from({ length: CORNERS_PER_CIRCLE }, (_, corner) => (2 * Math.PI * corner) / CORNERS_PER_CIRCLE);
  const corners = shape.circle
    ? turns.map((angle) => [x + (diameter / 2) * Math.cos(angle), y + (diameter / 2) * Math.sin(angle)])
    : cornersOf(shape);
  return [...corners, corners[0]].map((corner) => [...corner, z]);
}

/**
 * The edges of a prism. A cylinder gets four along its length.
 * @param {Shape} section
 * @param {number} start
 * @param {number} end
 */
function edges(section, start, end) {
  const [below, above] = [ring(section, start), ring(section, end)];
  const upright = below
    .map((corner, index) => [corner, above[index]])
    .filter((_, index) => !section.circle || index % (CORNERS_PER_CIRCLE / 4) === 0);
  return [below, above, ...upright];
}

/** Returns the balls whose centres lie behind the cutting plane, and updates the text that describes the cut. */
function uncut() {
  const [axis, share, { low, high, balls, problem }] = [
    select("cut-axis").selectedIndex,
    input("cut").valueAsNumber / 100,
    shown,
  ];
  // The first view is from the low end of y, and from the high ends of x and z. The cut comes from there.
  const isFromLow = "xyz"[axis] === "y";
  const level = low[axis] + (isFromLow ? 1 - share : share) * (high[axis] - low[axis]);
  const kept =
    share === 1 ? balls : balls.filter(({ place }) => (isFromLow ? place[axis] >= level : place[axis] <= level));
  const cut = `${figure(kept.length)} of ${counted(balls.length, "ball")}, ${isFromLow ? "from" : "up to"} ${"xyz"[axis]} = ${`${position(level)} ${problem.unit ?? ""}`.trim()}.`;
  part("cut-words").textContent = share === 1 ? "Drag to turn." : cut;
  return kept;
}

function draw() {
  isScheduled = false;
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = Object.assign(canvas, {
    width: Math.max(1, width * devicePixelRatio),
    height: Math.max(1, height * devicePixelRatio),
  }).getContext("2d");
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  const { low, high, lines, isSphere } = shown;
  const middle = low.map((start, axis) => (start + high[axis]) / 2);
  const sides = low.map((start, axis) => high[axis] - start);
  // The scale does not depend on the rotation about z, so that the picture keeps its size as it turns.
  const across = Math.hypot(sides[0], sides[1]);
  const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  const [wide, tall] = isSphere ? sides : [across, sides[2] * cosTilt + across * Math.abs(sinTilt)];
  const scale = Math.max(0, Math.min((width - 2 * PADDING) / wide, (height - 2 * PADDING) / tall));
  /** @param {number[]} place */
  const seen = ([x, y, z]) => {
    const right = (x - middle[0]) * cosTurn + (y - middle[1]) * sinTurn;
    const away = (y - middle[1]) * cosTurn - (x - middle[0]) * sinTurn;
    const up = z - middle[2];
    return {
      x: width / 2 + scale * right,
      y: height / 2 - scale * (up * cosTilt + away * sinTilt),
      nearness: up * sinTilt - away * cosTilt,
    };
  };
  const outline = new Path2D();
  if (isSphere) outline.arc(width / 2, height / 2, (scale * sides[0]) / 2, 0, 2 * Math.PI);
  for (const line of lines)
    line.map(seen).forEach(({ x, y }, index) => (index ? outline.lineTo(x, y) : outline.moveTo(x, y)));
  context.strokeStyle = INK;
  context.stroke(outline);
  const balls = uncut().map(({ place, radius, colour }) => ({ at: seen(place), size: radius * scale, colour }));
  for (const { at, size, colour } of balls.sort((first, second) => first.at.nearness - second.at.nearness)) {
    if (size >= DOT_RADIUS) context.drawImage(spriteOf(colour), at.x - size, at.y - size, 2 * size, 2 * size);
    else Object.assign(context, { fillStyle: colour }).fillRect(at.x - size, at.y - size, 2 * size, 2 * size);
  }
  // The outline is drawn again, faintly, so that the edges in front of the balls show too.
  Object.assign(context, { globalAlpha: 0.25 }).stroke(outline);
}

function redraw() {
  if (!isScheduled) requestAnimationFrame(draw);
  isScheduled = true;
}

/** @type {(right: number, down: number) => void} */
function turnBy(right, down) {
  [turn, tilt] = [turn - right, Math.max(-Math.PI / 2, Math.min(tilt + down, Math.PI / 2))];
  redraw();
}

/**
 * Shows this view instead of the flat drawing, if `problem` has balls.
 * @param {Problem} problem
 * @param {Layout | undefined} layout
 */
export function showSolid(problem, layout) {
  part("solid").hidden = !hasBalls(problem);
  for (const id of ["flat", "tools", "zoom"]) part(id).hidden = hasBalls(problem);
  if (!hasBalls(problem)) return;
  const { length: given, keepOuts = [] } = problem.containers?.find(({ id }) => id === layout?.container) ?? {};
  const { sphere } = layout?.shape ?? {};
  const { z = 0, diameter = 0 } = sphere ?? {};
  const [start, end] = sphere ? [z - diameter / 2, z + diameter / 2] : [0, layout?.length ?? given ?? 0];
  const section = sphere ? { circle: sphere } : (layout?.shape ?? {});
  const [low, high] = [Math.min, Math.max].map((pick, side) => [
    ...[0, 1].map((axis) => pick(...cornersOf(section).map((corner) => corner[axis]))),
    side ? end : start,
  ]);
  const colours = coloursOf(problem);
  const looks = new Map(
    problem.items?.map(({ id, diameter = 0 }, index) => [id, { radius: diameter / 2, colour: colours[index] }]),
  );
  const balls = (layout?.placements ?? []).map(({ item, x = 0, y = 0, z = 0 }) => ({
    place: [x, y, z],
    radius: 0,
    colour: INK,
    ...looks.get(item),
  }));
  const lines = [
    ...(sphere ? [ring(section, z)] : edges(section, start, end)),
    ...keepOuts.flatMap((shape) => edges(shape, start, end)),
  ];
  shown = { balls, lines: layout ? lines : [], low, high, isSphere: Boolean(sphere), problem };
  sprites.clear();
  redraw();
}

export function connectSolid() {
  new ResizeObserver(redraw).observe(canvas);
  input("cut").oninput = select("cut-axis").onchange = redraw;
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => event.buttons && turnBy(DRAG_RATE * event.movementX, DRAG_RATE * event.movementY);
  canvas.onkeydown = (event) => {
    /** @type {Record<string, [number, number]>} */
    const ways = {
      ArrowLeft: [-KEY_STEP, 0],
      ArrowRight: [KEY_STEP, 0],
      ArrowUp: [0, -KEY_STEP],
      ArrowDown: [0, KEY_STEP],
    };
    if (!(event.key in ways)) return;
    event.preventDefault();
    turnBy(...ways[event.key]);
  };
}
