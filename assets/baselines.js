// Moving a scenario to another baseline or pack, and presets to a baseline's dates.
"use strict";

(() => {
  const { same, dayOf, dateOf, historyEnd } = wavebreak;
  const OUTBREAK_DAYS = 365;
  const isShipped = ({ baseline }) => baseline in wavebreak.constants.historyEnds;

  function shifted(plan, days, scenario) {
    const moved = (from) => dateOf(Math.max(0, dayOf(from, scenario) + days), scenario);
    return plan.map((phase) => ({ ...phase, from: moved(phase.from) }));
  }

  // The study's policies start when its history ends, and so they do on a baseline with other dates.
  function presetFor(scenario, name) {
    const fields = structuredClone(wavebreak.constants.presets[name]);
    if (fields.baseline || scenario.baseline === "study") return fields;
    const from = wavebreak.constants.historyEnds.study;
    // The study's history stays in lockdown until its plan starts. Any other has to be told to.
    const plan = fields.plan[0].from > from ? [{ from, distancing: 0, shield: false }, ...fields.plan] : fields.plan;
    const days = isShipped(scenario) ? 0 : dayOf(historyEnd(scenario), scenario) - dayOf(from, scenario);
    return { ...fields, plan: shifted(plan, days, scenario) };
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

  // Whatever has a date keeps its distance from the end of the history, and never comes before the start.
  function keepingDates(scenario, move) {
    const before = structuredClone(scenario);
    move();
    if (isShipped(before) && isShipped(scenario)) return;
    const days = dayOf(historyEnd(scenario), scenario) - dayOf(historyEnd(before), scenario);
    scenario.plan = shifted(scenario.plan, days, scenario);
    for (const name of ["vaccination", "variant"]) if (scenario[name]) [scenario[name]] = shifted([scenario[name]], days, scenario);
  }

  function setBaseline(scenario, baseline) {
    const { defaults, studyOnly, fresh, presets } = wavebreak.constants;
    const reset = (...names) => names.forEach((name) => (scenario[name] = defaults.scenario[name]));
    if (scenario.baseline === baseline) return;
    const preset = presetOf(scenario);
    keepingDates(scenario, () => {
      if (scenario.outbreak) reset("days");
      delete scenario.outbreak;
      scenario.baseline = baseline;
      if (baseline === "outbreak") Object.assign(scenario, { outbreak: structuredClone(fresh.outbreak), days: OUTBREAK_DAYS });
    });
    if (baseline !== "study") reset(...studyOnly, baseline === "outbreak" ? "fatality" : "age_bands");
    if (preset && !presets[preset].baseline) Object.assign(scenario, presetFor(scenario, preset));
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

  Object.assign(wavebreak, { presetOf, applyPreset, setBaseline, keepingDates, setPack, newPhase });
})();
