// Binds each lever's controls to the phase being edited, from the declarations that the server sends.
"use strict";

(() => {
  const { byId, onPhase, onScenario, phaseOf, percent, share } = wavebreak;

  // A control belongs to one lever or more. One that adds to the others is always on show.
  /** @type {(phase: Phase, control: LeverControl) => string | undefined} */
  const fieldIn = (phase, { fields }) => fields.find((name) => name in phase || !(name in wavebreak.constants.contactLevers));

  /** @type {(value: PhaseRules[string]) => LeverParts} */
  const partsOf = (value) => (typeof value === "object" && !Array.isArray(value) ? value : {});

  // As percentages. A schedule has several.
  /** @type {(phase: Phase, control: LeverSlider) => number[]} */
  function levels(phase, control) {
    const field = fieldIn(phase, control);
    const value = field ? (phase[field] ?? 0) : wavebreak.constants.contactLevers[control.fields[0]];
    const level = control.part ? (partsOf(value)[control.part] ?? 1) : value;
    return (Array.isArray(level) ? level : [level]).map((each) => percent(Number(each)));
  }

  // A range replaces the figure, so the words use its middle.
  /** @param {Scenario} scenario */
  function lockdownLeaves({ outbreak, ranges }) {
    if (!ranges?.lockdown) return outbreak?.lockdown ?? 0;
    const odds = Math.sqrt(ranges.lockdown.reduce((product, end) => (product * end) / (1 - end), 1));
    return odds / (1 + odds);
  }

  // Fills in a template of model/scenario/levers/phrasing.py.
  /** @type {Wavebreak["contactWords"]} */
  function contactWords(scenario, level, form) {
    const { phrases, ownFits } = wavebreak.constants;
    const most = Math.round(100 * (1 - lockdownLeaves(scenario)) + 1e-9);
    const cut = Math.round(most * (1 - level) + 1e-9);
    /** @type {Record<string, number>} */
    const shares = { level: Number(percent(level).toPrecision(3)), cut, left: 100 - cut, most };
    return (phrases[scenario.baseline] ?? phrases[ownFits])[form].replaceAll(/\{(\w+)\}/g, (_whole, name) => `${shares[name]}%`);
  }

  /** @type {(scenario: Scenario, control: LeverSlider) => string} */
  function inWords(scenario, control) {
    const phase = phaseOf(scenario);
    const [low, high] = [Math.min(...levels(phase, control)), Math.max(...levels(phase, control))];
    if (low < high) return `${low} to ${high}%, by date`;
    return control.named[low] ?? (control.follows_baseline ? contactWords(scenario, share(low), "control") : control.words.replace("{}", String(low)));
  }

  // Moving a slider replaces any schedule that it had, and each area's own.
  /** @type {(phase: Phase, control: LeverSlider, percentage: number) => void} */
  function slide(phase, control, percentage) {
    const field = fieldIn(phase, control);
    if (!field) return;
    const parts = partsOf(phase[field]);
    if (control.part) parts[control.part] = share(percentage);
    phase[field] = control.part ? parts : share(percentage);
    // A measure at 0 is no measure, so that the policy is once more the preset that it was.
    if (phase[field] === 0 && !(field in wavebreak.constants.contactLevers)) delete phase[field];
    for (const own of Object.values(parts.by_region ?? {})) delete own[control.part];
  }

  /** @type {(control: Constants["leverControls"][number]) => Bindings} */
  function bindingsOf(control) {
    const { id, fields } = control;
    if (control.kind === "slider") {
      return {
        [`${id}.value`]: onPhase(
          (phase) => Math.min(100, levels(phase, control)[0]),
          (phase, percentage) => slide(phase, control, percentage),
        ),
        [`${id}-words.textContent`]: onScenario((scenario) => inWords(scenario, control)),
        ...(control.follows_baseline && { [`${id}-low.textContent`]: onScenario((scenario) => contactWords(scenario, 0, "lockdown")) }),
      };
    }
    if (control.kind === "button") return {};
    return {
      [`${id}.checked`]: onPhase(
        (phase) => Boolean(phase[fields[0]]),
        (phase, on) => (phase[fields[0]] = on),
      ),
    };
  }

  /** @type {(phase: Phase, lever: string | undefined) => void} */
  function setLever(phase, lever) {
    const { contactLevers } = wavebreak.constants;
    if (!lever) return;
    for (const name of Object.keys(contactLevers)) delete phase[name];
    phase[lever] = structuredClone(contactLevers[lever]);
  }

  // A screen reader says the slider's words, since its bare number could be taken for the size of the cut.
  wavebreak.listeners.push(({ page, scenario }) => {
    if (page !== "explore") return;
    for (const control of wavebreak.constants.leverControls) {
      if (control.kind !== "slider" || !control.follows_baseline) continue;
      byId(control.id).querySelector("[role=slider]")?.setAttribute("aria-valuetext", inWords(scenario, control));
    }
  });

  wavebreak.provide({ contactWords });
  wavebreak.onStart.push(({ contactLevers, leverControls }) => {
    wavebreak.bind("explore", { "lever.value": onPhase((phase) => Object.keys(contactLevers).find((name) => name in phase), setLever) });
    for (const control of leverControls) {
      wavebreak.bind("explore", { [`${control.id}-row.hidden`]: onPhase((phase) => !fieldIn(phase, control)), ...bindingsOf(control) });
    }
  });
})();
