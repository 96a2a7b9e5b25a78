// "What if we act now?": its questions, the fit's progress, and the way on to Explore.
"use strict";

(() => {
  const { byId, element, outlook } = wavebreak;
  const NO_FITS = "This server takes no files and keeps no fits. To fit counts, run Wavebreak on your own computer.";
  const NO_PACK = "A scenario needs the people and contacts of a pack's regions, and these are the file's own areas. The Data page can build a pack for them.";
  const NO_DISEASE = "No disease is named, so the fit would take it for COVID-19 as in 2020. Close this and name it first.";
  const immune = element("input", { id: "acting-immune", type: "number", min: "0", max: "99", step: "any" });
  let held = "";
  /** @type {string | null} */
  let since = null;
  let problem = "";
  let isStarting = false;
  let starts = 0;
  // The file whose fit this tab has seen running. An older fit may rest on other answers.
  let awaited = "";

  const dialog = () => /** @type {HTMLDialogElement} */ (byId("acting"));
  /** @param {View} view */
  const sourceOf = ({ upload }) => upload || "example";
  /** @param {View} view */
  const fitOf = (view) => (outlook.own?.source === sourceOf(view) && awaited === sourceOf(view) ? outlook.own : null);
  const obstacle = () => (wavebreak.constants.uploadsOff ? NO_FITS : outlook.answer?.found?.hasOwnAreas ? NO_PACK : "");

  /** @param {Scenario} scenario */
  function openInExplore(scenario) {
    dialog().close();
    awaited = "";
    wavebreak.refresh("shelf");
    wavebreak.update((state) => {
      const { view } = state;
      const { curve = view.curve } = outlook.answer?.found ?? {};
      Object.assign(state, { page: "explore", scenario });
      Object.assign(view, { counts: [sourceOf(view), scenario.baseline], curve, regions: [], area: "", ages: false, log: false });
    });
  }

  /** @param {OutlookOwn} own */
  function receive(own) {
    const wasRunning = outlook.own?.source === own.source && outlook.own.share !== undefined;
    outlook.own = own;
    if (own.share !== undefined) awaited = own.source;
    else if (wasRunning && !own.scenario && !own.words) problem = "The fit has stopped.";
    if (own.scenario && awaited === own.source && dialog().open) openInExplore(own.scenario);
    else wavebreak.render();
  }

  /** @param {State} state */
  function show({ page, view }) {
    if (page !== "outlook") return;
    const fit = fitOf(view);
    const isRunning = fit?.share !== undefined;
    const usual = [wavebreak.constants.pathogens[(view.upload && view.disease) || ""]?.immune ?? 0].flat();
    const hasOwn = usual.some(Boolean) || (view.upload && view.figures.some((each) => each.startsWith("immune")));
    if (!immune.isConnected) byId("acting-immune-field").append(immune);
    immune.placeholder = hasOwn ? "As the disease" : "0";
    byId("acting-immune-note").textContent = `From earlier infection or vaccination. If this is empty, ${hasOwn ? "the disease's own figures hold" : "nobody is"}.`;
    outlook.press("acting-held", held);
    byId("acting-since-field").hidden = !held || held === "normal";
    Object.assign(byId("acting-form"), { hidden: Boolean(obstacle()), inert: isRunning });
    byId("acting-caution").textContent = view.upload && !view.disease ? NO_DISEASE : "";
    byId("acting-words").textContent = obstacle() || problem || (isRunning ? `${fit.words}… You can close this, and it will go on.` : (fit?.words ?? ""));
    byId("start-acting").hidden = isRunning || Boolean(obstacle());
    byId("cancel-acting").hidden = !isRunning;
    Object.assign(byId("acting-bar"), { hidden: !isRunning, value: fit?.share ?? 0 });
    const label = isRunning ? `Fitting: ${Math.round(100 * (fit.share ?? 0))}%` : fit?.scenario ? "Open the fit in Explore" : "What if we act now?";
    Object.assign(byId("act-now"), { textContent: label, hidden: !outlook.answer?.found });
  }

  /** @type {(method: string, address: string, body?: object) => Promise<void>} */
  async function send(method, address, body) {
    if (isStarting) return;
    isStarting = true;
    try {
      await wavebreak.send(method, `channels/${address}`, JSON.stringify(body));
      outlook.own = outlook.own && { files: outlook.own.files, source: "" };
      [problem, awaited, starts] = ["", body ? sourceOf(wavebreak.current().view) : "", starts + 1];
    } catch (error) {
      problem = `${wavebreak.messageOf(error).replace(/\.$/, "")}.`;
    }
    isStarting = false;
    wavebreak.render();
  }

  wavebreak.channel("outlook", "outlook-own", ({ view }) => ({ upload: view.upload, starts }), receive);
  wavebreak.listeners.push(show);
  wavebreak.bindDate("outlook", "acting-since", { get: () => since, set: (_, date) => void (since = date), optional: true });
  // Back may leave the page while the dialog is open, and a hidden dialog would block every click.
  window.addEventListener("popstate", () => document.querySelector("#acting[open]") && dialog().close());
  wavebreak.addActions({
    askToAct() {
      const scenario = fitOf(wavebreak.current().view)?.scenario;
      if (scenario) return openInExplore(scenario);
      problem = "";
      wavebreak.render();
      dialog().showModal();
    },
    holdsNow(value) {
      [held, problem] = [value, ""];
      wavebreak.render();
    },
    startActing() {
      if (!immune.reportValidity()) return;
      const answers = { at_end: held || null, since, immune: immune.value ? wavebreak.share(immune.valueAsNumber) : null };
      send("POST", "outlook-fit", { ...outlook.question(wavebreak.current()), ...answers });
    },
    cancelActing: () => send("DELETE", `outlook-fit/${sourceOf(wavebreak.current().view)}`),
    closeActing: () => dialog().close(),
  });
})();
