// Where a layout lies on the canvas. A long, narrow layout is wrapped like a line of text, with a camera for each part.

import { cornersOf } from "./shapes.js";

const PADDING = 16;
/** Ratio of the longer side to the shorter side above which a layout is wrapped. */
const MOST_UNWRAPPED = 12;
const MOST_PARTS = 100;
/** The distance from one part to the next, as a multiple of a part's breadth. */
const PITCH = 1.25;
/** How far a stroke extends past the outline, in pixels. */
const STROKE = 1;

/**
 * The point (x, y) lands on pixel (left + x scale, bottom - y scale), and is visible if that pixel is within the window.
 * @typedef {{left: number, bottom: number, scale: number, window: {left: number, top: number, right: number, bottom: number}}} Camera
 */

/**
 * @param {Shape} shape
 * @param {{width: number, height: number, zoom: number, panX: number, panY: number}} canvas
 * @returns {Camera[]}
 */
export function camerasFor(shape, { width, height, zoom, panX, panY }) {
  const corners = cornersOf(shape);
  const [[lowX, highX], [lowY, highY]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((end) => end(...corners.map((corner) => corner[axis]))),
  );
  const wide = highX - lowX;
  const high = highY - lowY;
  /** @type {(length: number, breadth: number, aspect: number) => number} */
  const partsAlong = (length, breadth, aspect) =>
    length > MOST_UNWRAPPED * breadth
      ? Math.min(MOST_PARTS, Math.round(Math.sqrt(length / breadth / PITCH / aspect))) || 1
      : 1;
  const [rows, columns] = [partsAlong(wide, high, width / height), partsAlong(high, wide, height / width)];
  const partWidth = wide / rows;
  const partHeight = high / columns;
  const allWidth = partWidth * (1 + PITCH * (columns - 1));
  const allHeight = partHeight * (1 + PITCH * (rows - 1));
  const scale =
    zoom * Math.max(Number.MIN_VALUE, Math.min((width - 2 * PADDING) / allWidth, (height - 2 * PADDING) / allHeight));
  return Array.from({ length: rows * columns }, (_, part) => {
    const [row, column] = rows > 1 ? [part, 0] : [0, part];
    const left = width / 2 + panX + scale * (PITCH * column * partWidth - allWidth / 2);
    const top = height / 2 + panY + scale * (PITCH * row * partHeight - allHeight / 2);
    const right = left + scale * partWidth;
    const bottom = top + scale * partHeight;
    const window = {
      left: Math.max(0, left - STROKE),
      top: Math.max(0, top - STROKE),
      right: Math.min(width, right + STROKE),
      bottom: Math.min(height, bottom + STROKE),
    };
    return {
      left: left - scale * (lowX + row * partWidth),
      bottom: bottom + scale * (lowY + column * partHeight),
      scale,
      window,
    };
  });
}

/**
 * Whether `camera` sees this pixel.
 * @type {(camera: Camera, across: number, down: number) => boolean}
 */
export const sees = ({ window }, across, down) =>
  across >= window.left && across <= window.right && down >= window.top && down <= window.bottom;
