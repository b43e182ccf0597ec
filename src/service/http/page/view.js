// The drawing: zoom, pan, and pointing at an item by mouse, touch or keyboard.

import { camerasFor, sees } from "./camera.js";
import { button, find, part } from "./dom.js";
import { coloursOf, highlight, paint, paintDraft } from "./paint.js";
import { figure, isLoad, measured } from "./words.js";

const ZOOM_STEP = 1.5;
const MOST_ZOOM = 2000;
const WHEEL_RATE = 0.002;
const PAN_STEP = 60;
const TOOLTIP_OFFSET = 14;
/** The coarsest step to which drawn coordinates are rounded, in pixels. */
const SNAP_PIXELS = 6;
/** The least movement of the pointer that counts as a drag. */
const DRAG_PIXELS = 3;

const canvas = find("#drawing", HTMLCanvasElement);
/** The layout as last painted, so that moving the highlight does not paint it all again. */
const backdrop = document.createElement("canvas");
/** @type {{problem: Problem, layout: Layout, placements: Placement[], isInView: (index: number) => boolean, latest: number, items: Map<string | undefined, Item>, scene: import("./paint.js").Scene} | undefined} */
let shown;
/** The zoom, and how far the layout's middle is from the canvas's, in pixels. */
let zoom = 1;
let panX = 0;
let panY = 0;
let focused = -1;
let isStale = true;
let isScheduled = false;

/**
 * A tool handles the pointer and some keys instead of panning. `pixel` is a pixel's size in the layout,
 * and `move` returns whether the tool used the movement.
 * @typedef {import("./shapes.js").Spot} Spot
 * @typedef {{press: (spot: Spot, pixel: number, placement?: Placement) => void, move: (spot: Spot) => boolean, release: (spot: Spot, hasMoved: boolean) => void, key: (key: string, placement?: Placement) => void}} Tool
 * @type {Tool | undefined}
 */
let tool;
/** The shape that is being drawn or edited. @type {{shape: Shape, handles: number[][]} | undefined} */
let draft;
/** Where the pointer went down. */
let pressed = [0, 0];

const cameras = () =>
  camerasFor(shown?.scene.shape ?? {}, { width: canvas.clientWidth, height: canvas.clientHeight, zoom, panX, panY });

/**
 * Clears `target`, at the screen's own resolution.
 * @param {HTMLCanvasElement} target
 */
function blank(target) {
  Object.assign(target, {
    width: Math.max(1, canvas.clientWidth * devicePixelRatio),
    height: Math.max(1, canvas.clientHeight * devicePixelRatio),
  });
  const context = target.getContext("2d");
  context?.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

function draw() {
  const views = cameras();
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  const background = isStale ? blank(backdrop) : null;
  if (background && shown) for (const view of views) paint(background, shown.scene, view);
  [isStale, isScheduled] = [false, false];
  const context = blank(canvas);
  context?.drawImage(backdrop, 0, 0, width, height);

  if (draft && context) for (const view of views) paintDraft(context, draft, view);
  const latest = shown?.placements[shown.latest];
  if (shown && latest && context)
    for (const view of views)
      highlight(context, { circle: { ...latest, diameter: shown.items.get(latest.item)?.diameter } }, view);

  const [tooltip, placement] = [part("tooltip"), shown?.placements[focused]];
  tooltip.hidden = !placement;
  if (!(shown && placement && context)) return;
  const { x = 0, y = 0, item, host } = placement;
  const diameter = shown.items.get(item)?.diameter ?? 0;
  const view = views.find((view) => sees(view, view.left + x * view.scale, view.bottom - y * view.scale)) ?? views[0];
  highlight(context, { circle: { x, y, diameter } }, view);
  const within = host === undefined ? "" : `\ninside ${shown.placements[host].item}`;
  tooltip.textContent = `${item}\nØ ${measured(diameter, shown.problem)} at x ${figure(x)}, y ${figure(y)}${within}`;
  /** @type {(wanted: number, room: number) => string} */
  const onCanvas = (wanted, room) => `${Math.max(0, Math.min(wanted + TOOLTIP_OFFSET, room))}px`;
  tooltip.style.left = "0";
  tooltip.style.left = onCanvas(view.left + x * view.scale, width - tooltip.offsetWidth - 1);
  tooltip.style.top = onCanvas(view.bottom - y * view.scale, height - tooltip.offsetHeight);
}

/** Redraws the highlights, the tooltip and the draft shape in the next frame, over the cached backdrop. */
function redrawOverlay() {
  if (!isScheduled) requestAnimationFrame(draw);
  isScheduled = true;
}

/** Redraws everything in the next frame, including the backdrop. */
function redrawAll() {
  isStale = true;
  redrawOverlay();
}

/**
 * Zooms about a point, given from the canvas's middle.
 * @param {number} factor
 */
function zoomBy(factor, x = 0, y = 0) {
  const change = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM) / zoom;
  [zoom, panX, panY] = [zoom * change, x + (panX - x) * change, y + (panY - y) * change];
  panBy(0, 0);
}

