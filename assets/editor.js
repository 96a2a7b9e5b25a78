// The phase editor: its list, and the dates and regions of the phase that is chosen.
"use strict";

(() => {
  const { byId, element, same, dayOf, dateOf, shortDate, kindOf, newPhase, onScenario, onPhase } = wavebreak;
  const SLIDER_DAYS = 614; // Past the end of history. On the study's baseline it then spans two years.
  const SHORTEST_PHASE_DAYS = 14; // For one that is added
  let chosen = 0;
  /** @type {Json} */
  let listed = null;

  /** @type {Wavebreak["phaseIndex"]} */
  const phaseIndex = ({ plan }) => Math.max(0, Math.min(chosen, plan.length - 1));
  // With no plan, the controls show what holds anyway, so that moving one changes that one thing.
  /** @type {(scenario: Scenario) => Phase} */
  function idlePhase(scenario) {
    const { idlePhases, ownFits } = wavebreak.constants;
    return { ...(idlePhases[scenario.baseline] ?? idlePhases[ownFits]), from: newPhase(scenario).from };
  }
  /** @type {Wavebreak["phaseOf"]} */
  const phaseOf = (scenario) => scenario.plan[phaseIndex(scenario)] ?? idlePhase(scenario);

  /** @type {Wavebreak["editablePhase"]} */
  function editablePhase(scenario) {
    if (!scenario.plan.length) scenario.plan.push(idlePhase(scenario));
    return phaseOf(scenario);
  }

  /** @param {Scenario} scenario */
  function addPhase(scenario) {
    if (!scenario.plan.length) return void scenario.plan.push(newPhase(scenario));
    const last = Math.max(...scenario.plan.map(({ from }) => dayOf(from)));
    const { daysBetweenPhases } = kindOf(scenario);
    const gap = Math.max(SHORTEST_PHASE_DAYS, Math.min(daysBetweenPhases, Math.floor((scenario.days - last) / 2)));
    const next = Math.max(...scenario.plan.map(({ from, until }) => (until ? dayOf(until) : dayOf(from) + gap)));
    const copy = { ...structuredClone(phaseOf(scenario)), from: dateOf(next) };
    delete copy.until;
    chosen = scenario.plan.push(copy) - 1;
    if (next < scenario.days) return;
    scenario.days = Math.min(wavebreak.constants.mostDays, next + daysBetweenPhases);
    wavebreak.say(`The run now goes on to ${shortDate(dateOf(scenario.days - 1))}, to make room for phase ${chosen + 1}.`, 8);
  }

  /** @param {Scenario} scenario */
  function endsLockdown(scenario) {
    const { distancing, history } = phaseOf(scenario);
    return kindOf(scenario).endsInLockdown && distancing !== 0 && !history && (wavebreak.phaseOrder(scenario)[0] ?? 0) === phaseIndex(scenario);
  }

  // The buttons are reused, so that the one with the focus keeps it.
  /** @param {State} state */
  function showList({ page, scenario }) {
    if (page !== "explore") return;
    const rows = scenario.plan.map((phase, index) => [String(index + 1), shortDate(phase.from), wavebreak.phaseWords(scenario, phase)]);
    if (same([rows, phaseIndex(scenario)], listed)) return;
    listed = [rows, phaseIndex(scenario)];
    const list = byId("phase");
    while (list.children.length > rows.length) list.lastElementChild?.remove();
    for (const [index, [number, date, words]] of rows.entries()) {
      const row = list.querySelectorAll("button")[index] ?? list.appendChild(element("button", { value: String(index) }));
      const isChosen = index === phaseIndex(scenario);
      Object.assign(row, { title: words, ariaLabel: `Phase ${number}, from ${date}: ${words}`, ariaPressed: String(isChosen) });
      row.dataset.action = "choosePhase";
      row.replaceChildren(element("b", {}, number), element("span", {}, date), element("span", {}, words));
      if (isChosen) list.scrollTop = Math.max(Math.min(list.scrollTop, row.offsetTop), row.offsetTop + row.offsetHeight - list.clientHeight);
    }
  }

  wavebreak.listeners.push(showList);
  wavebreak.bind("explore", {
    "no-phase.hidden": onScenario(({ plan }) => plan.length > 0),
    "remove-phase.hidden": onScenario(({ plan }) => !plan.length),
    "phase-oddities.textContent": onScenario((scenario) => wavebreak.planOddities(scenario)),
    "phase-date-label.textContent": onScenario((s) => (s.plan.length > 1 ? `Phase ${phaseIndex(s) + 1} starts` : endsLockdown(s) ? "Lockdown ends" : "Phase starts")),
    "phase-day.max": onScenario((s) => Math.max(dayOf(phaseOf(s).from), Math.min(s.days - 1, dayOf(wavebreak.historyEnd(s)) + SLIDER_DAYS))),
    "phase-day.value": onScenario(
      (scenario) => dayOf(phaseOf(scenario).from),
      (scenario, day) => {
        editablePhase(scenario);
        const obstacle = wavebreak.slidePhase(scenario, phaseIndex(scenario), day);
        if (obstacle) wavebreak.say(obstacle, 8);
      },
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
      return !(until && kindOf(scenario).endsInLockdown && wavebreak.stretchesOf(scenario).some(([first]) => first === dayOf(until)));
    }),
    "phase-regions.value": onPhase(
      (phase) => phase.regions ?? [],
      (phase, regions) => (regions.length ? (phase.regions = regions) : delete phase.regions),
    ),
    "phase-regions.placeholder": onPhase((phase) => (phase.regions ? "" : "In every region, or choose some")),
  });

  wavebreak.bindDate("explore", "phase-date", {
    ...onScenario(
      (scenario) => phaseOf(scenario).from,
      (scenario, date) => wavebreak.movePhase(scenario, editablePhase(scenario), date),
    ),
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

  wavebreak.provide({ phaseIndex, phaseOf, editablePhase, choosePhase: (index) => (chosen = index) });
  wavebreak.addActions({
    choosePhase: (index) => ((chosen = Number(index)), wavebreak.render()),
    addPhase: () => wavebreak.update(({ scenario }) => addPhase(scenario)),
    removePhase: () =>
      wavebreak.update(({ scenario }) => {
        scenario.plan.splice(phaseIndex(scenario), 1);
        if (!scenario.plan.length) delete scenario.trigger;
      }),
  });
})();
