// Where a new outbreak starts: while `seeding` is on, a click on the map adds or removes first cases.
"use strict";

(() => {
  const { byId, update } = wavebreak;
  let seeding = false;

  /** @type {(scenario: Scenario, map: RegionMap) => Record<string, number>} */
  const casesOf = ({ outbreak }, map) => outbreak?.cases ?? { [map.largest]: wavebreak.constants.firstCases };

  /** @type {(scenario: Scenario, map: RegionMap, code: string, count: number) => void} */
  function setCases(scenario, map, code, count) {
    const cases = { ...casesOf(scenario, map), [code]: count };
    if (scenario.outbreak) scenario.outbreak.cases = Object.fromEntries(Object.entries(cases).filter(([, each]) => each > 0));
  }

  // The first place that the user chooses replaces the one that stood in for it.
  /** @type {Wavebreak["seeding"]["toggle"]} */
  function toggle(scenario, map, code) {
    if (!scenario.outbreak) return;
    scenario.outbreak.cases ??= {};
    setCases(scenario, map, code, scenario.outbreak.cases[code] ? 0 : wavebreak.constants.firstCases);
  }

  /** @param {State} state */
  function show({ page, scenario }) {
    const map = wavebreak.mapShown();
    if (page !== "explore" || !scenario.outbreak) seeding = false;
    if (page !== "explore" || !scenario.outbreak || !map) return;
    const rows = Object.entries(casesOf(scenario, map)).map(([code, value]) => {
      const name = map.names[map.codes.indexOf(code)] ?? code;
      return [name, { edit: "setFirstCases", key: code, value, label: `First cases in ${name}` }];
    });
    wavebreak.table(byId("first-cases"), [[], rows]);
    wavebreak.regionChooser("add-first-cases", map, "Region to add first cases in", "Add", (code) =>
      update((state) => state.scenario.outbreak?.cases?.[code] || toggle(state.scenario, map, code)),
    );
  }

  /** @param {Scenario} scenario */
  function diseaseSource({ outbreak }) {
    return outbreak ? `From ${wavebreak.constants.pathogens[outbreak.disease.preset].source}. Risks are for each infection.` : "";
  }

  /** @param {Scenario} scenario */
  function rangesSource(scenario) {
    const source = scenario.outbreak && wavebreak.constants.pathogens[scenario.outbreak.disease.preset].doubtSource;
    const fitted = wavebreak.kindOf(scenario).spreads.severity ? "" : " A fit carries its own doubt about the disease.";
    return `9 runs in 10 draw a value between the two ends.${source ? ` For this disease: ${source}.` : fitted}`;
  }

  wavebreak.seeding = {
    active: (scenario) => Boolean(scenario.outbreak) && seeding,
    regions: (scenario, map) => Object.keys(casesOf(scenario, map)),
    toggle,
    stop: () => (seeding = false),
  };
  wavebreak.listeners.push(show);
  wavebreak.bind("explore", {
    "outbreak-fields.hidden": { get: ({ scenario }) => !scenario.outbreak },
    "disease-source.textContent": wavebreak.onScenario(diseaseSource),
    "ranges-source.textContent": wavebreak.onScenario(rangesSource),
    "ranges.hidden": wavebreak.onScenario(({ ranges }) => !ranges),
    "seeding.checked": { get: () => seeding, set: (_state, value) => (seeding = value) && wavebreak.tiers.stop() },
  });
  wavebreak.edits.setFirstCases = (code, count) => {
    const map = wavebreak.mapShown();
    if (map) update(({ scenario }) => setCases(scenario, map, code, Math.round(count ?? 0)));
  };
})();
