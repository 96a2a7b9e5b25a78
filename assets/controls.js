// What each of Explore's controls shows, and the one thing that it changes in the scenario.
"use strict";

(() => {
  const { kindOf, reportsAsFitted, onScenario, percent, share } = wavebreak;

  /** @param {Scenario} scenario */
  const triggerOf = (scenario) => scenario.trigger ?? { ...wavebreak.constants.triggers.national };
  /** @param {Scenario} scenario */
  const signalOf = (scenario) => wavebreak.constants.signals[triggerOf(scenario).signal];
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
    const query = new URLSearchParams({ pack: scenario.pack, start: wavebreak.phaseOf(scenario).from });
    wavebreak.say(`Reading ${file.name}…`, Infinity);
    try {
      /** @type {LeverParts} */
      const trips = await (await wavebreak.api("POST", `mobility?${query}`, file)).json();
      wavebreak.update((state) => {
        const phase = wavebreak.editablePhase(state.scenario);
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
      if (!scenario.plan.length && kindOf(scenario).endsInLockdown) scenario.plan.push(wavebreak.newPhase(scenario));
      wavebreak.editablePhase(scenario);
      if (scenario.mode === "deterministic") wavebreak.say("This reacts to chance, so chance is included again.", 8);
      scenario.mode = "stochastic";
      scenario.trigger = { ...(scenario.trigger?.signal === fresh.signal ? scenario.trigger : fresh), ...sortOf(fresh) };
    } else delete scenario.trigger;
  }

  wavebreak.bind("explore", {
    "study-fields.hidden": onScenario((scenario) => kindOf(scenario).fixed.includes("transmission")),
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

  wavebreak.addActions({
    reportAsFitted: () => wavebreak.update(({ scenario }) => (scenario.reporting = kindOf(scenario).reportingAsFitted ?? scenario.reporting)),
    openMobility: () => wavebreak.chooseFile(".csv,.xlsx,.xls,.ods", followMobility),
  });
})();
