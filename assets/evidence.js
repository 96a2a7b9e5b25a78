// What each section of the Evidence page asks for, once it is open, and which sections come first.
"use strict";

(() => {
  const { byId, inView, pick, same } = wavebreak;
  // These studies have policies of their own, and take only the user's assumptions.
  /** @param {State} state */
  const assumptions = ({ scenario }) => ({ scenario: pick(scenario, ...wavebreak.constants.studyAssumptions) });

  /** @type {Record<string, (state: State) => object>} */
  const QUESTIONS = {
    household: ({ view }) => ({ view: pick(view, "uk", "series", "compliance", "quarantine", "icu") }),
    national: ({ view }) => ({ view: pick(view, "nation") }),
    assumptions: ({ scenario }) => ({ scenario }),
    history: ({ scenario }) => pick(scenario, "pack", "baseline"),
    backtest: ({ scenario }) => pick(scenario, "pack"),
    ...Object.fromEntries(["fit", "hospital", "granularity", "hidden"].map((name) => [name, assumptions])),
    ...Object.fromEntries(["tiers", "output-check", "paper", "measure-checks"].map((name) => [name, () => ({})])),
  };
  /** @type {HTMLElement[] | undefined} */
  let asSent;
  /** @type {string[]} */
  let arranged = [];

  const foldOf = (/** @type {string} */ name) => byId(`${name}-fold`);

  // A link that has moved a section's controls is a link to that section.
  function linkedSections() {
    const state = wavebreak.current();
    const usual = { ...state, view: wavebreak.constants.defaults.view };
    return Object.keys(QUESTIONS).filter((name) => !same(QUESTIONS[name](state), QUESTIONS[name](usual)));
  }

  // The folds themselves move, so that the keyboard meets them in the order shown.
  /** @param {{first: string[]}} answer */
  function arrange({ first }) {
    if (same(first, arranged)) return;
    arranged = first;
    asSent ??= [...byId("evidence-sections").querySelectorAll(/** @type {"details"} */ (".fold"))];
    const open = [...new Set([...linkedSections(), ...first])].map(foldOf);
    byId("evidence-rest").before(...open);
    byId("evidence-rest").after(...asSent.filter((fold) => !open.includes(fold)));
    for (const fold of asSent) fold.toggleAttribute("open", open.includes(fold));
  }

  wavebreak.channel("evidence", "trust", ({ scenario }) => ({ scenario }), arrange);
  for (const [name, question] of Object.entries(QUESTIONS)) {
    wavebreak.channel("evidence", name, (state) => (foldOf(name).hasAttribute("open") ? question(state) : null));
  }
  document.addEventListener("toggle", ({ target }) => target instanceof Element && target.matches("#evidence-sections > .fold") && wavebreak.render(), true);
  wavebreak.bind("evidence", {
    "evidence-nation.value": inView("nation"),
    "uk-region.value": inView("uk"),
    "uk-series.value": inView("series"),
    "uk-compliance.value": inView("compliance"),
    "uk-compliance-words.textContent": { get: ({ view }) => `${view.compliance}% of lockdown's` },
    "uk-quarantine.value": inView("quarantine"),
    "uk-quarantine-words.textContent": { get: ({ view }) => `${view.quarantine}%` },
    "uk-trigger.checked": inView("icu"),
  });
})();
