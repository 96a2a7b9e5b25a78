// What each of Explore's controls shows, and the one thing that it changes in the scenario.
"use strict";

(() => {
  const { dayOf, dateOf, kindOf, presetOf, newPhase, reportsAsFitted } = wavebreak;
  const NEW_PHASE_GAP_DAYS = 60;
  const SLIDER_DAYS = 614; // Past the end of history. On the study's baseline it then spans two years.
  let chosenPhase = 0;

  /** @param {Scenario} scenario */
  const phaseIndex = ({ plan }) => Math.max(0, Math.min(chosenPhase, plan.length - 1));
  // With no plan, the controls show what holds anyway, so that moving one changes that one thing.
  /** @type {(scenario: Scenario) => Phase} */
  function idlePhase(scenario) {
    const { idlePhases, ownFits } = wavebreak.constants;
    return { ...(idlePhases[scenario.baseline] ?? idlePhases[ownFits]), from: newPhase(scenario).from };
  }
  /** @type {Wavebreak["phaseOf"]} */
  const phaseOf = (scenario) => scenario.plan[phaseIndex(scenario)] ?? idlePhase(scenario);
  /** @param {Scenario} scenario */
  const triggerOf = (scenario) => scenario.trigger ?? { ...wavebreak.constants.triggers.national };
  /** @param {Scenario} scenario */
  const signalOf = (scenario) => wavebreak.constants.signals[triggerOf(scenario).signal];
  /** @type {Wavebreak["percent"]} */
  const percent = (part) => Number((part * 100).toPrecision(10));
  /** @type {Wavebreak["share"]} */
  const share = (percentage) => Number((percentage / 100).toPrecision(10));

  /** @type {Wavebreak["editablePhase"]} */
  function editablePhase(scenario) {
    if (!scenario.plan.length) scenario.plan.push(idlePhase(scenario));
    return phaseOf(scenario);
  }

  /** @type {BindingOn<Scenario>} */
  const onScenario = (get, set) => ({
    get: (state) => get(state.scenario),
    set: (state, value) => set?.(state.scenario, value),
  });
  /** @type {Wavebreak["onPhase"]} */
  const onPhase = (get, set) =>
    onScenario(
      (scenario) => get(phaseOf(scenario)),
      (scenario, value) => set?.(editablePhase(scenario), value),
    );
  /** @param {FieldOf<Scenario, string>} name */
  const chosen = (name) =>
    onScenario(
      (scenario) => scenario[name],
      (scenario, value) => (scenario[name] = value),
    );
  // An empty number box goes back to the value that it had.
  /** @param {FieldOf<Scenario, number>} name */
  const typed = (name) =>
    onScenario(
      (scenario) => scenario[name],
      (scenario, value) => wavebreak.setField(scenario, name, wavebreak.typedNumber(value) ?? scenario[name]),
    );

  /** @param {File} file */
  async function followMobility(file) {
    const { scenario } = wavebreak.current();
    const query = new URLSearchParams({ pack: scenario.pack, start: phaseOf(scenario).from });
    wavebreak.say(`Reading ${file.name}…`, Infinity);
    try {
      /** @type {LeverParts} */
      const trips = await (await wavebreak.api("POST", `mobility?${query}`, file)).json();
      wavebreak.update((state) => {
        const phase = editablePhase(state.scenario);
        if (!phase.mobility) return; // Another lever was chosen while the file was read.
        const { school, contact, older } = phase.mobility;
        phase.mobility = { school: [school].flat()[0], contact, older, ...trips };
      });
      const own = Object.keys(trips.by_region ?? {}).length;
      wavebreak.say(`${own} regions follow their own trips, and the rest the nation's. Google has none for schools.`, 12);
    } catch (error) {
      wavebreak.say(`${file.name} cannot be used. ${wavebreak.messageOf(error)}`, 15);
    }
  }

  // Moving one threshold past the other takes the other along.
  /** @type {(name: "on" | "off", other: "on" | "off", keepOrder: (a: number, b: number) => number) => Bindings} */
  function threshold(name, other, keepOrder) {
    return {
      [`trigger-${name}.value`]: onScenario(
        (scenario) => triggerOf(scenario)[name],
        ({ trigger }, value) =>
          trigger && Object.assign(trigger, { [name]: value, [other]: keepOrder(trigger[other], value) }),
      ),
      [`trigger-${name}-words.textContent`]: onScenario((s) => `${triggerOf(s)[name]} ${signalOf(s).unit}`),
      [`trigger-${name}.max`]: onScenario((s) => signalOf(s).most),
    };
  }

  // A link may hold a trigger that the list does not offer.
  /** @param {Scenario} scenario */
  function triggerKind({ trigger }) {
    if (!trigger) return "none";
    const { triggers } = wavebreak.constants;
    return Object.keys(triggers).find((name) => wavebreak.same(sortOf(triggers[name]), sortOf(trigger))) ?? null;
  }

  /** @param {Trigger} trigger */
  const sortOf = (trigger) => wavebreak.pick(trigger, "scope", "signal", "action");

  // Thresholds are kept for as long as their unit is.
  /** @type {(scenario: Scenario, kind: string | null) => void} */
  function setTrigger(scenario, kind) {
    const fresh = wavebreak.constants.triggers[kind ?? "none"];
    if (fresh) {
      // The study's idle phase is a lockdown, which would leave a trigger nothing to tighten.
      if (!scenario.plan.length && kindOf(scenario).endsInLockdown) scenario.plan.push(newPhase(scenario));
      editablePhase(scenario);
      if (scenario.mode === "deterministic") wavebreak.say("This reacts to chance, so chance is included again.", 8);
      scenario.mode = "stochastic";
      scenario.trigger = { ...(scenario.trigger?.signal === fresh.signal ? scenario.trigger : fresh), ...sortOf(fresh) };
    } else delete scenario.trigger;
  }

  /** @param {Scenario} scenario */
  function endsLockdown(scenario) {
    const [{ from }, index] = [phaseOf(scenario), phaseIndex(scenario)];
    return kindOf(scenario).endsInLockdown && scenario.plan.every((phase, at) => phase.from > from || (phase.from === from && at >= index));
  }

  // A phase keeps its length, unless it is waiting for the vaccine.
  /** @type {(scenario: Scenario, date: IsoDate) => void} */
  function movePhase(scenario, date) {
    const phase = editablePhase(scenario);
    const { until, from } = phase;
    phase.from = date;
    if (until) wavebreak.endOn(phase, until === wavebreak.olderPeopleProtected(scenario) ? until : dateOf(dayOf(until) + dayOf(date) - dayOf(from)));
  }

  // What the user has set for a new outbreak stays when they leave it, so they are told.
  /** @type {(scenario: Scenario, baseline: string) => void} */
  function chooseBaseline(scenario, baseline) {
    const wasOutbreak = scenario.outbreak;
    wavebreak.setBaseline(scenario, baseline);
    const parts = { ranges: scenario.ranges, hospitals: scenario.hospitals, reinfection: scenario.reinfection_severity };
    const kept = Object.entries(parts).flatMap(([name, value]) => (value === undefined ? [] : name));
    if (wasOutbreak && !scenario.outbreak && kept.length) wavebreak.say(`The settings for ${new Intl.ListFormat("en-GB").format(kept)} still apply on this baseline.`, 10);
  }

  /** @param {Scenario} scenario */
  function baselines({ baseline }) {
    const named = Object.entries(wavebreak.constants.baselines)
      .filter(([value]) => value !== "fitted" || value === baseline || wavebreak.hasFit())
      .map(([value, label]) => ({ value, label }));
    return named.some(({ value }) => value === baseline) ? named : [...named, { value: baseline, label: "Your fit" }];
  }

  wavebreak.bind("explore", {
    "baseline.data": onScenario(baselines),
    "baseline.value": onScenario((scenario) => scenario.baseline, chooseBaseline),
    "study-fields.hidden": onScenario((scenario) => kindOf(scenario).fixed.includes("transmission")),
    "phase-day.max": onScenario((scenario) => dayOf(wavebreak.historyEnd(scenario)) + SLIDER_DAYS),
    "preset.data": onScenario(wavebreak.presetOptions),
    "preset.value": onScenario(presetOf, (scenario, name) => {
      if (name) wavebreak.applyPreset(scenario, name);
      chosenPhase = Math.max(0, scenario.plan.findIndex((phase) => phase.until)); // The one that the preset is about
    }),
    "phase.data": onScenario(({ plan }) =>
      (plan.length ? plan : [null]).map((_phase, index) => ({
        value: String(index),
        label: plan.length ? `Phase ${index + 1}` : "No phase",
      })),
    ),
    "phase.value": onScenario(
      (scenario) => String(phaseIndex(scenario)),
      (_scenario, index) => (chosenPhase = Number(index)),
    ),
    "remove-phase.hidden": onScenario(({ plan }) => !plan.length),
    "phase-date-label.textContent": onScenario((s) => (endsLockdown(s) && phaseOf(s).distancing !== 0 && !phaseOf(s).history ? "Lockdown ends" : "Phase starts")),
    "phase-day.value": onScenario(
      (scenario) => dayOf(phaseOf(scenario).from),
      (scenario, day) => movePhase(scenario, dateOf(day)),
    ),
    "ramp-days.value": onPhase(
      (phase) => phase.ramp_days ?? 0,
      (phase, typedDays) => {
        const days = wavebreak.typedNumber(typedDays);
        if (days) phase.ramp_days = days;
        else delete phase.ramp_days;
      },
    ),
    "lockdown-returns.hidden": onScenario((scenario) => {
      const { until } = phaseOf(scenario);
      return !(until && endsLockdown(scenario) && scenario.plan.every((phase) => phase.until || phase.from > until));
    }),
    "phase-regions.value": onPhase(
      (phase) => phase.regions ?? [],
      (phase, regions) => (regions.length ? (phase.regions = regions) : delete phase.regions),
    ),
    "phase-regions.placeholder": onPhase((phase) => (phase.regions ? "" : "In every region, or choose some")),
    "trigger.value": onScenario(triggerKind, setTrigger),
    "trigger-fields.hidden": onScenario((scenario) => !scenario.trigger),
    ...threshold("on", "off", Math.min),
    ...threshold("off", "on", Math.max),
    "trigger-days.value": onScenario(
      (scenario) => triggerOf(scenario).min_days,
      ({ trigger }, days) => trigger && (trigger.min_days = wavebreak.typedNumber(days) ?? trigger.min_days),
    ),
    "reporting.value": onScenario(
      (scenario) => (reportsAsFitted(scenario) ? Math.round(100 * (wavebreak.reporting() ?? 1)) : percent(scenario.reporting)),
      (scenario, value) => {
        scenario.reporting = share(value);
        if (reportsAsFitted(scenario)) scenario.reporting += 1e-6; // Or this choice would be taken for none.
      },
    ),
    "reporting-words.textContent": onScenario((s) => (reportsAsFitted(s) ? "as fitted" : `${Number(percent(s.reporting).toPrecision(3))}% of cases`)),
    "reporting-as-fitted.hidden": onScenario((s) => reportsAsFitted(s) || kindOf(s).reportingAsFitted === null),
    "symptomatic.value": chosen("symptomatic"),
    "fatality.value": chosen("fatality"),
    "mode.value": chosen("mode"),
    "age-bands.value": onScenario(
      (scenario) => String(scenario.age_bands),
      (scenario, bands) => (scenario.age_bands = Number(bands)),
    ),
    "transmission.value": typed("transmission"),
    "symptomatic-contact.value": typed("symptomatic_contact"),
    "life-shortening.value": typed("life_shortening"),
    "runs.value": typed("runs"),
    "days.value": typed("days"),
    "seed.value": typed("seed"),
  });

  wavebreak.bindDate("explore", "phase-date", {
    ...onScenario((scenario) => phaseOf(scenario).from, movePhase),
    earliest: ({ scenario }) => wavebreak.startOf(scenario),
  });
  wavebreak.bindDate("explore", "phase-until", {
    ...onPhase(
      (phase) => phase.until ?? null,
      (phase, date) => wavebreak.endOn(phase, date ?? undefined),
    ),
    earliest: ({ scenario }) => wavebreak.later(phaseOf(scenario).from, 1),
    optional: true,
  });

  wavebreak.provide({ phaseOf, editablePhase, onScenario, onPhase, percent, share });
  wavebreak.addActions({
    reportAsFitted: () => wavebreak.update(({ scenario }) => (scenario.reporting = kindOf(scenario).reportingAsFitted ?? scenario.reporting)),
    openMobility: () => wavebreak.chooseFile(".csv,.xlsx,.xls,.ods", followMobility),
    addPhase: () =>
      wavebreak.update(({ scenario }) => {
        if (!scenario.plan.length) return scenario.plan.push(newPhase(scenario));
        const next = Math.max(...scenario.plan.map(({ from, until }) => (until ? dayOf(until) : dayOf(from) + NEW_PHASE_GAP_DAYS)));
        const copy = { ...structuredClone(phaseOf(scenario)), from: dateOf(next) };
        delete copy.until;
        chosenPhase = scenario.plan.push(copy) - 1;
      }),
    removePhase: () =>
      wavebreak.update(({ scenario }) => {
        scenario.plan.splice(phaseIndex(scenario), 1);
        if (!scenario.plan.length) delete scenario.trigger;
      }),
  });
})();
