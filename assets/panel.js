// Keeps Explore's panel honest: a choice that cannot be used says why, and a setting in use is not left folded away.
"use strict";

(() => {
  const { byId, kindOf, onScenario, phaseOf } = wavebreak;
  /** @type {Record<string, (scenario: Scenario) => unknown>} */
  const IN_USE = {
    "phase-more"(scenario) {
      const { ramp_days: ramp, regions, tier } = phaseOf(scenario);
      return ramp || regions || tier;
    },
  };
  /** @type {Record<string, boolean>} */
  const wasInUse = {};

  /** @param {State} state */
  function unfold({ page, scenario }) {
    if (page !== "explore") return;
    for (const [id, isInUse] of Object.entries(IN_USE)) {
      const used = Boolean(isInUse(scenario));
      if (used && !wasInUse[id]) byId(id).setAttribute("open", "");
      wasInUse[id] = used;
    }
  }

  /** @param {Scenario} scenario */
  const fixesFatality = (scenario) => kindOf(scenario).fixed.includes("fatality");
  // A link's own border measures stay within reach, so that they can be taken off.
  /** @param {Scenario} scenario */
  const hasNoBorder = (scenario) => !scenario.outbreak && !phaseOf(scenario).border;

  wavebreak.listeners.push(unfold);
  wavebreak.bind("explore", {
    "no-phase.hidden": onScenario(({ plan }) => plan.length > 0),
    "mode.data": onScenario(({ trigger }) => wavebreak.constants.modes.map((mode) => ({ ...mode, disabled: Boolean(trigger) && mode.value === "deterministic" }))),
    "mode-why.textContent": onScenario(({ trigger }) => (trigger ? `Chance is needed for “${wavebreak.labelOf("trigger")}”.` : "")),
    "fatality.disabled": onScenario(fixesFatality),
    "fatality-why.textContent": onScenario((s) => (fixesFatality(s) ? `Set it under “${wavebreak.labelOf("outbreak.disease")}”.` : "")),
    "border.disabled": onScenario(hasNoBorder),
    "border-why.hidden": onScenario((scenario) => !hasNoBorder(scenario)),
  });
})();
