// Pinned scenarios, and the Compare page's view of them.
"use strict";

(() => {
  const { update, inView } = wavebreak;
  const SLOTS = [0, 1, 2, 3, 4, 5];
  const STUDY = [
    ...["distancing", "pre-planned", "national-trigger"],
    ...["regional-trigger", "regional-trigger-shielding", "protect-lives"],
  ];

  function uniqueName(others, name) {
    let unique = name.slice(0, 60);
    for (let copy = 2; others.some((pin) => pin.name === unique); copy++) unique = `${name.slice(0, 58)} ${copy}`;
    return unique;
  }

  function addPin(state, scenario, name) {
    const colour = SLOTS.find((slot) => state.pins.every((pin) => pin.colour !== slot));
    if (colour === undefined) return wavebreak.say("Six are pinned already. Remove one on the Compare page.");
    const unique = uniqueName(state.pins, name);
    state.pins.push({ name: unique, colour, scenario: structuredClone(scenario) });
    if (state.page !== "compare") wavebreak.say(`Pinned as “${unique}”. See it on the Compare page.`);
  }

  function addPreset(state, preset) {
    addPin(state, wavebreak.applyPreset(structuredClone(state.scenario), preset), wavebreak.constants.presetTitles[preset]);
  }

  // Two different pins, as near as may be to those that the view asks for.
  function pairOf({ view, pins }) {
    const second = Math.max(0, Math.min(view.second, pins.length - 1));
    const first = view.first < pins.length && view.first !== second ? view.first : Number(second === 0);
    return { first: pins.length > 1 ? first : 0, second };
  }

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

  const pinRow = (slot) => ({
    [`pin-${slot}.hidden`]: { get: ({ pins }) => !pins[slot] },
    [`pin-${slot}-colour.style`]: {
      get: ({ pins }) => ({ background: wavebreak.constants.colours[pins[slot]?.colour ?? 0] }),
    },
    [`pin-${slot}-name.value`]: {
      get: ({ pins }) => pins[slot]?.name ?? "",
      set: ({ pins }, name) => pins[slot] && name.trim() && (pins[slot].name = uniqueName(pins.toSpliced(slot, 1), name.trim())),
    },
  });

  function receive(data) {
    if (data) wavebreak.draw("difference-map", wavebreak.mapFigure(data.map, data.layer));
  }

  function comparison(state) {
    const { curve, log, harm } = state.view;
    return state.pins.length ? { pins: state.pins, view: { curve, log, harm, ...pairOf(state) } } : null;
  }
  const sensitivity = (state) =>
    state.pins.length ? { pin: state.pins[pairOf(state).second], view: { harm: state.view.harm } } : null;

  wavebreak.channel("compare", "comparison", comparison, receive);
  wavebreak.channel("compare", "sensitivity", sensitivity);
  wavebreak.bind("compare", {
    "no-pins.hidden": { get: ({ pins }) => pins.length > 0 },
    "pinned.hidden": { get: ({ pins }) => !pins.length },
    "pair.hidden": { get: ({ pins }) => pins.length < 2 },
    "adding.hidden": { get: ({ pins }) => pins.length === SLOTS.length },
    "add-preset.value": { get: () => null, set: addPreset },
    "compare-curve.value": inView("curve"),
    "compare-log.checked": inView("log"),
    "compare-harm.value": inView("harm"),
    ...pairChoice("first", "second"),
    ...pairChoice("second", "first"),
    ...Object.assign({}, ...SLOTS.map(pinRow)),
  });
  Object.assign(wavebreak.actions, {
    pin: () =>
      update((state) => {
        const title = wavebreak.constants.presetTitles[wavebreak.presetOf(state.scenario)];
        addPin(state, state.scenario, title ?? "Your policy");
      }),
    pinStudy: () => update((state) => STUDY.forEach((preset) => addPreset(state, preset))),
    removePin: (slot) => update(({ pins }) => pins.splice(slot, 1)),
    openPin: (slot) =>
      update((state) => Object.assign(state, { page: "explore", scenario: structuredClone(state.pins[slot].scenario) })),
  });
})();
