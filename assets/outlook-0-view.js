// The Outlook page's view: its question, the map, the watch list and the place on show.
"use strict";

(() => {
  const { byId, element, update } = wavebreak;
  const FIRST_WATCHED = 15;
  /** @type {Map<string, string>} */
  const shown = new Map();
  let revision = 0;
  let showsAll = false;
  let lastPage = "";

  /**
   * Whether that part of the page has yet to show this value. Rebuilding it would lose the focus.
   * @type {(part: string, value: unknown) => boolean}
   */
  function isNew(part, value) {
    const before = shown.get(part);
    return shown.set(part, JSON.stringify(value ?? null)).get(part) !== before;
  }

  /** @type {Wavebreak["outlook"]} */
  const outlook = (wavebreak.outlook = {
    answer: null,
    own: null,
    question: ({ scenario, view }) => ({
      pack: scenario.pack,
      view: wavebreak.pick(view, "upload", "disease", "figures", "counted", "as_of", "own_areas", "place"),
    }),
    reread() {
      revision += 1;
      wavebreak.render();
    },
    fill(id, options, value, choose) {
      const list = /** @type {HTMLSelectElement} */ (byId(id));
      if (isNew(id, options)) list.replaceChildren(...options.map(([each, label]) => new Option(label, each)));
      if (list.value !== value) list.value = value;
      list.onchange = () => update((state) => choose(state, list.value));
    },
    press(id, value) {
      for (const button of byId(id).querySelectorAll("button")) button.ariaPressed = String(button.value === value);
    },
  });

  /** @type {(view: View, found?: OutlookFound) => void} */
  function showMap({ shade, place }, found) {
    outlook.press("outlook-shades", shade);
    const layer = found?.layers?.[shade];
    if (!isNew("map", [layer, found?.map?.urls, place]) || !layer || !found?.map) return;
    byId("outlook-map-title").textContent = `${layer.finding}.`;
    byId("outlook-map-unit").textContent = layer.unit;
    wavebreak.draw("outlook-map", wavebreak.mapFigure(found.map, layer, [place]));
  }

  /** @type {(place: string, watched: OutlookFound["watched"]) => void} */
  function showWatchList(place, watched) {
    const listed = showsAll ? watched : watched.slice(0, FIRST_WATCHED);
    /** @param {OutlookFound["watched"][number]} area */
    function item({ code, name, r, brief, reason }) {
      const parts = [element("b", {}, name), element("i", {}, r), element("span", {}, brief)];
      const button = element("button", { value: JSON.stringify(code), title: reason }, ...parts);
      button.dataset.action = "showPlace";
      return element("li", {}, button);
    }
    if (isNew("watched", listed)) byId("watch-list").replaceChildren(...listed.map(item));
    outlook.press("watch-list", JSON.stringify(place));
    byId("watch-note").textContent = watched.length
      ? "Ranked by level, growth and pressure on beds."
      : "No area stands out for its growth, its level or its beds.";
    const more = showsAll ? `Show the first ${FIRST_WATCHED}` : `Show all ${watched.length}`;
    Object.assign(byId("watch-more"), { textContent: more, hidden: watched.length <= FIRST_WATCHED });
  }

  /** @param {State} state */
  function show({ page, view }) {
    // A file can be shared, corrected or deleted on another page, so its counts are asked for afresh.
    if (lastPage !== page && lastPage === "outlook") ["outlook", "outlook-own"].forEach(wavebreak.refresh);
    if (lastPage !== page && lastPage === "explore" && view.counts.length) wavebreak.refresh("explore");
    lastPage = page;
    if (page !== "outlook") return;
    const found = outlook.answer?.found;
    const { areas = [], cautions = [], whole = "" } = found ?? {};
    const place = areas.some(([code]) => code === view.place) ? view.place : "";
    outlook.fill("outlook-place", [["", whole], ...areas], place, (state, code) => (state.view.place = code));
    Object.assign(byId("outlook-whole"), { textContent: `Back to ${whole.replace(/^The /, "the ")}`, hidden: !place });
    showMap({ ...view, place }, found);
    showWatchList(place, found?.watched ?? []);
    if (isNew("cautions", cautions)) byId("outlook-cautions").replaceChildren(...cautions.map((text) => element("li", {}, text)));
    byId("outlook-cautions-title").textContent = cautions.length === 1 ? "One thing to bear in mind" : `${cautions.length} things to bear in mind`;
  }

  /** @param {OutlookAnswer} answer */
  function receive(answer) {
    outlook.answer = answer;
    wavebreak.render();
  }

  /** @param {string} code */
  const showPlace = (code) => update(({ view }) => (view.place = code));
  /** @type {(has: (found: OutlookFound) => unknown) => Binding<boolean>} */
  const unless = (has) => ({ get: () => !(outlook.answer?.found && has(outlook.answer.found)) });

  wavebreak.channel("outlook", "outlook", (state) => ({ ...outlook.question(state), revision }), receive);
  wavebreak.listeners.push(show);
  wavebreak.onClick("outlook-map", ({ location }) =>
    outlook.answer?.found?.areas.some(([code]) => code === location) ? showPlace(location) : wavebreak.say("The file has no counts for that area."),
  );
  wavebreak.bind("outlook", {
    "outlook-found.hidden": unless(() => true),
    "outlook-example.hidden": unless(() => !outlook.answer?.file),
    "outlook-map-card.hidden": unless(({ areas, map }) => areas.length > 1 || map),
    "outlook-shades.hidden": unless(({ map }) => map),
    "outlook-map-frame.hidden": unless(({ map }) => map),
    "outlook-table.hidden": unless(({ map }) => !map),
    "outlook-watch.hidden": unless(({ areas }) => areas.length > 1),
    "outlook-places.hidden": unless(({ areas }) => areas.length),
    "outlook-caution-card.hidden": unless(({ cautions }) => cautions.length),
    "outlook-download.hidden": unless(({ hasForecast }) => hasForecast),
    "r-chart-frame.hidden": unless(({ charts }) => charts.includes("r-chart")),
    "beds-chart-frame.hidden": unless(({ charts }) => charts.includes("beds-chart")),
  });
  wavebreak.addActions({
    showPlace(value) {
      showPlace(JSON.parse(value));
      byId("forecast-title").scrollIntoView({ block: "nearest" }); // On a phone it is further down.
    },
    shadeMap: (shade) => update(({ view }) => (view.shade = shade)),
    showAllWatched() {
      showsAll = !showsAll;
      wavebreak.render();
    },
    async downloadForecast() {
      try {
        const file = await wavebreak.send("POST", "channels/outlook-forecast", JSON.stringify(outlook.question(wavebreak.current())));
        await wavebreak.save(file, `wavebreak-${wavebreak.current().view.upload ? "" : "simulated-"}forecast.csv`);
      } catch (error) {
        wavebreak.say(`The file could not be made. ${wavebreak.messageOf(error)}`, 15);
      }
    },
  });
})();
