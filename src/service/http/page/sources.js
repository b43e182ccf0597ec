// Where a job comes from besides typing: an example, an order sheet, or a saved request.

import { Fault } from "./api.js";
import { button, input, part, select } from "./dom.js";
import { clearError, showError } from "./fields.js";
import { fillForm, readForm } from "./form.js";
import { loadPresets } from "./presets.js";
import { connectSheet, forgetSheet, loadSheet, loadStock } from "./sheet.js";

/** @param {Blob} file */
async function readRequest(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  /** @type {SolveRequest} */
  const request = JSON.parse(new TextDecoder(encoding).decode(bytes));
  if (!Array.isArray(request.problem?.items)) throw new Fault("this file is not a saved request");
  return request;
}

/**
 * Wires up every source, and loads the first example.
 * @param {(request: SolveRequest) => void} onNewJob
 */
export function connectSources(onNewJob) {
  /** @param {SolveRequest} request */
  const start = (request) => {
    fillForm(request);
    forgetSheet();
    onNewJob(request);
  };
  const loadExample = async () => {
    const name = select("example").value;
    start(name ? await (await fetch(`examples/${name}.json`)).json() : { problem: { unit: "mm" } });
  };
  /** @param {Blob | undefined} file */
  const load = async (file) => {
    if (!file) return;
    clearError();
    try {
      if (!(file instanceof File && file.name.toLowerCase().endsWith(".json"))) return await loadSheet(file);
      start(await readRequest(file));
      select("example").value = "";
    } catch (error) {
      showError(error, part("sheet"));
    }
  };

  connectSheet();
  select("example").onchange = () => loadExample().catch(showError);
  button("choose").onclick = () => input("file").click();
  input("file").onchange = () => load(input("file").files?.[0]).then(() => (input("file").value = ""));
  button("choose-stock").onclick = () => input("stock-file").click();
  input("stock-file").onchange = async () => {
    const file = input("stock-file").files?.[0];
    clearError();
    if (file)
      await loadStock(file)
        .then(() => onNewJob(readForm()))
        .catch(showError);
    input("stock-file").value = "";
  };
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", kind === "dragover");
    });
  }
  document.addEventListener("drop", (event) => load(event.dataTransfer?.files[0]));
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    // One line is a value for the field in focus; several are a sheet.
    if (!text.trim().includes("\n") || event.target === input("token")) return;
    event.preventDefault();
    load(new Blob([text]));
  });
  loadPresets().then(loadExample).catch(showError);
}
