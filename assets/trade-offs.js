// The Trade-offs page: its filters, its menu of options, and the frontier that it keeps asking after.
"use strict";

(() => {
  const { update, inView } = wavebreak;
  const POLL_MS = 1200; // Each redraw takes time from the workers.
  let stopped = false;
  let done = 0;
  let poll = 0;
  /** @type {Options | null} */
  let menu = null;

  /** @param {{done: number, options: Options}} data */
  function receive(data) {
    [done, menu] = [data.done, data.options];
    wavebreak.showOptions("menu", menu);
    clearTimeout(poll);
    if (done < 1 && !stopped) poll = setTimeout(() => wavebreak.refresh("sweep"), done < 0.05 ? POLL_MS / 4 : POLL_MS);
    wavebreak.render();
  }

  /** @param {Policy} policy */
  function openPolicy(policy) {
    update((state) => {
      Object.assign(state.scenario, policy);
      state.page = "explore";
    });
  }

  /** @param {State} state */
  const question = (state) => ({
    scenario: state.scenario,
    view: wavebreak.pick(state.view, "harm", "cost", "hide", "shielding"),
    best: wavebreak.bestPolicy(state),
    stopped,
  });
  /** @param {string[]} names */
  const except = (names) => wavebreak.constants.families.filter((name) => !names.includes(name));

  wavebreak.channel("trade-offs", "sweep", question, receive);
  wavebreak.onClick("frontier", ({ customdata }) => customdata && openPolicy(customdata));
  wavebreak.bind("trade-offs", {
    "harm.value": inView("harm"),
    "cost-axis.value": inView("cost"),
    "per-head-field.hidden": { get: () => !wavebreak.byId("output-wanted").textContent },
    "frontier-per-head.value": {
      get: ({ scenario }) => scenario.economy?.output_per_head ?? "",
      set({ scenario }, value) {
        const typed = wavebreak.typedNumber(value);
        if (typed !== null) scenario.economy = { ...scenario.economy, output_per_head: typed };
        else delete scenario.economy?.output_per_head;
      },
    },
    "shielding.value": inView("shielding"),
    "families.value": wavebreak.onState(
      ({ view }) => except(view.hide),
      ({ view }, shown) => (view.hide = except(shown)),
    ),
    "sweep-bar.value": { get: () => String(done) },
    "stop-sweep.textContent": { get: () => (stopped ? "Go on" : "Stop, and choose from those run") },
    "sweep-progress.hidden": { get: () => done === 1 },
    "compare-menu.hidden": { get: () => !menu || menu.pins.length < 2 },
    "compare-menu.textContent": { get: (state) => wavebreak.compareLabel(state, menu, "Compare these options") },
  });
  wavebreak.addActions({
    openPolicy: (policy) => openPolicy(JSON.parse(policy)),
    compareMenu: () => wavebreak.byId("sweep").dataset.status === "ready" && wavebreak.compareOptions(menu),
    stopFrontier() {
      stopped = !stopped;
      wavebreak.render();
    },
  });
})();
