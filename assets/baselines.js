// Applies what components/rules.py says of baselines and presets, so that an edit needs no round trip.
// tests/components/test_shared_cases.py holds the results to those of model/scenario/presets.py.
"use strict";

(() => {
  const { same, kindOf, later, dayOf, startOf, historyEnd } = wavebreak;

  /** @type {(date: IsoDate, scenario: Dated) => IsoDate} */
  const notBeforeStart = (date, scenario) => (date < startOf(scenario) ? startOf(scenario) : date);

  /** @type {(phase: Phase, end: IsoDate | undefined) => void} */
  function endOn(phase, end) {
    if (end) phase.until = end > phase.from ? end : later(phase.from, 1);
    else delete phase.until;
  }

  /** @type {(scenario: Scenario, name: string) => Policy & Partial<Scenario>} */
  function presetFor(scenario, name) {
    const { plan, ...rest } = structuredClone(kindOf(scenario).presets[name]);
    const own = rest.baseline ? { baseline: rest.baseline } : scenario;
    const first = wavebreak.presetsStart(own);
    /** @type {Policy & Partial<Scenario>} */
    const fields = { ...rest, plan: [] };
    for (const { from, until, ...levers } of plan) {
      const phase = { ...levers, from: notBeforeStart(later(first, from), own) };
      if (until === "vaccine") {
        fields.vaccination = scenario.vaccination ?? /** @type {Vaccination} */ (wavebreak.freshPart(scenario, "vaccination", first));
        endOn(phase, wavebreak.olderPeopleProtected({ ...scenario, ...fields }));
      } else if (until) endOn(phase, later(first, until));
      fields.plan.push(phase);
    }
    return fields;
  }

  /** @param {Scenario} scenario */
  function addsToHistory(scenario) {
    const { datedParts, neutralValues } = wavebreak.constants;
    return (
      datedParts.some((name) => scenario[name] && scenario[name].from < historyEnd(scenario)) ||
      Object.entries(neutralValues).some(([path, neutral]) => (wavebreak.valueAt(scenario, path.split(".")) ?? neutral) !== neutral)
    );
  }

  /** @type {Wavebreak["presetOf"]} */
  function presetOf(scenario) {
    const found = Object.keys(wavebreak.constants.presetTitles).find((name) => {
      const fields = presetFor(scenario, name);
      if (fields.baseline && addsToHistory(scenario)) return false;
      if (fields.vaccination) {
        // Its last day depends on the population, so any will do by which the vaccine protects.
        const end = scenario.plan.at(-1)?.until;
        if (!end || end < later(fields.vaccination.from, wavebreak.constants.daysToProtect)) return false;
        fields.plan[fields.plan.length - 1].until = end;
      }
      return Object.entries(fields).every(([field, value]) => same(value, wavebreak.valueAt(scenario, [field])));
    });
    return found ?? null;
  }

  /** @type {Wavebreak["putPreset"]} */
  function putPreset(scenario, name) {
    const { defaults, daysPastHistory } = wavebreak.constants;
    const { baseline } = kindOf(scenario).presets[name];
    // A vaccine that the last preset brought, and that was not edited, leaves with it.
    const last = scenario.vaccination && presetOf(scenario);
    if (last && same(presetFor({ ...scenario, vaccination: undefined }, last).vaccination, scenario.vaccination)) {
      wavebreak.following(scenario, () => delete scenario.vaccination);
    }
    if (baseline) moveToBaseline(scenario, baseline);
    else if (scenario.baseline !== defaults.scenario.baseline && scenario.days <= dayOf(historyEnd(scenario), scenario) + daysPastHistory) {
      scenario.days = defaults.scenario.days; // Or the run would end before the policy could show.
    }
    wavebreak.following(scenario, () => Object.assign(scenario, presetFor(scenario, name)));
  }

  /**
   * Whatever has a date keeps its distance from the end of the history, and never comes before the start.
   * The phases move as one, so that none is lost under another.
   * @type {Wavebreak["keepingDates"]}
   */
  function keepingDates(scenario, move) {
    const before = structuredClone(scenario);
    move();
    if (kindOf(before).shipped && kindOf(scenario).shipped) return;
    const days = dayOf(historyEnd(scenario), scenario) - dayOf(historyEnd(before), scenario);
    for (const part of wavebreak.constants.datedParts.map((name) => scenario[name])) {
      if (part) part.from = notBeforeStart(later(part.from, days), scenario);
    }
    const shift = Math.max(days, ...scenario.plan.map(({ from }) => -dayOf(from, scenario)));
    for (const phase of scenario.plan) {
      phase.from = later(phase.from, shift);
      endOn(phase, phase.until && later(phase.until, shift));
    }
  }

  /** @type {(scenario: Scenario, names: string[]) => void} */
  function reset(scenario, names) {
    for (const name of names) {
      const usual = wavebreak.valueAt(wavebreak.constants.defaults.scenario, [name]);
      if (usual === undefined) Reflect.deleteProperty(scenario, name);
      else Object.assign(scenario, { [name]: usual });
    }
  }

  /** @type {Wavebreak["moveToBaseline"]} */
  function moveToBaseline(scenario, baseline, outbreak) {
    if (scenario.baseline === baseline) return;
    const [before, preset, kind] = [structuredClone(scenario), presetOf(scenario), kindOf({ baseline })];
    keepingDates(scenario, () => {
      reset(scenario, [...Object.keys(kindOf(scenario).brings), ...kind.fixed]);
      Object.assign(scenario, { baseline }, structuredClone({ ...kind.brings, ...(outbreak && { outbreak }) }));
    });
    wavebreak.chooseForBaseline(before, scenario);
    if (preset && !kind.presets[preset].baseline) Object.assign(scenario, presetFor(scenario, preset));
  }

  /** @type {Wavebreak["offersBaseline"]} */
  function offersBaseline({ pack, baseline: current }, baseline) {
    const { supplies, fittedPack } = wavebreak.constants;
    return baseline !== "fitted" || baseline === current || (supplies[pack]?.hasFit ?? pack === fittedPack);
  }

  /** @type {Wavebreak["presetOptions"]} */
  function presetOptions(scenario) {
    const { presetTitles } = wavebreak.constants;
    const { offeredFirst, presets } = kindOf(scenario);
    const names = [...new Set([...offeredFirst, ...Object.keys(presetTitles)])];
    return names.filter((name) => offersBaseline(scenario, presets[name].baseline ?? scenario.baseline)).map((value) => {
      const needsChance = presets[value].trigger && scenario.mode === "deterministic";
      return needsChance ? { value, label: `${presetTitles[value]} (needs chance included)`, disabled: true } : { value, label: presetTitles[value] };
    });
  }

  // It starts when history ends, unless the run is over by then.
  /** @type {Wavebreak["newPhase"]} */
  function newPhase(scenario) {
    const from = [historyEnd(scenario), wavebreak.presetsStart(scenario)].find((date) => dayOf(date, scenario) < scenario.days);
    return { ...structuredClone(wavebreak.constants.newPhase), from: from ?? wavebreak.dateOf(Math.floor(scenario.days / 2), scenario) };
  }

  wavebreak.provide({
    presetOf,
    putPreset,
    moveToBaseline,
    offersBaseline,
    presetOptions,
    newPhase,
    keepingDates,
    endOn,
    nameOf(scenario) {
      const preset = presetOf(scenario);
      return preset ? wavebreak.constants.presetTitles[preset] : wavebreak.constants.ownPolicy;
    },
    reportsAsFitted: (scenario) => scenario.reporting === kindOf(scenario).reportingAsFitted,
    // Nothing that names a region can follow to another pack.
    setPack(state, pack) {
      if (state.scenario.pack === pack) return;
      const { defaults, studyPacks, baselineWithoutFactors } = wavebreak.constants;
      state.scenario = { ...structuredClone(defaults.scenario), pack };
      if (!studyPacks.includes(pack)) moveToBaseline(state.scenario, baselineWithoutFactors);
      Object.assign(state.view, { regions: [], area: "", place: "" });
    },
  });
})();
