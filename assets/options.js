// Policies side by side, on Trade-offs and Optimise, and the click that takes them to Compare.
"use strict";

(() => {
  const { element, same } = wavebreak;
  /** @type {WeakMap<HTMLElement, Options>} */
  const shown = new WeakMap();

  /** @param {OptionCell} cell */
  const parts = ([figure, detail]) => [element("b", {}, figure), " ", element("small", {}, detail)];

  /** @type {(row: OptionRow, header: OptionCell[]) => HTMLElement} */
  function rowOf({ mark, name, tag, words, cells, step, policy, leads }, header) {
    const title = element("b", {}, name);
    if (mark) title.prepend(element("span", { className: policy ? "mark" : "mark own" }, mark), " ");
    const about = element("th", { scope: "row" }, title, " ", tag ? element("span", { className: "tag" }, tag) : "", element("small", {}, words));
    if (policy) {
      const open = element("button", { className: "link", value: JSON.stringify(policy), ariaLabel: `Open in Explore: ${name}` }, "Open in Explore");
      open.dataset.action = "openPolicy";
      about.lastElementChild?.append(" ", open);
    }
    const figures = cells.map((cell, at) => {
      const made = element("td", { className: cell[2] ? "grave" : "" }, ...parts(cell));
      made.dataset.title = `${header[at][0]} ${header[at][1]}`; // For a phone, which has no columns
      return made;
    });
    const gain = step ? element("tr", { className: "step" }, element("td", { colSpan: cells.length + 1 }, step)) : "";
    return element("tbody", { className: leads ? "leads" : "" }, element("tr", {}, about, ...figures), gain);
  }

  wavebreak.showOptions = (id, options) => {
    const holder = wavebreak.byId(id);
    if (same(shown.get(holder), options)) return; // Or a poll would take the focus away.
    shown.set(holder, options);
    const titles = options.header.map((cell) => element("th", { scope: "col" }, ...parts(cell)));
    const head = element("thead", {}, element("tr", {}, element("th", { scope: "col" }, ...parts(["Policy", "Simulated for a year longer than on Explore", false])), ...titles));
    holder.replaceChildren(element("table", {}, head, ...options.rows.map((row) => rowOf(row, options.header))));
  };

  /** @param {Scenario} scenario */
  const whole = (scenario) => ({ ...scenario, trigger: scenario.trigger ?? null });

  // The options come first, so that the user's plan is the yardstick. Other pins stay while there is room.
  /** @type {(state: State, options: Options) => {pins: Pin[], dropped: number}} */
  function pinsWith({ scenario, pins }, options) {
    const added = options.pins.map(({ name, policy }) => {
      const made = structuredClone({ ...scenario, ...policy });
      return { name: pins.find((pin) => same(whole(pin.scenario), whole(made)))?.name ?? name, scenario: made };
    });
    const others = pins.filter((pin) => !added.some((each) => same(whole(each.scenario), whole(pin.scenario))));
    const kept = others.slice(0, wavebreak.constants.mostPins - added.length);
    const free = [...Array(wavebreak.constants.mostPins).keys()].filter((colour) => kept.every((pin) => pin.colour !== colour));
    const fresh = added.map((pin, at) => ({ ...pin, name: wavebreak.uniqueName(kept, pin.name), colour: free[at] }));
    return { pins: [...fresh, ...kept], dropped: others.length - kept.length };
  }

  wavebreak.compareLabel = (state, options, words) => {
    const dropped = options ? pinsWith(state, options).dropped : 0;
    return dropped ? `${words} (replaces ${dropped} of your pins)` : words;
  };

  wavebreak.compareOptions = (options) => {
    if (!options) return;
    const { pins, dropped } = pinsWith(wavebreak.current(), options);
    wavebreak.update((state) => {
      Object.assign(state, { page: "compare", pins });
      Object.assign(state.view, { first: 0, second: 1 });
    });
    const lost = dropped ? ` To make room, ${dropped} of your pins went: Undo restores them.` : "";
    wavebreak.say(`Compare stops a year sooner than the table that you left, so totals can be smaller.${lost}`, 10);
  };
})();
