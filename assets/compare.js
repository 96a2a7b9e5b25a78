// Pinned scenarios, and the Compare page's view of them.
"use strict";

/**
 * @typedef {object} Compared
 * @property {string[]} steps
 * @property {{name: string, scenario: Scenario} | null} nothing Doing nothing, if it is not pinned
 * @property {boolean} isUntested Whether the ranking rests on chance alone
 * @property {ListOption[]} places
 * @property {ListOption | null} place
 * @property {{regions: string[], outline: Outline | null}} outlined
 * @property {{map: RegionMap, layer: Layer} | null} difference
 */

(() => {
  const { update, inView } = wavebreak;
  const slots = () => [...Array(wavebreak.constants.mostPins).keys()];
  // The pins that this tab has named, and so may name again. Any other name may have been typed.
  /** @type {Set<string>} */
  const untyped = new Set();
  const keyOf = (/** @type {Pin} */ { colour, name }) => `${colour} ${name}`;
  /** @type {Compared | undefined} */
  let answered;

  /** @type {(others: Pin[], name: string) => string} */
  function uniqueName(others, name) {
    // By characters, as the server counts them: half of an emoji would make the link unreadable.
    const ending = (/** @type {string} */ end) => [...name].slice(0, wavebreak.constants.longestName - end.length).join("") + end;
    let unique = ending("");
    for (let copy = 2; others.some((pin) => pin.name === unique); copy++) unique = ending(` ${copy}`);
    return unique;
  }

  /** @type {(state: State, scenario: Scenario, given?: string) => void} */
  function addPin(state, scenario, given) {
    const twin = state.pins.find((pin) => wavebreak.same(pin.scenario, scenario));
    if (twin) return sayPinnedAlready(twin);
    const colour = slots().find((slot) => state.pins.every((pin) => pin.colour !== slot));
    if (colour === undefined || isFull(state)) return wavebreak.say(`${state.pins.length} are pinned already. Remove one on the Compare page.`);
    // This name stands only until the server has worked out what differs.
    const names = [given ?? wavebreak.nameOf(scenario), ...[..."ABCDEF"].map((letter) => `Option ${letter}`)];
    const name = names.find((each) => state.pins.every((pin) => pin.name !== each)) ?? "";
    const pin = { name, colour, scenario: structuredClone(scenario) };
    state.pins.push(pin);
    if (!given) untyped.add(keyOf(pin));
    if (state.page !== "compare") wavebreak.say("Pinned. See it on the Compare page.");
    queueMicrotask(() => namePins(pin));
  }

  /** @param {Pin} pin */
  const sayPinnedAlready = ({ name }) => wavebreak.say(`That is already pinned, as “${name}”.`);

  /** @param {Pin} newest */
  async function namePins(newest) {
    const { pins } = wavebreak.current();
    const at = pins.findIndex((pin) => wavebreak.same(pin, newest));
    const free = [...pins.keys()].filter((slot) => untyped.has(keyOf(pins[slot])));
    if (at !== pins.length - 1) return; // A later pin asks for all of them.
    /** @type {{names: string[], repeats: (number | null)[]} | null} */
    const found = await wavebreak
      .send("POST", "channels/pin-names", JSON.stringify({ pins, free }))
      .then((response) => response.json())
      .catch(() => null); // The first names will do, and the page reports a server that is down.
    if (!found || !wavebreak.state) return;
    if (!wavebreak.same(wavebreak.state.pins, pins)) {
      const last = wavebreak.state.pins.at(-1);
      return void (last && namePins(last));
    }
    const twin = untyped.has(keyOf(newest)) ? found.repeats[at] : null;
    update((state) => {
      if (twin !== null) return state.pins.pop();
      for (const slot of free) untyped.add(keyOf(Object.assign(state.pins[slot], { name: found.names[slot] })));
    }, "replace");
    if (twin !== null) sayPinnedAlready(pins[twin]);
    else if (wavebreak.state.page !== "compare") wavebreak.say(`Pinned as “${found.names[at]}”. See it on the Compare page.`);
  }

  /** @type {(pins: Pin[], slot: number, name: string) => void} */
  function rename(pins, slot, name) {
    if (!pins[slot] || !name.trim()) return;
    pins[slot].name = uniqueName(pins.toSpliced(slot, 1), name.trim());
    untyped.delete(keyOf(pins[slot]));
  }

  /** @param {State} state */
  const isFull = ({ pins }) => pins.length >= wavebreak.constants.mostPins;
  /** @type {(state: State, preset: string | null) => unknown} */
  const addPreset = (state, preset) => preset && addPin(state, wavebreak.applyPreset(structuredClone(state.scenario), preset));

  // Two different pins, as near as may be to those that the view asks for.
  /** @param {State} state */
  function pairOf({ view, pins }) {
    const second = Math.max(0, Math.min(view.second, pins.length - 1));
    const first = view.first < pins.length && view.first !== second ? view.first : Number(second === 0);
    return { first: pins.length > 1 ? first : 0, second };
  }

  /** @type {(side: "first" | "second", other: "first" | "second") => Bindings} */
  function pairChoice(side, other) {
    return {
      [`${side}-pin.data`]: { get: ({ pins }) => pins.map(({ name }, slot) => ({ value: String(slot), label: name })) },
      [`${side}-pin.value`]: {
        get: (state) => (state.pins.length ? String(pairOf(state)[side]) : null),
        set(state, slot) {
          if (slot === null) return;
          const pair = pairOf(state);
          state.view[other] = pair[other] === Number(slot) ? pair[side] : pair[other];
          state.view[side] = Number(slot);
        },
      },
    };
  }

  /** @type {(slot: number) => Bindings} */
  const pinRow = (slot) => ({
    [`pin-${slot}.hidden`]: { get: ({ pins }) => !pins[slot] },
    [`pin-${slot}-colour.style`]: {
      get: ({ pins }) => ({ background: wavebreak.constants.colours[pins[slot]?.colour ?? 0] }),
    },
    [`pin-${slot}-name.value`]: wavebreak.onState(
      ({ pins }) => pins[slot]?.name ?? "",
      ({ pins }, name) => rename(pins, slot, name),
    ),
  });

  /** @param {Compared} data */
  function receive(data) {
    answered = data;
    wavebreak.byId("choice-steps").replaceChildren(...data.steps.map((step) => wavebreak.element("li", {}, step)));
    const { difference, outlined } = data;
    if (difference) wavebreak.draw("difference-map", wavebreak.mapFigure(difference.map, difference.layer, outlined.regions, outlined.outline));
    queueMicrotask(wavebreak.render);
  }

  // A link may name its place in another way than the list does.
  function places() {
    const [listed, place] = [answered?.places ?? [], answered?.place];
    return place && !listed.some(({ value }) => value === place.value) ? [place, ...listed] : listed;
  }

  /** @param {State} state */
  function placeShown({ view }) {
    const isListed = places().some(({ value }) => value === view.place);
    return isListed ? view.place : (view.place && answered?.place?.value) || null;
  }

  /** @param {Pin} pin */
  function addRanges({ scenario }) {
    scenario.ranges = { ...wavebreak.defaultRanges(scenario), ...scenario.ranges };
  }

  // The map shows a cost if the view's map does, and otherwise the outcome that is compared.
  /** @param {State} state */
  const mapped = ({ view }) => (wavebreak.constants.mappedCosts.includes(view.map) ? view.map : "deaths");

  /** @param {State} state */
  function comparison(state) {
    const { curve, log, harm, place } = state.view;
    return state.pins.length ? { pins: state.pins, view: { curve, log, harm, place, map: mapped(state), ...pairOf(state) } } : null;
  }

  /** @param {State} state */
  function sensitivity(state) {
    const { pins, view } = state;
    const { first, second } = pairOf(state);
    return pins.length ? { pin: pins[second], against: first === second ? null : pins[first], view: { harm: view.harm } } : null;
  }

  wavebreak.provide({ uniqueName });
  wavebreak.channel("compare", "comparison", comparison, receive);
  wavebreak.channel("compare", "sensitivity", sensitivity);
  wavebreak.bind("compare", {
    "no-pins.hidden": { get: ({ pins }) => pins.length > 0 },
    "pinned.hidden": { get: ({ pins }) => !pins.length },
    "pair.hidden": { get: ({ pins }) => pins.length < 2 },
    "add-nothing.hidden": { get: ({ pins }) => !pins.length || !answered?.nothing },
    "add-nothing.textContent": { get: () => `Add ${answered?.nothing?.name.replace(/^./, (first) => first.toLowerCase()) ?? "doing nothing"}` },
    "add-ranges.hidden": { get: ({ pins }) => pins.length < 2 || !answered?.isUntested },
    "compare-place.data": { get: places },
    "compare-place.value": wavebreak.onState(placeShown, ({ view }, place) => (view.place = place ?? "")),
    "nation.hidden": { get: ({ view }) => !view.place || !answered?.place },
    "adding.hidden": { get: isFull },
    "add-preset.data": { get: ({ scenario }) => wavebreak.presetOptions(scenario) },
    "add-preset.value": { get: () => null, set: addPreset },
    "compare-curve.value": inView("curve"),
    "compare-log.checked": inView("log"),
    "compare-harm.value": inView("harm"),
    "compare-map.value": { ...inView("map"), get: mapped },
    ...pairChoice("first", "second"),
    ...pairChoice("second", "first"),
  });
  wavebreak.onStart.push(() => slots().forEach((slot) => wavebreak.bind("compare", pinRow(slot))));
  wavebreak.addActions({
    pin: () => update((state) => addPin(state, state.scenario)),
    pinNothing: () => update((state) => answered?.nothing && addPin(state, answered.nothing.scenario, answered.nothing.name)),
    addRanges: () => update(({ pins }) => pins.forEach(addRanges)),
    pinStudy: () => update((state) => wavebreak.constants.studyPins.forEach((preset) => addPreset(state, preset))),
    removePin: (slot) => update(({ pins }) => pins.splice(Number(slot), 1)),
    openPin: (slot) =>
      update((state) => Object.assign(state, { page: "explore", scenario: structuredClone(state.pins[Number(slot)].scenario) })),
  });
})();