/** @type {(x: number, y: number) => void} */
function panBy(x, y) {
  /** @type {(pan: number, size: number) => number} */
  const inReach = (pan, size) => Math.max(-((zoom - 1) * size) / 2, Math.min(pan, ((zoom - 1) * size) / 2));
  [panX, panY] = [inReach(panX + x, canvas.clientWidth), inReach(panY + y, canvas.clientHeight)];
  redrawAll();
}

export const fit = () => zoomBy(0);

/** @param {number} index of a placement, or -1 for none */
function focus(index) {
  if (index !== focused) redrawOverlay();
  focused = index;
}

/**
 * Focuses the smallest item under the pointer, which in a nest is the innermost.
 * @param {PointerEvent} event
 */
function point({ offsetX, offsetY }) {
  const view = cameras().find((view) => sees(view, offsetX, offsetY));
  if (!view) return focus(-1);
  const { left, bottom, scale } = view;
  let found = -1;
  let smallest = Infinity;
  shown?.placements.forEach(({ item, x = 0, y = 0 }, index) => {
    const radius = (shown?.items.get(item)?.diameter ?? 0) / 2;
    if (
      shown?.isInView(index) &&
      radius < smallest &&
      Math.hypot(left + x * scale - offsetX, bottom - y * scale - offsetY) <= radius * scale
    )
      [found, smallest] = [index, radius];
  });
  focus(found);
}

/**
 * @param {Problem} problem
 * @param {Layout | undefined} layout
 */
export function showLayout(problem, layout) {
  const container = problem.containers?.find(({ id }) => id === layout?.container) ?? {};
  const items = new Map(problem.items?.map((item) => [item.id, item]));
  shown = layout && {
    problem,
    layout,
    placements: layout.placements ?? [],
    isInView: () => true,
    latest: -1,
    items,
    scene: { shape: layout.shape, container, groups: [], marks: [] },
  };
  showPart(() => true, Infinity);
}

/**
 * Shows only some placements of the layout.
 * @param {(index: number) => boolean} isInView
 * @param {number} latest the index of the last item loaded, which is highlighted unless the load is complete
 */
export function showPart(isInView, latest) {
  focused = -1;
  redrawAll();
  if (!shown) return;
  const { problem, layout, placements, items, scene } = shown;
  const colours = coloursOf(problem);
  const isWhole = latest + 1 >= placements.length;
  const groups = (problem.items ?? []).map((item, index) => ({
    item,
    colour: colours[index],
    placements: /** @type {Placement[]} */ ([]),
  }));
  const groupOf = new Map(groups.map((group) => [group.item.id, group]));
  scene.marks = [];
  placements.forEach((placement, index) => {
    if (!isInView(index)) return;
    groupOf.get(placement.item)?.placements.push(placement);
    if (isLoad(problem) && placement.host === undefined)
      scene.marks.push({ placement, radius: (items.get(placement.item)?.diameter ?? 0) / 2, number: index + 1 });
  });
  scene.groups = groups.filter((group) => group.placements.length > 0);
  scene.gravity = isWhole && (isLoad(problem) || scene.container.balance) ? layout.centreOfGravity : undefined;
  Object.assign(shown, { isInView, latest: isWhole || !isInView(latest) ? -1 : latest });
}

