// Reads an order sheet, shows how it was read, and reads it again when the user changes a column's role or an option.

import { Fault, readFile } from "./api.js";
import { element, input, part, select, showNotes } from "./dom.js";
import { clearError, showError } from "./fields.js";
import { addStock, containerCost, scaleShortfallCosts, setItems, weightLimit } from "./form.js";

/** Each role by the server's name, in the page's words. */
const ROLES = {
  none: "Not used",
  id: "Name",
  diameter: "Diameter",
  radius: "Radius",
  bore: "Inner diameter",
  "inner-radius": "Inner radius",
  wall: "Wall thickness",
  sdr: "SDR",
  quantity: "Quantity",
  min: "Least count",
  max: "Most count",
  value: "Value",
  weight: "Weight",
  length: "Length or height",
  "max-load": "Most load on it",
  unit: "Unit of the sizes",
  "quantity-unit": "Unit of the quantity",
  material: "Material",
  group: "Customer or order",
  priority: "Priority",
  "shortfall-cost": "Cost if missing",
  "over-run": "Over-run",
};
/** The server's messages name the command line's flags; these are the page's fields for them. */
const FIELD_OF_FLAG = {
  "--unit": "Unit",
  "--max-weight": "Max weight",
  "--weight-unit": "Unit of bare weights",
  "--piece-length": "Piece length",
  "--decimal-mark": "Decimal mark",
  "--encoding": "Encoding",
  "--worksheet": "Worksheet",
  "--split-by": "Split by",
  "--layer": "Layer",
};

/** @type {Blob | undefined} */
let sheet;
let sheetName = "";
/** The roles that the user has chosen, by the column's number. @type {Map<number, string>} */
const chosen = new Map();
/** The shortfall cost of the sheet's last priority; infinite if the sheet has no priorities. */
let leastPriorityCost = Infinity;

/** @param {Blob} file */
const stemOf = (file) => (file instanceof File ? file.name.replace(/\.[^.]*$/, "") : "");

/** @param {string} message */
function inPageTerms(message) {
  const roles = new Map(Object.entries(ROLES));
  const withRoles = message.replace(/--column ([a-z-]+)=[\p{L}\p{N}]+/gu, (flag, role) =>
    roles.has(role) ? `it the role “${roles.get(role)}”` : flag,
  );
  return Object.entries(FIELD_OF_FLAG).reduce(
    (text, [flag, name]) => text.replaceAll(flag, `the field “${name}”`),
    withRoles,
  );
}

/** @param {Column[]} columns */
function showColumns(columns) {
  const focused = document.activeElement?.id;
  const choices = columns.map(({ number, heading, role }) => {
    const choice = Object.assign(document.createElement("select"), { id: `column-${number}` });
    for (const [name, words] of Object.entries(ROLES))
      choice.add(new Option(words, name, false, name === (chosen.get(number) ?? role)));
    choice.onchange = () => {
      chosen.set(number, choice.value);
      read();
    };
    return element("label", "", element("span", "", heading || `Column ${number}`), choice);
  });
  part("sheet-columns").replaceChildren(...choices);
  if (focused?.startsWith("column-")) document.getElementById(focused)?.focus();
}

async function read() {
  const asked = sheet;
  if (!asked) return;
  clearError();
  const fields = {
    unit: "unit",
    weightUnit: "sheet-weight-unit",
    pieceLength: "piece-length",
    encoding: "encoding",
    worksheet: "worksheet",
    splitBy: "split-by",
    layer: "layer",
  };
  const options = [
    ["objective", select("objective").value],
    ["mode", select("mode").value],
    ["decimalMark", select("decimal-mark").value],
    ["maxWeight", weightLimit()],
    ["containerCost", String(containerCost())],
    ["name", sheetName],
    ...Object.entries(fields).map(([name, id]) => [name, input(id).value.trim()]),
    ...[...chosen].map(([number, role]) => ["column", `${role}=${number}`]),
  ];
  try {
    const order = await readFile("order", asked, options);
    if (asked !== sheet) return;
    setItems(order.items);
    const priced = order.columns.some(({ role }) => role === "priority") ? order.items : [];
    leastPriorityCost = priced.reduce((least, { shortfallCost = least }) => Math.min(least, shortfallCost), Infinity);
    input("unit").value = order.unit ?? input("unit").value;
    input("weight-unit").value = order.weightUnit ?? input("weight-unit").value;
    select("example").value = "";
    part("sheet-reading").textContent = `${order.reading.replace(/^r/, "R")}.`;
    showColumns(order.columns);
    showNotes(part("sheet-notes"), order.warnings.map(inPageTerms));
  } catch (error) {
    if (asked !== sheet) return;
    part("sheet-reading").textContent = "";
    showNotes(part("sheet-notes"), []);
    showColumns(error instanceof Fault ? error.columns : []);
    if (error instanceof Fault && Object.keys(FIELD_OF_FLAG).some((flag) => error.message.includes(flag)))
      part("sheet-options").setAttribute("open", "");
    showError(error instanceof Fault ? new Fault(inPageTerms(error.message), error.field) : error, part("sheet"));
  }
}

/** Raises the priorities' shortfall costs by a power of ten if a container has become dearer than a missing piece. */
function keepPrioritiesAboveContainers() {
  if (containerCost() < leastPriorityCost || !Number.isFinite(containerCost())) return;
  const factor = 10 ** (Math.floor(Math.log10(containerCost() / leastPriorityCost)) + 1);
  scaleShortfallCosts(factor);
  leastPriorityCost *= factor;
  part("sheet-notes").append(
    element("li", "", `the costs of missing pieces are multiplied by ${factor}, to stay above a container's cost`),
  );
}

export function forgetSheet() {
  leastPriorityCost = Infinity;
  sheet = undefined;
  chosen.clear();
  for (const id of ["sheet-reading", "sheet-columns", "sheet-notes", "stock-notes"]) part(id).replaceChildren();
}

/** @param {Blob} file */
export async function loadSheet(file) {
  chosen.clear();
  sheetName = stemOf(file);
  // A copy, since the file may change on disk before it is read again.
  sheet = new Blob([await file.arrayBuffer()]);
  await read();
}

/**
 * Adds the containers of a stock sheet, of a drawing or of saved remnants.
 * @param {Blob} file
 */
export async function loadStock(file) {
  const fields = { unit: "unit", splitBy: "split-by", layer: "layer", encoding: "encoding" };
  const options = [
    ["name", stemOf(file)],
    ["decimalMark", select("decimal-mark").value],
    ...Object.entries(fields).map(([name, id]) => [name, input(id).value.trim()]),
  ];
  showNotes(part("stock-notes"), []);
  const stock = await readFile("stock", file, options).catch((error) => {
    throw error instanceof Fault
      ? new Fault(inPageTerms(`${error.field}: ${error.message}`), "problem.containers")
      : error;
  });
  addStock(stock.containers);
  keepPrioritiesAboveContainers();
  input("unit").value = stock.unit ?? input("unit").value;
  showNotes(part("stock-notes"), [`${stock.reading.replace(/^r/, "R")}.`, ...stock.warnings.map(inPageTerms)]);
}

export function connectSheet() {
  part("sheet-options").addEventListener("change", read);
  part("job").addEventListener("change", keepPrioritiesAboveContainers);
}
