// Painting tiers: while a brush is chosen, a click on the map puts a region in that tier.
"use strict";

(() => {
  const TIERS = [0, 1, 2, 3];
  const COLOURS = [[0, "#d5dae0"], [1 / 3, "#fde8a8"], [2 / 3, "#f0925a"], [1, "#7a2f62"]];
  const nameOf = (tier) => (tier ? `Tier ${tier}` : "No tier");
  let brush = "off";

  const inArea = (map, name) => (region) =>
    map.codes.includes(name)
      ? map.codes[region] === name
      : [map.parents[region], map.healthRegions[region]].includes(name) || map.codes[region].startsWith(name);
  const covers = (phase, map, region) => phase.regions?.some((name) => inArea(map, name)(region)) ?? true;
  const tiersOf = (phase, map) => named(phase, map).map((tier, region) => (covers(phase, map, region) ? tier : 0));

  // As `tiers_of` in model/regional/levers.py: where names overlap, the smaller area's tier holds.
  function named({ tier = 0 }, map) {
    if (typeof tier === "number") return map.codes.map(() => tier);
    const regions = [...map.codes.keys()];
    const areas = Object.keys(tier).sort().map((name) => [regions.filter(inArea(map, name)), tier[name]]);
    const tiers = regions.map(() => 0);
    for (const [members, level] of areas.sort(([a], [b]) => b.length - a.length)) {
      for (const region of members) tiers[region] = level;
    }
    return tiers;
  }

  wavebreak.tiers = {
    painting: () => brush !== "off",
    layer(scenario, map) {
      const values = tiersOf(wavebreak.phaseOf(scenario), map);
      const legend = { tickvals: TIERS, ticktext: TIERS.map(nameOf) };
      return { title: "In this phase", values, text: values.map(nameOf), colours: COLOURS, extent: [0, 3], legend };
    },
    paint(scenario, map, code) {
      const phase = wavebreak.editablePhase(scenario);
      const tiers = tiersOf(phase, map);
      const region = map.codes.indexOf(code);
      if (!covers(phase, map, region)) return wavebreak.say(`This phase does not apply in ${map.names[region]}.`);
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
    "brush.value": { get: () => brush, set: (_state, value) => (brush = value) },
    "measure.disabled": { get: () => brush !== "off" },
    "brush-note.hidden": { get: () => brush === "off" },
    "paint-all.hidden": { get: () => brush === "off" },
    "clear-tiers.hidden": { get: ({ scenario }) => !wavebreak.phaseOf(scenario).tier },
  });
  Object.assign(wavebreak.actions, {
    paintAll: () => wavebreak.update(({ scenario }) => (wavebreak.editablePhase(scenario).tier = Number(brush))),
    clearTiers: () => wavebreak.update(({ scenario }) => delete wavebreak.phaseOf(scenario).tier),
  });
})();
