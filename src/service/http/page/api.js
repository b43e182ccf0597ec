// Calls the server, asking for a token when the server requires one.

import { find, input, part } from "./dom.js";

const UNAUTHORIZED = 401;
/** The bearer token. It is kept only in memory, so that closing the tab discards it. */
let token = "";

/** A fault with a message for the user, and the request's field that it is about, if any. */
export class Fault extends Error {
  /**
   * @param {string} message
   * @param {string} field
   * @param {Column[]} columns of a refused order sheet, as far as they were understood
   */
  constructor(message, field = "", columns = []) {
    super(message);
    this.field = field;
    this.columns = columns;
  }
}

/** @param {ErrorBody} body */
const faultOf = ({ error }) => new Fault(error.cause ?? error.message, error.field, error.columns);

/** @returns {Promise<boolean>} whether the user gave a token */
function askForToken() {
  const dialog = find("#token-dialog", HTMLDialogElement);
  part("token-refused").hidden = token === "";
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      // A header may hold only printable ASCII, and a valid token has no other characters.
      token = input("token")
        .value.trim()
        .replace(/[^\x21-\x7e]/g, "?");
      input("token").value = "";
      resolve(dialog.returnValue === "use");
    };
  });
}

/**
 * @param {string} path
 * @param {Blob | object} content a file, or a message
 * @param {AbortSignal} [signal]
 */
async function post(path, content, signal) {
  const isFile = content instanceof Blob;
  for (;;) {
    const headers = new Headers({ "Content-Type": isFile ? "application/octet-stream" : "application/json" });
    if (token) headers.set("Authorization", `Bearer ${token}`);
    const response = await fetch(path, {
      method: "POST",
      headers,
      body: isFile ? content : JSON.stringify(content),
      signal,
    }).catch(() => {
      throw new Fault("the server cannot be reached");
    });
    if (response.ok) return response;
    if (response.status !== UNAUTHORIZED || !(await askForToken())) {
      throw await response.json().then(faultOf, () => new Fault(`the server answered with status ${response.status}`));
    }
  }
}

/**
 * Yields each response of a solve. Aborting `signal` cancels it on the server.
 * @param {SolveRequest} request
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<SolveResponse>}
 */
export async function* solve(request, signal) {
  const response = await post("v1/solve", request, signal);
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const chunk = await reader?.read().catch(() => undefined);
    if (chunk?.value === undefined) throw new Fault("the connection to the server was lost");
    const lines = chunk.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      /** @type {SolveResponse | ErrorBody} */
      const message = JSON.parse(line);
      if ("error" in message) throw faultOf(message);
      yield message;
      if (message.outcome) return;
    }
  }
}

/**
 * @param {"order" | "stock"} kind
 * @param {Blob} file
 * @param {string[][]} options pairs of a name and a value; pairs with an empty value are left out
 * @returns {Promise<Order>}
 */
export async function readFile(kind, file, options) {
  const query = new URLSearchParams(options.filter(([, value]) => value !== ""));
  return (await post(`v1/${kind}?${query}`, file)).json();
}

/**
 * @param {Problem | undefined} problem
 * @param {Packing | undefined} packing
 * @param {string} format svg, dxf, csv, html or remnants
 * @param {{layout?: number, labels: boolean}} choices
 */
export async function render(problem, packing, format, choices) {
  return (
    await post("v1/render?raw=true", { problem, packing, format: `FORMAT_${format.toUpperCase()}`, ...choices })
  ).blob();
}
