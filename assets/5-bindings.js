// What the controls of a scenario are bound with.
"use strict";

(() => {
  /** @type {Wavebreak["percent"]} */
  const percent = (part) => Number((part * 100).toPrecision(10));
  /** @type {Wavebreak["share"]} */
  const share = (percentage) => Number((percentage / 100).toPrecision(10));

  /** @type {BindingOn<Scenario>} */
  const onScenario = (get, set) => ({
    get: (state) => get(state.scenario),
    set: (state, value) => set?.(state.scenario, value),
  });
  /** @type {Wavebreak["onPhase"]} */
  const onPhase = (get, set) =>
    onScenario(
      (scenario) => get(wavebreak.phaseOf(scenario)),
      (scenario, value) => set?.(wavebreak.editablePhase(scenario), value),
    );

  wavebreak.provide({ onScenario, onPhase, percent, share });
})();
