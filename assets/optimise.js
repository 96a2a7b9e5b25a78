// The Optimise page: which view an address opens, and the national optimiser's schedule.
"use strict";

(() => {
  const { inView, numberInView, pick, update } = wavebreak;
  const FIELDS = /** @type {const} */ (["nation", "since", "school_cost", "work_cost", "other_cost", "beds", "horizon", "look_ahead"]);
  const LIMITS = /** @type {const} */ (["budget", "most_deaths", "most_icu", "most_output", "most_school_days", "within_capacity", "futures", "lower"]);
  const MEANS = /** @type {const} */ (["unused", "allow", "caps"]);
  /** @type {Partial<View> | null} */
  let stoppedAt = null;
  /** @type {{share: number, warned?: boolean, scenario?: Scenario | null}} */
  let plan = { share: 0 };

  /** @param {View} view */
  const stopped = (view) => wavebreak.same(stoppedAt, pick(view, ...FIELDS));
  /** @type {(place: "school" | "work" | "other") => Bindings} */
  const cost = (place) => ({
    [`${place}-cost.value`]: inView(`${place}_cost`),
    [`${place}-cost-words.textContent`]: { get: ({ view }) => `${view[`${place}_cost`]} death${view[`${place}_cost`] === 1 ? "" : "s"}` },
  });

  /** @param {State} state */
  function openSchedule(state) {
    if (!plan.scenario) return;
    wavebreak.setPack(state, plan.scenario.pack);
    Object.assign(state, { page: "explore", scenario: structuredClone(plan.scenario) });
  }

  // Links without a `tool` are from when the search was on Trade-offs, and Optimise had one view.
  wavebreak.arrive = (state, byLink) => {
    const { view } = state;
    if (!byLink) {
      if (state.page === "optimise") view.tool = "search";
      return state;
    }
    /** @param {readonly (keyof View)[]} names */
    const sets = (names) => names.some((name) => !wavebreak.same(view[name], wavebreak.constants.defaults.view[name]));
    if (!view.goal && sets(LIMITS)) view.goal = "own";
    if (view.tool || !sets([...LIMITS, ...MEANS])) return state;
    view.tool = state.page === "optimise" ? "national" : "search";
    if (state.page === "trade-offs") {
      state.page = "optimise";
      wavebreak.say("This link's limits are for the search, which is on Optimise.", 8);
    }
    return state;
  };

  wavebreak.channel(
    "optimise",
    "planning",
    ({ view, scenario }) => (view.tool === "search" ? null : { view: pick(view, ...FIELDS), scenario: pick(scenario, "pack"), stopped: stopped(view) }),
    (/** @type {typeof plan} */ data) => ((plan = data), wavebreak.render()),
  );
  wavebreak.bind("optimise", {
    "nation.value": inView("nation"),
    "since.value": inView("since"),
    ...cost("school"),
    ...cost("work"),
    ...cost("other"),
    "bed-limit.value": numberInView("beds"),
    "horizon.value": numberInView("horizon"),
    "look-ahead.value": numberInView("look_ahead"),
    "plan-bar.value": { get: () => String(plan.share) },
    "stop-planning.hidden": { get: () => Boolean(plan.scenario) },
    "stop-planning.textContent": { get: ({ view }) => (stopped(view) ? "Start again" : "Stop") },
    "plan-warnings.hidden": { get: () => !plan.warned },
    "plan-onward.hidden": { get: () => !plan.scenario },
    "search-view.hidden": { get: ({ view }) => view.tool !== "search" },
    "national-view.hidden": { get: ({ view }) => view.tool === "search" },
    "tool-search.aria-pressed": { get: ({ view }) => String(view.tool === "search") },
    "tool-national.aria-pressed": { get: ({ view }) => String(view.tool !== "search") },
  });
  wavebreak.addActions({
    stopPlanning() {
      const { view } = wavebreak.current();
      stoppedAt = stopped(view) ? null : pick(view, ...FIELDS);
      wavebreak.render();
    },
    chooseTool: (tool) => update(({ view }) => (view.tool = tool)),
    openSchedule: () => update(openSchedule),
  });
})();
