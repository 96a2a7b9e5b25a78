// Explore's view: the question it asks, and the map, table and playback that need no server.
"use strict";

/**
 * @typedef {object} ExploreAnswer
 * @property {RegionMap} map
 * @property {Record<string, Layer> & {ill: DailyLayer}} layers
 * @property {ListOption[]} regionOptions
 * @property {ListOption[]} areaOptions
 * @property {Constants["supplies"]} supplies
 * @property {number} reporting
 * @property {boolean} hasFit
 * @property {boolean} knowsOutput
 * @property {boolean} hasFineBands
 * @property {DailyRates} [daily] The layer of people ill, once it is unpacked
 */

(() => {
  const { byId, dayOf, dateOf, shortDate, same, update, inView } = wavebreak;
  const FRAME_MS = 80;
  const DAYS_PER_FRAME = 2;
  const NUMBER = new Intl.NumberFormat("en-GB");
  /** @type {ExploreAnswer | null} */
  let answer = null;
  let answers = 0;
  /** @type {Json} */
  let drawn = null;
  let playing = 0;

  /** @param {State} state */
  const dayShown = ({ scenario, view }) => Math.max(0, Math.min(dayOf(view.day), scenario.days - 1));

  /** @type {(from: ExploreAnswer, rates: DailyRates, day: number) => Record<string, Layer>} */
  function layersOn({ map, layers }, rates, day) {
    const shown = Math.min(day, layers.ill.days - 1);
    const values = map.codes.map((_code, region) => rates(region, shown));
    const title = `Ill on ${shortDate(dateOf(shown))}, per 100,000`;
    const text = values.map((value) => NUMBER.format(value));
    return { ...layers, ill: { ...layers.ill, title, values, text } };
  }

  /** @param {State} state */
  function draw(state) {
    if (state.page !== "explore" || !answer) return;
    const { map: measure, table } = state.view;
    const { seeding } = wavebreak;
    const regions = seeding.active(state.scenario) ? seeding.regions(state.scenario, answer.map) : state.view.regions;
    if (wavebreak.tiers.painting()) {
      const layer = wavebreak.tiers.layer(state.scenario, answer.map);
      if (!same(layer.values, drawn)) wavebreak.draw("map", wavebreak.mapFigure(answer.map, layer));
      drawn = layer.values;
      return;
    }
    const needsDays = table || measure === "ill";
    const wanted = [answers, measure, regions, table, dayShown(state)];
    if (same(wanted, drawn) || (needsDays && !answer.daily)) return;
    drawn = wanted;
    const layers = needsDays && answer.daily ? layersOn(answer, answer.daily, dayShown(state)) : answer.layers;
    if (table) wavebreak.regionTable(byId("region-table"), answer.map, layers, measure);
    else wavebreak.draw("map", wavebreak.mapFigure(answer.map, layers[measure], regions));
  }

  /** @param {ExploreAnswer} data */
  function receive(data) {
    answer = data;
    answers += 1;
    Object.assign(wavebreak.constants.supplies, data.supplies);
    wavebreak.render();
    if (data.daily) return;
    wavebreak.unpack(data.layers.ill).then((daily) => {
      data.daily = daily;
      wavebreak.render();
    });
  }

  /** @param {HistoryStep} history */
  function pause(history = "replace") {
    clearInterval(playing);
    playing = 0;
    update(() => {}, history);
  }

  function nextFrame() {
    const { state } = wavebreak;
    if (!state || state.page !== "explore" || state.view.map !== "ill") return pause("keep");
    if (dayShown(state) >= state.scenario.days - 1) return pause();
    const day = Math.min(dayShown(state) + DAYS_PER_FRAME, state.scenario.days - 1);
    // Browsers ration history writes, so the address catches up only now and then.
    update(({ view }) => (view.day = dateOf(day)), day % 20 < DAYS_PER_FRAME ? "replace" : "keep");
  }

  wavebreak.actions.play = () => {
    if (playing) return pause();
    playing = setInterval(nextFrame, FRAME_MS);
    update((state) => dayShown(state) >= state.scenario.days - 1 && (state.view.day = dateOf(0)));
  };

  /** @type {(state: State, code: string) => void} */
  function toggleRegion({ view }, code) {
    view.area = "";
    const others = view.regions.filter((region) => region !== code);
    view.regions = others.length < view.regions.length ? others : [...others, code].slice(-wavebreak.constants.mostRegions);
  }

  // A link may name an area before its pack's list has arrived, or one that the list leaves out.
  /** @type {(chosen: string[], options?: ListOption[]) => ListOption[]} */
  function including(chosen, options = []) {
    const listed = new Set(options.map(({ value }) => value));
    const unlisted = [...new Set(chosen)].filter((value) => !listed.has(value));
    return [...options, ...unlisted.map((value) => ({ value, label: value }))];
  }

  /** @param {State} state */
  const showsTable = ({ view }) => view.table && !wavebreak.tiers.painting();
  /** @param {State} state */
  const question = ({ scenario, view: { regions, curve, ages, log, area, place, counts } }) => ({
    scenario,
    view: { regions, curve, ages, log, area, place, counts },
  });

  wavebreak.channel("explore", "explore", question, receive);
  wavebreak.onClick("map", ({ location }) =>
    update((state) => {
      if (!answer) return;
      if (wavebreak.tiers.painting()) wavebreak.tiers.paint(state.scenario, answer.map, location);
      else if (wavebreak.seeding.active(state.scenario)) wavebreak.seeding.toggle(state.scenario, answer.map, location);
      else toggleRegion(state, location);
    }),
  );
  wavebreak.addActions({
    showArea: (area) => update(({ view }) => Object.assign(view, { area: JSON.parse(area), regions: [] })),
  });
  wavebreak.edits.setCapacity = (area, beds) =>
    update(({ scenario, view }) => {
      const kind = wavebreak.constants.bedsOfCurve[view.curve];
      if (!kind) return;
      const own = ((scenario.capacity ??= {})[area] ??= {});
      if (beds === null) delete own[kind];
      else own[kind] = Math.max(0, Math.round(beds));
    });
  wavebreak.provide({ reporting: () => answer?.reporting, hasFit: () => answer?.hasFit ?? true, mapShown: () => answer?.map });
  wavebreak.areaName = (area) => answer?.areaOptions.find(({ value }) => value === area)?.label.replace(/ \([^(]*\)$/, "") ?? area;
  wavebreak.listeners.push(draw);
  wavebreak.bind("explore", {
    "ask-output.hidden": { get: () => answer?.knowsOutput ?? true },
    "measure.value": inView("map"),
    "as-table.checked": inView("table"),
    "curve.value": inView("curve"),
    "ages.checked": inView("ages"),
    "ages.disabled": { get: ({ view }) => !wavebreak.constants.curvesByAge.includes(view.curve) },
    "capacity.hidden": { get: ({ view }) => !wavebreak.constants.bedsOfCurve[view.curve] },
    "age-bands.disabled": { get: ({ scenario }) => scenario.age_bands === 4 && !answer?.hasFineBands },
    "age-bands-why.textContent": { get: () => (answer?.hasFineBands ? "" : "16 needs a pack whose people are in five-year bands.") },
    "log.checked": inView("log"),
    "regions.data": { get: ({ view }) => including(view.regions, answer?.regionOptions) },
    "phase-regions.data": {
      get: ({ scenario }) => including(scenario.plan.flatMap((phase) => phase.regions ?? []), answer?.areaOptions),
    },
    "regions.value": { ...inView("regions"), set: ({ view }, regions) => Object.assign(view, { regions, area: "" }) },
    "map-frame.hidden": { get: showsTable },
    "region-table.hidden": { get: (state) => !showsTable(state) },
    "player.hidden": { get: ({ view }) => view.map !== "ill" },
    "play.textContent": { get: () => (playing ? "Pause" : "Play") },
    "day.max": { get: ({ scenario }) => scenario.days - 1 },
    "day.value": { get: dayShown, set: ({ view }, day) => (view.day = dateOf(Number(day))), history: "replace" },
    "day-words.textContent": { get: (state) => shortDate(dateOf(dayShown(state))) },
  });
})();
