// Reads the form's fields, and shows each error beside the field that it names.

import { Fault } from "./api.js";
import { element, part } from "./dom.js";

const ERROR_ID = "fault";

/**
 * The number in a field; undefined for an empty or hidden one.
 * @param {HTMLInputElement} field
 * @param {string} path the field's path in the request
 */
export function readNumber(field, path = field.dataset.field ?? "") {
  field.dataset.field = path;
  const text = field.value.trim();
  if (text === "" || field.closest("[hidden]")) return undefined;
  if (/^[1-9]\d{0,2},\d{3}$/.test(text))
    throw new Fault("the comma could mark decimals or thousands; write it without", path);
  const number = Number(text.replace(",", "."));
  if (!Number.isFinite(number) || /[box]/i.test(text)) throw new Fault("is not a number", path);
  if (field.inputMode === "numeric" && !(Number.isInteger(number) && number >= 0))
    throw new Fault("must be a whole number, 0 or more", path);
  return number;
}

export function clearError() {
  document.querySelector(".error-row")?.remove();
  document.getElementById(ERROR_ID)?.remove();
  for (const field of document.querySelectorAll("[aria-invalid]")) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-describedby");
  }
}

/**
 * Shows `error` beside the visible field whose path is the longest prefix of the error's path, or else in `fallback`.
 * @param {unknown} error
 * @param {HTMLElement} fallback
 */
export function showError(error, fallback = part("actions")) {
  clearError();
  const { message, field: path } = error instanceof Fault ? error : new Fault(String(error));
  const fields = [...document.querySelectorAll("[data-field]")].filter((field) => field instanceof HTMLElement);
  const pathOf = (/** @type {HTMLElement} */ field) => field.dataset.field ?? "";
  const matching = fields.filter(
    (field) =>
      `${path}.`.replaceAll("[", ".[").startsWith(`${pathOf(field)}.`.replaceAll("[", ".[")) &&
      !field.closest("[hidden]"),
  );
  const field = matching.sort((first, second) => pathOf(second).length - pathOf(first).length)[0];

  const text = path && (!field || pathOf(field) !== path) ? `${path}: ${message}` : message;
  const note = element("span", "error", text.charAt(0).toUpperCase() + text.slice(1));
  note.id = ERROR_ID;
  note.role = "alert";
  const row = field?.closest("tr");
  if (row) {
    const cell = Object.assign(element("td", "", note), {
      colSpan: [...row.cells].filter((cell) => !cell.hidden).length,
    });
    row.after(element("tr", "error-row", cell));
  } else {
    (field?.closest("label") ?? field ?? fallback).append(note);
  }
  if (field?.matches("input, select")) {
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-describedby", ERROR_ID);
    field.focus();
  }
  note.scrollIntoView({ block: "nearest" });
}
