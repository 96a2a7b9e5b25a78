// Where a new outbreak starts: while `placing` is on, a click on the map adds or removes first cases.
"use strict";

(() => {
  const { update } = wavebreak;
  let placing = true;

  const casesOf = ({ outbreak }, map) => outbreak.cases ?? { [map.largest]: wavebreak.constants.firstCases };

  function setCases(scenario, code, count) {
    const cases = { ...casesOf(scenario, wavebreak.mapShown()), [code]: count };
    scenario.outbreak.cases = Object.fromEntries(Object.entries(cases).filter(([, each]) => each > 0));
  }

  // The first place that the user chooses replaces the one that stood in for it.
  function toggle(scenario, code) {
    scenario.outbreak.cases ??= {};
    setCases(scenario, code, scenario.outbreak.cases[code] ? 0 : wavebreak.constants.firstCases);
  }

  function show({ page, scenario }) {
    const map = wavebreak.mapShown();
    if (page !== "explore" || !scenario.outbreak || !map) return;
    const rows = Object.entries(casesOf(scenario, map)).map(([code, value]) => {
      const name = map.names[map.codes.indexOf(code)] ?? code;
      return [name, { edit: "setFirstCases", key: code, value, label: `First cases in ${name}` }];
    });
    wavebreak.table(document.getElementById("first-cases"), [[], rows]);
    wavebreak.regionChooser("add-first-cases", map, "Region to add first cases in", "Add", (code) =>
      update((state) => state.scenario.outbreak.cases?.[code] || toggle(state.scenario, code)),
    );
  }

  wavebreak.seeding = {
    active: (scenario) => Boolean(scenario.outbreak) && placing,
    regions: (scenario, map) => Object.keys(casesOf(scenario, map)),
    toggle,
  };
  wavebreak.listeners.push(show);
  wavebreak.bind("explore", {
    "outbreak-fields.hidden": { get: ({ scenario }) => !scenario.outbreak },
    "placing.checked": { get: () => placing, set: (_state, value) => (placing = value) },
  });
  wavebreak.actions.setFirstCases = (code, count) => update(({ scenario }) => setCases(scenario, code, Math.round(count ?? 0)));
})();
