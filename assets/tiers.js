// Painting tiers: while a brush is chosen, a click on the map puts a region in that tier.
"use strict";

(() => {
  let brush = "off";

  /** @type {(phase: Phase, map: RegionMap) => Set<number>} */
  function regionsOf({ regions }, map) {
    return new Set(regions ? map.areas.flatMap(([name, members]) => (regions.includes(name) ? members : [])) : map.codes.keys());
  }

  // The server lists areas in the order in which their tiers overrule each other.
  /** @type {(phase: Phase, map: RegionMap) => number[]} */
  function tiersOf(phase, map) {
    const { tier = 0 } = phase;
    const tiers = map.codes.map(() => (typeof tier === "number" ? tier : 0));
    const named = new Map(typeof tier === "number" ? [] : Object.entries(tier));
    for (const [name, members] of map.areas) for (const region of members) tiers[region] = named.get(name) ?? tiers[region];
    const covered = regionsOf(phase, map);
    return tiers.map((level, region) => (covered.has(region) ? level : 0));
  }

  wavebreak.tiers = {
    painting: () => brush !== "off",
    stop: () => (brush = "off"),
    instruction: () => `Painting: a click puts a region in ${wavebreak.constants.tiers[Number(brush)].name.toLowerCase()}, or takes it out.`,
    layer(scenario, map) {
      const { tiers } = wavebreak.constants;
      const values = tiersOf(wavebreak.phaseOf(scenario), map);
      const top = tiers.length - 1;
      return {
        title: "In this phase",
        finding: "Tiers in this phase",
        source: "Your plan",
        values,
        text: values.map((tier) => tiers[tier].name),
        colours: tiers.map(({ colour }, tier) => [tier / top, colour]),
        extent: [0, top],
        legend: { tickvals: [...tiers.keys()], ticktext: tiers.map(({ name }) => name) },
      };
    },
    paint(scenario, map, code) {
      const phase = wavebreak.editablePhase(scenario);
      const tiers = tiersOf(phase, map);
      const region = map.codes.indexOf(code);
      if (!regionsOf(phase, map).has(region)) return wavebreak.say(`This phase does not apply in ${map.names[region]}.`);
      tiers[region] = tiers[region] === Number(brush) ? 0 : Number(brush);
      const painted = map.codes.map((each, index) => [each, tiers[index]]).filter(([, tier]) => tier);
      if (painted.length) phase.tier = Object.fromEntries(painted);
      else delete phase.tier;
    },
  };

  wavebreak.listeners.push(({ page }) => {
    const map = wavebreak.mapShown();
    if (page !== "explore" || !map || brush === "off") return;
    wavebreak.regionChooser("paint-one", map, "Region to paint", "Paint", (code) => wavebreak.update(({ scenario }) => wavebreak.tiers.paint(scenario, map, code)));
  });
  wavebreak.bind("explore", {
    "paint-one.hidden": { get: () => brush === "off" },
    "brush.value": { get: () => brush, set: (_state, value) => (brush = String(value)) && wavebreak.seeding.stop() },
    "measure.disabled": { get: () => brush !== "off" },
    "brush-note.hidden": { get: () => brush === "off" },
    "paint-all.hidden": { get: () => brush === "off" },
    "clear-tiers.hidden": { get: ({ scenario }) => !wavebreak.phaseOf(scenario).tier },
  });
  wavebreak.addActions({
    paintAll: () => wavebreak.update(({ scenario }) => (wavebreak.editablePhase(scenario).tier = Number(brush))),
    clearTiers: () => wavebreak.update(({ scenario }) => delete wavebreak.phaseOf(scenario).tier),
  });
})();