/** The problem and the layout that are drawn. */
export const inView = () => shown && { problem: shown.problem, layout: shown.layout };

/** @param {Tool | undefined} own */
export function useTool(own) {
  tool = own;
  canvas.classList.toggle("editing", own !== undefined);
}

/**
 * Shows the container as the form has it now, and a shape with its handles.
 * @param {Container | undefined} container
 * @param {typeof draft} own
 */
export function showEdits(container, own) {
  const hasChanged =
    Boolean(shown && container) && JSON.stringify(container) !== JSON.stringify(shown?.scene.container);
  const isSized = container?.shape?.polygon ?? container?.shape?.circle?.diameter ?? container?.shape?.rectangle?.width;
  if (shown && container)
    Object.assign(shown.scene, { container, shape: (isSized && container.shape) || shown.layout.shape });
  draft = own;
  if (hasChanged) redrawAll();
  else redrawOverlay();
}

/**
 * The layout coordinates under the pointer, rounded to about a pixel, and a pixel's size in the layout's unit.
 * @param {PointerEvent} event
 * @returns {[Spot, number]}
 */
function spotOf({ offsetX, offsetY }) {
  const views = cameras();
  const { left, bottom, scale } = views.find((view) => sees(view, offsetX, offsetY)) ?? views[0];
  const step = 10 ** Math.floor(Math.log10(SNAP_PIXELS / scale));
  const round = (/** @type {number} */ figure) => Number((Math.round(figure / step) * step).toPrecision(12));
  return [[round((offsetX - left) / scale), round((bottom - offsetY) / scale)], 1 / scale];
}

/** @param {number} by 1 for the next item in view, and -1 for the one before */
function focusNext(by) {
  const visible = (shown?.placements ?? []).map((_, index) => index).filter((index) => shown?.isInView(index));
  const place = visible.indexOf(focused);
  focus(visible.at(place < 0 ? Math.min(by, 0) : (place + by) % visible.length) ?? -1);
}

export function connectView() {
  new ResizeObserver(redrawAll).observe(canvas);
  button("zoom-in").onclick = () => zoomBy(ZOOM_STEP);
  button("zoom-out").onclick = () => zoomBy(1 / ZOOM_STEP);
  button("zoom-fit").onclick = fit;
  canvas.onwheel = (event) => {
    // Wheeling out of a fitted drawing scrolls the page.
    if (zoom > 1 || event.deltaY < 0) event.preventDefault();
    zoomBy(
      Math.exp(-WHEEL_RATE * event.deltaY),
      event.offsetX - canvas.clientWidth / 2,
      event.offsetY - canvas.clientHeight / 2,
    );
  };
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed = [event.offsetX, event.offsetY];
    point(event);
    tool?.press(...spotOf(event), shown?.placements[focused]);
  };
  canvas.onpointermove = (event) => {
    if (tool?.move(spotOf(event)[0])) focus(-1);
    else if (event.buttons) panBy(event.movementX, event.movementY);
    else point(event);
  };
  canvas.onpointerup = (event) =>
    tool?.release(spotOf(event)[0], Math.hypot(event.offsetX - pressed[0], event.offsetY - pressed[1]) >= DRAG_PIXELS);
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && focus(-1);
  canvas.onkeydown = (event) => {
    /** @type {Record<string, () => void>} */
    const actions = {
      "+": () => zoomBy(ZOOM_STEP),
      "=": () => zoomBy(ZOOM_STEP),
      "-": () => zoomBy(1 / ZOOM_STEP),
      0: fit,
      ArrowLeft: () => panBy(PAN_STEP, 0),
      ArrowRight: () => panBy(-PAN_STEP, 0),
      ArrowUp: () => panBy(0, PAN_STEP),
      ArrowDown: () => panBy(0, -PAN_STEP),
      n: () => focusNext(1),
      p: () => focusNext(-1),
      Escape: () => focus(-1),
    };
    if (["Enter", "Delete", "Backspace", "Escape"].includes(event.key))
      tool?.key(event.key, shown?.placements[focused]);
    const action = actions[event.key] ?? actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}
