// Paints a load from the side: along the pipes, or along the floor.

import { find, part } from "./dom.js";
import { INK, coloursOf, paintGravity } from "./paint.js";
import { cornersOf } from "./shapes.js";

const PADDING = 8;

/**
 * @param {Load} load
 * @param {number} loaded the number of items loaded so far
 */
export function showSide({ problem, layout, container: { length }, items }, loaded) {
  const canvas = find("#side", HTMLCanvasElement);
  const placements = layout.placements ?? [];
  const isLying = problem.mode === "MODE_LYING";
  part("side-stage").hidden = length === undefined;
  Object.assign(canvas, {
    width: Math.max(1, canvas.clientWidth * devicePixelRatio),
    height: Math.max(1, canvas.clientHeight * devicePixelRatio),
  });
  const context = canvas.getContext("2d");
  if (!context || length === undefined) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  const across = cornersOf(layout.shape).map((corner) => corner[isLying ? 1 : 0]);
  const [low, high] = [Math.min(...across), Math.max(...across)];
  const [wide, tall] = isLying ? [length, high - low] : [high - low, length];
  const scale = Math.min((canvas.clientWidth - 2 * PADDING) / wide, (canvas.clientHeight - 2 * PADDING) / tall);
  /** The pixel of a point that is at `side` across the container and `z` along it. @type {(side: number, z: number) => [number, number]} */
  const pixel = (side, z) => [
    canvas.clientWidth / 2 + scale * ((isLying ? z : side - low) - wide / 2),
    canvas.clientHeight / 2 - scale * ((isLying ? side - low : z) - tall / 2),
  ];
  /** @type {(from: [number, number], to: [number, number], fill: string, stroke: string) => void} */
  const box = ([left, bottom], [right, top], fill, stroke) => {
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke });
    context.fillRect(left, top, right - left, bottom - top);
    context.strokeRect(left, top, right - left, bottom - top);
  };
  const colours = new Map(coloursOf(problem).map((colour, index) => [problem.items?.[index].id, colour]));
  /** @type {(index: number, stroke: string) => void} */
  const paintItem = (index, stroke) => {
    const { item, x = 0, y = 0, z = 0 } = placements[index];
    const { diameter = 0, length: own = length } = items[index];
    box(
      pixel((isLying ? y : x) - diameter / 2, z),
      pixel((isLying ? y : x) + diameter / 2, z + own),
      colours.get(item) ?? INK,
      stroke,
    );
  };

  box(pixel(low, 0), pixel(high, length), "#f2f4f7", INK);
  const depth = (/** @type {number} */ index) => (isLying ? placements[index].x : placements[index].y) ?? 0;
  const outermost = Array.from({ length: loaded }, (_, index) => index).filter(
    (index) => placements[index].host === undefined,
  );
  for (const index of outermost.sort((first, second) => depth(second) - depth(first))) paintItem(index, "#fff");
  const centre = layout.centreOfGravity;
  if (loaded < placements.length) paintItem(loaded - 1, INK);
  else if (centre) paintGravity(context, ...pixel((isLying ? centre.y : centre.x) ?? 0, centre.z ?? 0));
}
