// The plot of the objective and its bound over time.

import { find } from "./dom.js";

/** The plotting area within the SVG's view box. */
const [LEFT, RIGHT, TOP, BOTTOM] = [52, 390, 12, 148];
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
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - first + 1) }, (_, index) => (first + index) * step);
}

/**
 * @param {Sample[]} samples
 * @param {number} now the time at which the lines end
 */
export function plot(samples, now) {
  const values = samples.flatMap(({ objective, bound = objective }) => [objective, bound]);
  const levels = ticks(values.reduce((least, value) => Math.min(least, value), Infinity), values.reduce((most, value) => Math.max(most, value), 0));
  const times = ticks(0, now);
  /** @param {number} seconds */
  const x = (seconds) => LEFT + ((RIGHT - LEFT) * seconds) / Math.max(now, times[1]);
  /** @param {number} value */
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - levels[0])) / (levels[levels.length - 1] - levels[0]);
  /** @param {"objective" | "bound"} series */
  const line = (series) => {
    const points = samples.flatMap((sample) => (sample[series] === undefined ? [] : [[x(sample.seconds), y(sample[series])]]));
    return points.length ? `${points.map(([across, down], index) => (index ? `H${across}V${down}` : `M${across} ${down}`)).join("")}H${x(now)}` : "";
  };
  find("#plot", SVGElement).replaceChildren(
    ...levels.flatMap((level) => [
      mark("path", { class: "rule", d: `M${LEFT} ${y(level)}H${RIGHT}` }),
      mark("text", { x: LEFT - 6, y: y(level) + 4, "text-anchor": "end" }, short.format(level)),
    ]),
    ...times.filter((time) => x(time) <= RIGHT).map((time) => mark("text", { x: x(time), y: BOTTOM + 16, "text-anchor": "middle" }, `${short.format(time)} s`)),
    mark("path", { class: "bound", d: line("bound") }),
    mark("path", { class: "value", d: line("objective") }),
  );
}
