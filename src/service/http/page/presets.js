// The usual containers, trailers and pallets, which a container's menu of shapes offers.

import { Fault } from "./api.js";
import { find, input } from "./dom.js";

/** @type {Record<string, number>} */
const MILLIMETRES = { mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 };
/** @type {Record<string, number>} */
const KILOGRAMS = { g: 0.001, kg: 1, t: 1000, lb: 0.45359237 };
const DIGITS = 8;

/** @type {Preset[]} */
let presets = [];

/** Fetches the presets, and adds them to the menu in the template of a container's card. */
export async function loadPresets() {
  presets = await (await fetch("presets.json")).json();
  const group = find("optgroup", HTMLOptGroupElement, find("#container-template", HTMLTemplateElement).content);
  group.append(...presets.map(({ name, title }) => new Option(title, name)));
}

/**
 * Returns a function that converts a preset's figures to the unit in the field `id`. An empty field is set to `usual`.
 * @param {string} id
 * @param {Record<string, number>} sizes
 * @param {string} usual
 * @returns {(figure: number) => number}
 */
function converter(id, sizes, usual) {
  const unit = (input(id).value = input(id).value.trim() || usual);
  if (!Object.hasOwn(sizes, unit))
    throw new Fault(`a preset needs one of the units ${Object.keys(sizes).join(", ")}`, input(id).dataset.field);
  return (figure) => Number((figure / sizes[unit]).toPrecision(DIGITS));
}

/**
 * The fields of the preset of this name, in the job's units: width and height are the cross-section if items lie,
 * and otherwise the floor.
 * @param {string} name
 * @param {string} mode
 */
export function presetFields(name, mode) {
  const preset = presets.find((preset) => preset.name === name);
  if (!preset) return undefined;
  const sizes =
    mode === "MODE_LYING" ? [preset.width, preset.height, preset.length] : [preset.length, preset.width, preset.height];
  const [width, height, length] = sizes.map(converter("unit", MILLIMETRES, "mm"));
  return {
    id: preset.title,
    width,
    height,
    length,
    maxWeight: converter("weight-unit", KILOGRAMS, "kg")(preset.payload),
  };
}
