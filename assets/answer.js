// The top of Explore: the ways in, and warnings that are longer than their room.
"use strict";

(() => {
  const { byId, update } = wavebreak;

  /** @type {Record<string, (state: State) => void>} */
  const WAYS_IN = {
    counts: (state) => (state.page = "outlook"),
    outbreak({ scenario }) {
      if (scenario.baseline === "outbreak") return;
      // A ready-made policy for 2020 is no place to start, but phases of the user's own are kept.
      if (wavebreak.presetOf(scenario)) Object.assign(scenario, { plan: [], trigger: null });
      wavebreak.setBaseline(scenario, "outbreak");
    },
    fitted: ({ scenario }) => wavebreak.applyPreset(scenario, "what-happened"),
    study(state) {
      const { scenario } = wavebreak.constants.defaults;
      state.scenario = { ...structuredClone(scenario), pack: state.scenario.pack };
    },
  };
  /** @type {Record<string, string>} */
  const NEXT_STEP = {
    outbreak: "Choose a disease, then add measures. The three flu planning cases are pandemics.",
    fitted: "This is 2020 as the model replays it. “Start from a policy” has what-ifs.",
    study: "This is the scenario of Cont, Kotlicki and Xu (2020). “Start from a policy” has their eleven policies.",
  };

  function offerWarnings() {
    const [box, link] = [byId("explore-warnings"), byId("read-warnings")];
    const isOpen = byId("cautions").classList.contains("open");
    link.textContent = isOpen ? "Show less" : "Read all";
    link.hidden = !box.textContent || (!isOpen && box.scrollHeight <= box.clientHeight + 1);
  }

  wavebreak.addActions({
    startFrom(way) {
      update(WAYS_IN[way]);
      if (NEXT_STEP[way]) wavebreak.sayToo(NEXT_STEP[way], 8);
    },
    readWarnings() {
      byId("cautions").classList.toggle("open");
      offerWarnings();
    },
  });
  wavebreak.listeners.push(({ page, scenario }) => {
    document.body.dataset.baseline = scenario.baseline in WAYS_IN ? scenario.baseline : "fitted";
    if (page !== "explore") return;
    for (const way of Object.keys(WAYS_IN)) byId(`way-${way}`).ariaCurrent = scenario.baseline === way ? "true" : null;
    byId("way-fitted").hidden = !wavebreak.offersBaseline(scenario, "fitted");
  });
  // Measuring forces a layout, so it waits for the text or the room to change.
  wavebreak.onStart.push(() => {
    new MutationObserver(() => requestAnimationFrame(offerWarnings)).observe(byId("explore-warnings"), { childList: true });
    window.addEventListener("resize", offerWarnings);
  });
})();
