// Moving a scenario to another baseline or pack, and presets to a baseline's dates.
"use strict";

(() => {
  const { same, dayOf, dateOf, historyEnd } = wavebreak;
  const isShipped = ({ baseline }) => baseline in wavebreak.constants.historyEnds;

  function shifted(plan, days, scenario) {
    const moved = (from) => dateOf(Math.max(0, dayOf(from, scenario) + days), scenario);
    return plan.map((phase) => ({ ...phase, from: moved(phase.from) }));
  }

  // The study's policies start when its history ends, and so they do on a baseline with other dates.
  function presetFor(scenario, name) {
    const fields = structuredClone(wavebreak.constants.presets[name]);
    if (fields.baseline || isShipped(scenario)) return fields;
    const days = dayOf(historyEnd(scenario), scenario) - dayOf(wavebreak.constants.historyEnds.study, scenario);
    return { ...fields, plan: shifted(fields.plan, days, scenario) };
  }

  function presetOf(scenario) {
    const holds = (name) => Object.entries(presetFor(scenario, name)).every(([field, value]) => same(value, scenario[field]));
    return Object.keys(wavebreak.constants.presets).find(holds) ?? null;
  }

  function applyPreset(scenario, name) {
    const { presets, defaults } = wavebreak.constants;
    if (presets[name].baseline) setBaseline(scenario, presets[name].baseline);
    else if (scenario.baseline !== "study" && scenario.days <= dayOf(historyEnd(scenario), scenario) + 28) {
      scenario.days = defaults.scenario.days; // Or the run would end before the policy could show.
    }
    return Object.assign(scenario, presetFor(scenario, name));
  }

  function setBaseline(scenario, baseline) {
    const { defaults, studyOnly } = wavebreak.constants;
    const before = { ...scenario };
    scenario.baseline = baseline;
    if (baseline !== "study") for (const name of [...studyOnly, "age_bands"]) scenario[name] = defaults.scenario[name];
    if (!scenario.plan.length || (isShipped(before) && isShipped(scenario))) return;
    const first = Math.min(...scenario.plan.map((phase) => dayOf(phase.from, scenario)));
    scenario.plan = shifted(scenario.plan, dayOf(historyEnd(scenario), scenario) - first, scenario);
  }

  // Nothing that names a region can follow to another pack.
  function setPack(state, pack) {
    if (state.scenario.pack === pack) return;
    state.scenario = { ...structuredClone(wavebreak.constants.defaults.scenario), pack };
    Object.assign(state.view, { regions: [], area: "" });
  }

  function newPhase(scenario) {
    return { ...structuredClone(wavebreak.constants.newPhase), from: historyEnd(scenario) };
  }

  Object.assign(wavebreak, { presetOf, applyPreset, setBaseline, setPack, newPhase });
})();
