// Solve, Stop, Continue, Plan again and the downloads.

import { Fault, render, solve } from "./api.js";
import { button, input, part, save } from "./dom.js";
import { connectEditor } from "./editor.js";
import { clearError, showError } from "./fields.js";
import { connectForm, readForm, setKnownLayouts } from "./form.js";
import { connectLoading } from "./loading.js";
import { connectResult, layoutInView, showBlank, showRun } from "./result.js";
import { connectSolid } from "./solid.js";
import { connectSources } from "./sources.js";
import { connectView } from "./view.js";
import { maximizes } from "./words.js";

/** The interval between redraws of the result, however fast responses arrive. */
const REDRAW_MILLISECONDS = 100;
/** Matches when the style sheet uses its one-column layout. */
const NARROW = matchMedia("(max-width: 960px)");

/** @type {import("./result.js").Run | undefined} */
let run;
/** @type {AbortController | undefined} */
let running;
const fileButtons = [...part("downloads").querySelectorAll("button")].filter((choice) => choice.dataset.format);

function enableButtons() {
  button("solve").disabled = running !== undefined;
  button("stop").disabled = running === undefined;
  button("continue").disabled =
    running !== undefined || !run?.state.packing || run.state.outcome?.stop === "STOP_PROOF";
  const hasLayouts = Boolean(run?.state.packing?.layouts?.length);
  button("plan-again").disabled = running !== undefined || !hasLayouts;
  for (const choice of fileButtons) choice.disabled = "layout" in choice.dataset ? !hasLayouts : !run?.state.packing;
}

/**
 * Merges `response` into the run `into`, keeping the best packing and the tightest bound.
 * @param {import("./result.js").Run} into
 * @param {SolveResponse} response
 * @param {number} seconds
 */
function absorb(into, response, seconds) {
  const bounds = [into.state.bound, response.bound].filter((bound) => bound !== undefined);
  const bound = bounds.length ? (maximizes(into.problem.objective) ? Math.min : Math.max)(...bounds) : undefined;
  const { limitedBy } = bound === response.bound || response.gridBound !== undefined ? response : into.state;
  into.state = {
    ...into.state,
    ...(response.packing && { materials: undefined, costs: undefined }),
    ...response,
    bound,
    limitedBy,
  };
  into.seconds = seconds;
  if (response.objective !== undefined) into.samples.push({ seconds, objective: response.objective, bound });
}

/**
 * Runs one call to its end. `earlier` is the run that it continues.
 * @param {SolveRequest} request
 * @param {import("./result.js").Run} [earlier]
 */
async function search(request, earlier) {
  // After an edit, the old packing is only a start: the old bound and history no longer hold.
  const isSameJob = earlier && JSON.stringify(earlier.problem) === JSON.stringify(request.problem);
  const own = isSameJob ? earlier : { problem: request.problem ?? {}, state: {}, samples: [], seconds: 0 };
  const control = new AbortController();
  const before = own.seconds;
  let clockStart = 0;
  let ticker = 0;
  running = control;
  enableButtons();
  button("stop").focus({ preventScroll: true });
  try {
    for await (const response of solve(
      earlier ? { ...request, start: earlier.state.packing } : request,
      control.signal,
    )) {
      const elapsed = parseFloat(response.elapsed ?? "0");
      absorb(own, { outcome: undefined, ...response }, before + elapsed);
      clockStart = performance.now() - 1000 * elapsed;
      if (ticker) continue;
      run = own;
      showRun(own);
      enableButtons();
      if (NARROW.matches) part("result").scrollIntoView();
      ticker = setInterval(
        () => showRun(Object.assign(own, { seconds: before + (performance.now() - clockStart) / 1000 })),
        REDRAW_MILLISECONDS,
      );
    }
  } catch (error) {
    own.state.outcome ??= {
      status: "STATUS_FEASIBLE",
      stop: control.signal.aborted ? "STOP_CANCELLED" : "STOP_FAILURE",
    };
    if (error instanceof Fault && error.field.startsWith("start") && !button("plan-again").hidden)
      error.message += "; if the order has changed, press Plan again";
    if (!control.signal.aborted) showError(error);
  }
  clearInterval(ticker);
  const hadFocus = document.activeElement === button("stop");
  running = undefined;
  if (run === own) showRun(own);
  enableButtons();
  if (hadFocus) button(button("continue").disabled ? "solve" : "continue").focus({ preventScroll: true });
}

/**
 * Wraps `action` as an event handler that shows any error.
 * @param {() => Promise<void> | void} action
 * @param {HTMLElement} [place] where an error without a field goes
 * @returns {(event: Event) => Promise<void>}
 */
const guarded = (action, place) => async (event) => {
  event.preventDefault();
  clearError();
  try {
    await action();
  } catch (error) {
    showError(error, place);
  }
};

part("job").onsubmit = guarded(() => search(readForm()));
button("continue").onclick = guarded(() => search(readForm(), run));
button("plan-again").onclick = guarded(() => {
  setKnownLayouts(run?.state.packing?.layouts);
  return search(readForm());
});
button("stop").onclick = () => running?.abort();
button("download-request").onclick = guarded(() =>
  save(new Blob([JSON.stringify(readForm(), null, 2)]), "request.json"),
);
for (const choice of fileButtons) {
  const format = choice.dataset.format ?? "";
  const download = async () => {
    const layout = "layout" in choice.dataset ? layoutInView() : undefined;
    const name =
      format === "remnants"
        ? "remnants.json"
        : `${layout === undefined ? "plan" : `layout-${String(layout + 1).padStart(2, "0")}`}.${format}`;
    save(await render(run?.problem, run?.state.packing, format, { layout, labels: input("labels").checked }), name);
  };
  choice.onclick = guarded(download, part("downloads"));
}

connectForm();
connectView();
connectLoading();
connectSolid();
connectResult();
connectEditor(() => run ?? running ?? showBlank(readForm().problem ?? {}));
connectSources((request) => {
  running?.abort();
  run = undefined;
  showBlank(request.problem ?? {});
  enableButtons();
});
