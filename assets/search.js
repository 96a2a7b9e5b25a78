// Optimise's first view: the search for the best policy on the user's scenario.
"use strict";

(() => {
  const { inView, numberInView, same, typedNumber } = wavebreak;
  /** @type {ReturnType<typeof wanted> | null} */
  let asked = null;
  /** @type {ReturnType<typeof wanted> | null} */
  let sent = null; // The newest question, which is the only one whose reply is shown
  /** @type {ReturnType<typeof wanted> | null} */
  let shownFor = null;
  /** @type {{share?: number, policy?: Policy, usual?: string, hasBeds?: boolean, options?: Options}} */
  let found = {};

  /** @param {string[]} names */
  const except = (names) => wavebreak.constants.levers.filter((name) => !names.includes(name));
  // A link has each cap as "masks:60".
  /** @type {(view: View, name: string) => number | null} */
  const capOf = ({ caps }, name) => typedNumber(caps.find((each) => each.startsWith(`${name}:`))?.split(":")[1] ?? "");
  /** @param {number | null} percentage */
  const asShare = (percentage) => (percentage === null ? null : percentage / 100);
  /** @param {View} view */
  const limitsOf = (view) => ({
    budget: view.budget,
    economic_cost: view.most_output,
    school_days_lost: view.most_school_days,
    deaths: view.most_deaths,
    icu: view.most_icu,
    within_capacity: view.within_capacity,
    share: asShare(view.futures),
    lower: view.lower === "auto" ? null : view.lower,
    levers: except(view.unused),
    allow: Object.fromEntries(view.allow.map((name) => [name, asShare(capOf(view, name))])),
  });
  /** @type {(name: "most_output" | "most_school_days", unit: number) => Binding<Shown>} */
  const inUnits = (name, unit) => ({
    get: ({ view }) => (view[name] === null ? "" : view[name] / unit),
    set({ view }, value) {
      const typed = typedNumber(value);
      view[name] = typed === null ? null : Math.round(typed * unit);
    },
  });
  // To give a measure a cap is to allow it.
  /** @type {(name: string) => Binding<Shown>} */
  const cap = (name) => ({
    get: ({ view }) => capOf(view, name) ?? "",
    set({ view }, value) {
      const typed = typedNumber(value);
      view.caps = view.caps.filter((each) => !each.startsWith(`${name}:`));
      if (typed === null) return;
      view.caps.push(`${name}:${Math.round(typed)}`);
      if (!view.allow.includes(name)) view.allow.push(name);
    },
  });
  /** @param {State} state */
  const wanted = ({ scenario, view }) => ({ scenario, limits: limitsOf(view), view: { goal: view.goal } });
  /** @param {State} state */
  const goalOf = ({ view }) => view.goal || found.usual;

  /** @param {State} state */
  function question(state) {
    if (state.view.tool !== "search") return null;
    const now = (sent = wanted(state));
    // A search is for the limits and assumptions that it was asked on. A change stops it.
    if (!same(asked, now)) asked = null;
    return { ...now, view: { ...now.view, place: state.view.place }, stopped: !asked };
  }

  /** @param {typeof found} data */
  function receive(data) {
    found = data;
    shownFor = sent;
    if (data.options) wavebreak.showOptions("best-options", data.options);
    wavebreak.render();
  }

  wavebreak.bestPolicy = (state) => (same(shownFor, wanted(state)) && found.policy) || null;
  wavebreak.channel("optimise", "search", question, receive);
  wavebreak.bind("optimise", {
    "goal.value": { get: (state) => goalOf(state) ?? null, set: ({ view }, goal) => (view.goal = String(goal)) },
    "goal-beds.hidden": { get: (state) => found.hasBeds === false && goalOf(state) !== "beds" },
    "own-limits.hidden": { get: (state) => goalOf(state) !== "own" },
    "budget.value": numberInView("budget", true),
    "most-deaths.value": numberInView("most_deaths", true),
    "most-icu.value": numberInView("most_icu", true),
    "most-output.value": inUnits("most_output", 1e9),
    "most-school-days.value": inUnits("most_school_days", 1e6),
    "within-capacity.checked": inView("within_capacity"),
    "futures.value": numberInView("futures", true),
    "lower.value": inView("lower"),
    "allowed-measures.value": inView("allow"),
    "levers.value": wavebreak.onState(
      ({ view }) => except(view.unused),
      ({ view }, used) => (view.unused = except(used)),
    ),
    "find-best.hidden": { get: (state) => "share" in found || Boolean(wavebreak.bestPolicy(state)) },
    "cancel-search.hidden": { get: () => !("share" in found) },
    "search-bar.hidden": { get: () => !("share" in found) },
    "search-bar.value": { get: () => String(found.share ?? 0) },
    "best.hidden": { get: (state) => !wavebreak.bestPolicy(state) },
    "compare-best.textContent": { get: (state) => wavebreak.compareLabel(state, found.options ?? null, "Compare it with my plan") },
  });
  wavebreak.onStart.push(({ optIn }) =>
    wavebreak.bind("optimise", Object.fromEntries(optIn.map((name) => [`cap-${name}.value`, cap(name)]))),
  );
  wavebreak.addActions({
    // A number box hands over its value a moment after it loses the focus.
    findBest: () =>
      setTimeout(() => {
        asked = structuredClone(wanted(wavebreak.current()));
        wavebreak.render();
      }, 150),
    cancelSearch() {
      asked = null;
      wavebreak.say("The search has stopped.");
      wavebreak.render();
    },
    compareBest: () => wavebreak.compareOptions(found.options ?? null),
    openBest: () => found.policy && wavebreak.actions.openPolicy(JSON.stringify(found.policy)),
  });
})();
