// Explore's view: the question it asks, and the map, table and playback that need no server.
"use strict";

/**
 * @typedef {object} ExploreAnswer
 * @property {RegionMap} map
 * @property {Record<string, Layer | DailyLayer>} layers
 * @property {ListOption[]} regionOptions
 * @property {ListOption[]} areaOptions
 * @property {Constants["supplies"]} supplies
 * @property {number} reporting
 * @property {boolean} knowsOutput
 * @property {boolean} hasFineBands
 * @property {string} nation
 * @property {{asked: string, code: string, regions: string[], outline: Outline | null}} place What the view's place was taken for
 * @property {ListOption[]} placeOptions
 */

(() => {
  const { byId, dayOf, dateOf, shortDate, same, update, inView } = wavebreak;
  const FRAME_MS = 80;
  const DAYS_PER_FRAME = 2;
  const DAILY = ["ill", "r"];
  const NATION = " "; // No code is blank, and the picker cannot hold an empty value.
  const NUMBER = new Intl.NumberFormat("en-GB");
  /** @type {ExploreAnswer | null} */
  let answer = null;
  // The scenarios of the newest question, and of the answer on show
  /** @type {Scenario | null} */
  let asked = null;
  /** @type {Scenario | null} */
  let answered = null;
  let answers = 0;
  /** @type {Json} */
  let drawn = null;
  let playing = 0;

  /** @param {State} state */
  const dayShown = ({ scenario, view }) => Math.max(0, Math.min(dayOf(view.day), scenario.days - 1));

  /** @type {(layer: DailyLayer, map: RegionMap, day: number) => Layer} */
  function onDay(layer, map, day) {
    const shown = Math.min(day, layer.days - 1);
    const values = map.codes.map((_code, region) => layer.daily?.(region, shown) ?? 0);
    const date = shortDate(dateOf(shown));
    if (layer.hundredths) {
      const finding = `On ${date}, R is above 1 in ${values.filter((r) => r > 1).length || "none"} of the ${values.length} regions`;
      return { ...layer, title: `R on ${date}`, finding, values: values.map((r) => Math.log(r || 0.01)), text: values.map((r) => r.toFixed(2)) };
    }
    const title = `Ill on ${date}, per 100,000`;
    const finding = `${title}: up to ${NUMBER.format(Math.max(...values))}`;
    return { ...layer, title, finding, values, text: values.map((value) => NUMBER.format(value)) };
  }

  // A region that was clicked is outlined at once. The server says what any other name stands for.
  /** @type {(view: View, from: ExploreAnswer) => string[]} */
  function regionsOfPlace({ place }, from) {
    if (from.place.asked === place) return from.place.regions;
    return from.map.codes.includes(place) ? [place] : [];
  }

  /** @type {(layer: Layer, map: RegionMap, place: string[]) => Layer} */
  function withFigureOf(layer, map, place) {
    const region = map.codes.indexOf(place[0]);
    return place.length === 1 ? { ...layer, unit: `${map.names[region]}: ${layer.text[region]}. ${layer.unit}` } : layer;
  }

  /** @param {State} state */
  function draw(state) {
    if (state.page !== "explore" || !answer || !answered) return;
    const { map, layers } = answer;
    const { seeding, tiers, mapScale } = wavebreak;
    if (tiers.painting()) {
      const layer = tiers.layer(state.scenario, map);
      mapScale.clear();
      if (!same(layer.values, drawn)) wavebreak.draw("map", wavebreak.mapFigure(map, layer));
      drawn = layer.values;
      return;
    }
    const [measure, table, day] = [state.view.map, showsTable(state), dayShown(state)];
    const place = regionsOfPlace(state.view, answer);
    const outlined = seeding.active(state.scenario) ? seeding.regions(state.scenario, map) : [...place, ...state.view.regions];
    const outline = answer.place.asked === state.view.place && !seeding.active(state.scenario) ? answer.place.outline : null;
    const needed = Object.entries(layers).filter(([name]) => table || name === measure);
    const wanted = [answers, measure, outlined, table, day];
    if (same(wanted, drawn) || !needed.map(([, layer]) => isUnpacked(layer)).every(Boolean)) return;
    drawn = wanted;
    const shown = Object.fromEntries(needed.map(([name, layer]) => [name, "packed" in layer ? onDay(layer, map, day) : layer]));
    if (table) return wavebreak.regionTable(byId("region-table"), map, shown, measure);
    const layer = withFigureOf(mapScale.hold(measure, shown[measure], answered), map, place);
    wavebreak.draw("map", wavebreak.mapFigure(map, layer, outlined, outline));
  }

  // A daily layer is unpacked when it is first wanted, and the page is then drawn again.
  /** @param {Layer | DailyLayer} layer */
  function isUnpacked(layer) {
    if (!("packed" in layer)) return true;
    layer.unpacking ??= wavebreak.unpack(layer).then((daily) => {
      layer.daily = daily;
      wavebreak.render();
    });
    return Boolean(layer.daily);
  }

  /** @param {ExploreAnswer} data */
  function receive(data) {
    answer = data;
    answered = asked;
    answers += 1;
    Object.assign(wavebreak.constants.supplies, data.supplies);
    wavebreak.render();
  }

  /** @param {HistoryStep} history */
  function pause(history = "replace") {
    clearInterval(playing);
    playing = 0;
    update(() => {}, history);
  }

  function nextFrame() {
    const { state } = wavebreak;
    if (!state || state.page !== "explore" || !DAILY.includes(state.view.map)) return pause("keep");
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

  /** @type {(view: View, place: string) => unknown} */
  const choose = (view, place) => Object.assign(view, { place, area: "" });

  // The picker lists codes, and a link may give a name. A name that is unknown chooses nothing.
  /** @param {View} view */
  const placeCode = ({ place }) => (answer?.place.asked === place ? answer.place.code : place);

  /** @param {State} state */
  function placeOptions({ view }) {
    const code = placeCode(view);
    const nation = code && answer ? [{ value: NATION, label: `All of ${answer.nation}` }] : [];
    return [...nation, ...including(code ? [code] : [], answer?.placeOptions)];
  }

  /** @param {State} state */
  function toolInUse({ scenario }) {
    if (wavebreak.tiers.painting()) return wavebreak.tiers.instruction();
    const placing = `Placing first cases: a click adds ${wavebreak.constants.firstCases} to a region, or removes its cases.`;
    return wavebreak.seeding.active(scenario) ? placing : "";
  }

  // A link may name an area before its pack's list has arrived, or one that the list leaves out.
  /** @type {(chosen: string[], options?: ListOption[]) => ListOption[]} */
  function including(chosen, options = []) {
    const listed = new Set(options.map(({ value }) => value));
    const unlisted = [...new Set(chosen)].filter((value) => !listed.has(value));
    return [...options, ...unlisted.map((value) => ({ value, label: value }))];
  }

  /** @param {State} state */
  const showsTable = (state) => state.view.table && !toolInUse(state);
  /** @param {State} state */
  function question({ scenario, view }) {
    asked = scenario;
    return { scenario, view: wavebreak.pick(view, "regions", "curve", "ages", "log", "area", "place", "counts") };
  }

  wavebreak.channel("explore", "explore", question, receive);
  wavebreak.onClick("map", ({ location }) =>
    update((state) => {
      if (!answer) return;
      if (wavebreak.tiers.painting()) wavebreak.tiers.paint(state.scenario, answer.map, location);
      else if (wavebreak.seeding.active(state.scenario)) wavebreak.seeding.toggle(state.scenario, answer.map, location);
      else choose(state.view, same(regionsOfPlace(state.view, answer), [location]) ? "" : location);
    }),
  );
  wavebreak.addActions({
    showArea: (area) => update(({ view }) => Object.assign(view, { place: JSON.parse(area), area: "", regions: [] })),
    putToolDown() {
      wavebreak.tiers.stop();
      wavebreak.seeding.stop();
      wavebreak.render();
      byId("place").focus();
    },
    refitScale() {
      wavebreak.mapScale.refit();
      drawn = null;
      wavebreak.render();
      byId("measure").focus();
    },
  });
  wavebreak.edits.setCapacity = (area, beds) =>
    update(({ scenario, view }) => {
      const kind = wavebreak.constants.bedsOfCurve[view.curve];
      if (!kind) return;
      const own = ((scenario.capacity ??= {})[area] ??= {});
      if (beds === null) delete own[kind];
      else own[kind] = Math.max(0, Math.round(beds));
    });
  wavebreak.provide({ reporting: () => answer?.reporting, mapShown: () => answer?.map });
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
    "place.data": { get: placeOptions },
    "place.value": { get: ({ view }) => placeCode(view) || null, set: ({ view }, code) => choose(view, String(code ?? "").trim()) },
    "map-tool.hidden": { get: (state) => !toolInUse(state) },
    "map-tool-words.textContent": { get: toolInUse },
    "map-frame.hidden": { get: showsTable },
    "region-table.hidden": { get: (state) => !showsTable(state) },
    "player.hidden": { get: ({ view }) => !DAILY.includes(view.map) },
    "play.textContent": { get: () => (playing ? "Pause" : "Play") },
    "day.max": { get: ({ scenario }) => scenario.days - 1 },
    "day.value": { get: dayShown, set: ({ view }, day) => (view.day = dateOf(Number(day))), history: "replace" },
    "day-words.textContent": { get: (state) => shortDate(dateOf(dayShown(state))) },
  });
})();
