// The geometry of shapes: their corners and handles, shapes made by dragging, and hit tests.

/** A point in the layout's coordinates. @typedef {[number, number]} Spot */

/**
 * A polygon's corners, or those of the box around another shape.
 * @param {Shape} shape
 */
export function cornersOf({ rectangle, circle, polygon }) {
  if (polygon) return polygon.points.map(({ x = 0, y = 0 }) => [x, y]);
  const { x = 0, y = 0, diameter = 0, width = diameter, height = diameter } = { ...rectangle, ...circle };
  const left = x - diameter / 2;
  const bottom = y - diameter / 2;
  return [
    [left, bottom],
    [left + width, bottom],
    [left + width, bottom + height],
    [left, bottom + height],
  ];
}

/**
 * The rectangle with these opposite corners, or the circle around the first through the second.
 * @param {string} kind
 * @param {number[]} from
 * @param {number[]} to
 * @returns {Shape}
 */
export function dragged(kind, [fromX, fromY], [toX, toY]) {
  const [width, height] = [Math.abs(toX - fromX), Math.abs(toY - fromY)].map(tidy);
  if (kind === "circle")
    return { circle: { x: fromX, y: fromY, diameter: Number((2 * Math.hypot(width, height)).toPrecision(3)) } };
  return { rectangle: { x: Math.min(fromX, toX), y: Math.min(fromY, toY), width, height } };
}

/**
 * Rounds away the floating-point error of adding decimals.
 * @param {number} number
 */
export const tidy = (number) => Number(number.toPrecision(12));

/** @type {(spots: number[][]) => Shape} */
export const polygonOf = (spots) => ({ polygon: { points: spots.map(([x, y]) => ({ x: tidy(x), y: tidy(y) })) } });

/**
 * The points that can be dragged to reshape `shape`. A polygon's handles are its corners, followed by the midpoints of
 * its sides. Dragging a midpoint adds a corner.
 * @param {Shape} shape
 */
export function handlesOf(shape) {
  const { x = 0, y = 0, diameter = 0 } = shape.circle ?? {};
  const corners = shape.circle ? [[x + diameter / 2, y]] : cornersOf(shape);
  const middles = corners.map((corner, index) =>
    corner.map((figure, axis) => (figure + corners[(index + 1) % corners.length][axis]) / 2),
  );
  return shape.polygon ? [...corners, ...middles] : corners;
}

/**
 * @param {Shape} shape
 * @param {number} handle
 * @param {Spot} to
 */
export function reshaped(shape, handle, to) {
  const corners = cornersOf(shape);
  if (shape.circle) return dragged("circle", [shape.circle.x ?? 0, shape.circle.y ?? 0], to);
  if (shape.rectangle) return dragged("rectangle", corners[(handle + 2) % 4], to);
  const isCorner = handle < corners.length;
  corners.splice(isCorner ? handle : handle - corners.length + 1, Number(isCorner), to);
  return polygonOf(corners);
}

/**
 * @param {Shape} shape
 * @param {number[]} by
 * @returns {Shape}
 */
export function moved(shape, [byX, byY]) {
  if (shape.polygon) return polygonOf(cornersOf(shape).map(([x, y]) => [x + byX, y + byY]));
  const own = shape.circle ?? shape.rectangle ?? {};
  return {
    [shape.circle ? "circle" : "rectangle"]: { ...own, x: tidy((own.x ?? 0) + byX), y: tidy((own.y ?? 0) + byY) },
  };
}

/**
 * @param {Shape} shape
 * @param {Spot} spot
 */
export function contains(shape, [x, y]) {
  if (shape.circle)
    return 2 * Math.hypot(x - (shape.circle.x ?? 0), y - (shape.circle.y ?? 0)) <= (shape.circle.diameter ?? 0);
  const corners = cornersOf(shape);
  const crossings = corners.filter(([fromX, fromY], index) => {
    const [toX, toY] = corners[(index + 1) % corners.length];
    return fromY > y !== toY > y && x < fromX + ((y - fromY) * (toX - fromX)) / (toY - fromY);
  });
  return crossings.length % 2 === 1;
}

/**
 * Whether `shape` encloses any area.
 * @param {Shape} shape
 */
export const hasArea = ({ rectangle, circle, polygon }) =>
  Boolean(circle?.diameter || (rectangle?.width && rectangle.height) || (polygon && polygon.points.length > 2));
