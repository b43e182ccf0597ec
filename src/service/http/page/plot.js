// The plot of the objective and its bound over time.

import { find } from "./dom.js";

/** The plotting area within the SVG's view box. */
const [LEFT, RIGHT, TOP, BOTTOM] = [52, 390, 12, 148];
/** The least length of a finished search's time axis, as a multiple of the time to the first packing. */
const LEAST_TIME_SPAN = 2;
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function mark(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/**
 * Round numbers that enclose the range in about four steps.
 * @param {number} low
 * @param {number} high
 */
function ticks(low, high) {
  const rough = (high - low || Math.abs(high) || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  // A constant series gets a step of room on each side, so that its line is not on the frame.
  const room = high === low ? 1 : 0;
  const first = Math.max(0, Math.floor(low / step) - room);
  return Array.from(
    { length: Math.max(2, Math.ceil(high / step) + room - first + 1) },
    (_, index) => (first + index) * step,
  );
}

/**
 * @param {Sample[]} samples
 * @param {number} now the time that the search has taken
 * @param {boolean} hasEnded
 */
export function plot(samples, now, hasEnded) {
  // A search that ends with its first packing has no history, so the lines run on past its end.
  const end = hasEnded ? Math.max(now, LEAST_TIME_SPAN * samples[0].seconds) : now;
  const [perSecond, unit] = end < 1 ? [1000, "ms"] : [1, "s"];
  const values = samples.flatMap(({ objective, bound = objective }) => [objective, bound]);
  const levels = ticks(
    values.reduce((least, value) => Math.min(least, value), Infinity),
    values.reduce((most, value) => Math.max(most, value), 0),
  );
  const times = ticks(0, end);
  /** @param {number} seconds */
  const x = (seconds) => LEFT + ((RIGHT - LEFT) * seconds) / Math.max(end, times[1]);
  /** @param {number} value */
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - levels[0])) / (levels[levels.length - 1] - levels[0]);
  /** @param {"objective" | "bound"} series */
  const line = (series) => {
    const points = samples.flatMap((sample) =>
      sample[series] === undefined ? [] : [[x(sample.seconds), y(sample[series])]],
    );
    return points.length
      ? `${points.map(([across, down], index) => (index ? `H${across}V${down}` : `M${across} ${down}`)).join("")}H${x(end)}`
      : "";
  };
  find("#plot", SVGElement).replaceChildren(
    ...levels.flatMap((level) => [
      mark("path", { class: "rule", d: `M${LEFT} ${y(level)}H${RIGHT}` }),
      mark("text", { x: LEFT - 6, y: y(level) + 4, "text-anchor": "end" }, short.format(level)),
    ]),
    ...times
      .filter((time) => x(time) <= RIGHT)
      .map((time) =>
        mark(
          "text",
          { x: x(time), y: BOTTOM + 16, "text-anchor": "middle" },
          `${short.format(time * perSecond)} ${unit}`,
        ),
      ),
    mark("path", { class: "bound", d: line("bound") }),
    mark("path", { class: "value", d: line("objective") }),
    ...samples.slice(-1).map(({ objective }) => mark("circle", { cx: x(now), cy: y(objective), r: 3.5 })),
  );
}
