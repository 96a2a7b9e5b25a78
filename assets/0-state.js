// The page's one state ({page, scenario, view, pins}), and the address that always holds it.
"use strict";

(() => {
  const { same, byId } = wavebreak;
  /** @type {Map<string, Binding<Shown> & {page: string, shown?: Shown}>} */
  const bindings = new Map();
  /** @type {Set<string>} */
  const wanted = new Set();
  let toastTimer = 0;
  let isUndoOffered = false;
  const UNDO_OFFER_SECONDS = 15;
  /** @type {(id: string, props: object) => void} */
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  // The format that service/presentation/links.py reads.
  /** @param {Json} value */
  function token(value) {
    const bytes = new TextEncoder().encode(JSON.stringify(value));
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  }

  /** @type {(defaults: Record<string, Json>, values: Record<string, Json>) => [string, Json][]} */
  function changedFrom(defaults, values) {
    return Object.entries(values).filter(([name, value]) => !same(value, defaults[name]));
  }

  /** @param {State} state */
  function addressOf({ page, scenario, view, pins }) {
    const { defaults, linkVersion } = wavebreak.constants;
    const compact = (/** @type {Scenario} */ whole) => Object.fromEntries(changedFrom(defaults.scenario, whole));
    const pinned = pins.map((pin) => ({ ...pin, scenario: compact(pin.scenario) }));
    const parts = [
      ["v", linkVersion],
      ...(pins.length ? [["pins", token(pinned)]] : []),
      ["s", token(compact(scenario))],
      ...changedFrom(defaults.view, view),
    ];
    const written = parts.map(([name, value]) => `${name}=${[value].flat().map((each) => encodeURIComponent(String(each)))}`);
    return new URL(`${page === wavebreak.constants.home ? "./" : page}#${written.join("&")}`, location.href).href;
  }

  function pageInAddress() {
    const [name] = (location.pathname.split("/").pop() ?? "").split("%"); // A link's # may have become %23.
    return Object.hasOwn(wavebreak.constants.pages, name) ? name : wavebreak.constants.home;
  }

  /** @param {string | null} current */
  function showPage(current) {
    for (const name of Object.keys(wavebreak.constants.pages)) {
      byId(`page-${name}`).hidden = name !== current;
      byId(`to-${name}`).ariaCurrent = name === current ? "page" : null;
    }
    document.body.dataset.page = current ?? "";
    byId("bad-link").hidden = current !== null;
  }

  function render() {
    const { state } = wavebreak;
    if (!state) return;
    showPage(state.page);
    document.title = `${wavebreak.constants.pages[state.page]} · Wavebreak`;
    if (!byId(`page-${state.page}`).firstChild) return fetchPage(state.page);
    // Listeners go first, so that the server is at work while the controls redraw.
    for (const listener of wavebreak.listeners) listener(state);
    showBindings(state);
  }

  /** @param {string} page */
  function fetchPage(page) {
    if (wanted.has(page)) return;
    wanted.add(page);
    new MutationObserver(render).observe(byId(`page-${page}`), { childList: true });
    if (page !== wavebreak.constants.home) setProps(`${page}-wanted`, { data: Date.now() });
  }

  /** @param {State} state */
  function showBindings(state) {
    /** @type {Record<string, Record<string, Shown>>} */
    const changes = {};
    for (const [key, binding] of bindings) {
      if (binding.page !== state.page) continue;
      const value = binding.get(state);
      if ("shown" in binding && same(value, binding.shown)) continue;
      binding.shown = value;
      const [id, prop] = key.split(".");
      // Plain text and visibility need no round through React.
      if (prop === "textContent" || prop === "hidden") Object.assign(byId(id), { [prop]: value });
      else (changes[id] ??= {})[prop] = value;
    }
    // All of a control's changes go together: a list drops any value that is not among its options.
    for (const [id, props] of Object.entries(changes)) setProps(id, props);
  }

  /** @type {Wavebreak["update"]} */
  function update(change, history = "push") {
    if (!wavebreak.state) return;
    const next = structuredClone(wavebreak.state);
    const edited = next.scenario;
    change(next);
    const notice = wavebreak.keepDisplaced(wavebreak.state, next, next.scenario !== edited);
    adopt(next, history);
    if (notice) offerUndo(notice);
  }

  /** @type {(state: State, history: HistoryStep) => void} */
  function adopt(state, history) {
    wavebreak.state = state;
    const amends = wavebreak.recordStep(state);
    const address = addressOf(state);
    if (history === "push" && !amends && address !== location.href) window.history.pushState(state, "", address);
    else if (history !== "keep") window.history.replaceState(state, "", address);
    render();
  }

  function openAddress() {
    if (location.hash.length <= 1 && !location.search && !location.pathname.split("/").pop()?.includes("%")) {
      return adopt(wavebreak.arrive({ page: pageInAddress(), ...structuredClone(wavebreak.constants.opening) }, false), "replace");
    }
    setProps("address", { data: { address: location.href, at: Date.now() } });
  }

  /** @type {Wavebreak["refuseLink"]} */
  function refuseLink(problem) {
    wavebreak.state = null;
    byId("link-problem").textContent = problem;
    showPage(null);
  }

  /** @type {Wavebreak["say"]} */
  function say(message, seconds = 4) {
    const toast = byId("toast");
    toast.textContent = message;
    isUndoOffered = false;
    clearTimeout(toastTimer);
    if (seconds < Infinity) toastTimer = setTimeout(() => (toast.textContent = ""), seconds * 1000);
  }

  /** @param {string} message */
  function offerUndo(message) {
    wavebreak.say(message, UNDO_OFFER_SECONDS);
    const button = wavebreak.element("button", { className: "link" }, "Undo");
    button.dataset.action = "undo";
    byId("toast").append(button);
    isUndoOffered = true;
  }

  wavebreak.provide({
    sayToo: (message, seconds) => (isUndoOffered ? byId("toast").lastChild?.before(` ${message}`) : say(message, seconds)),
    withdrawUndo: () => isUndoOffered && wavebreak.say(""),
    update,
    render,
    refuseLink,
    current() {
      if (!wavebreak.state) throw new Error("No scenario is open.");
      return wavebreak.state;
    },
    pageFailed(page) {
      wanted.delete(page);
      say("The server cannot be reached. Choose the page again to retry.", 15);
    },
    say,
    address: () => addressOf(wavebreak.current()),
    onState: (get, set) => ({ get, set }),
    inView: (name) => ({ get: ({ view }) => view[name], set: ({ view }, value) => (view[name] = value) }),
    // An empty box means none, or else keeps the value that it had.
    numberInView: (name, optional = false) => ({
      get: ({ view }) => view[name] ?? "",
      set({ view }, value) {
        const number = wavebreak.typedNumber(value);
        if (number !== null) view[name] = Math.round(number);
        else if (optional) Object.assign(view, { [name]: null });
      },
    }),
    openScenario(scenario) {
      const { opening } = wavebreak.constants;
      adopt({ ...opening, pins: wavebreak.state?.pins ?? [], page: wavebreak.constants.home, scenario }, "push");
    },
    bind(page, controls) {
      for (const [key, binding] of Object.entries(controls)) bindings.set(key, { page, ...binding });
    },
  });

  /** @type {Callbacks} */
  const callbacks = {
    start(constants) {
      wavebreak.constants = constants;
      for (const prepare of wavebreak.onStart) prepare(constants);
      document.body.classList.toggle("no-uploads", constants.uploadsOff);
      window.addEventListener("popstate", ({ state }) => (state ? adopt(state, "keep") : openAddress()));
      openAddress();
    },
    opened({ address, problem, scenario, view, pins, supplies }) {
      if (address !== location.href) return;
      Object.assign(wavebreak.constants.supplies, supplies);
      // After a reload, settings that cannot be run are still the user's to put right.
      const own = window.history.state;
      if (problem && own?.scenario && addressOf(own) === location.href) adopt(own, "keep");
      else if (problem) refuseLink(problem);
      else adopt(wavebreak.arrive({ page: pageInAddress(), scenario, view, pins, kept: own?.kept }, true), "replace");
    },
    changed() {
      for (const { prop_id: key, value } of window.dash_clientside.callback_context.triggered) {
        const binding = bindings.get(key);
        // Dash also reports the values that `render` sets, and those that a control starts with.
        if (!binding || !("shown" in binding) || same(value, binding.shown)) continue;
        binding.shown = value;
        update((state) => binding.set?.(state, value), binding.history);
      }
    },
  };
  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { wavebreak: callbacks });

  /** @param {string} text */
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      // There is no clipboard interface over plain HTTP, as on an office network.
      const box = Object.assign(document.createElement("textarea"), { value: text });
      document.body.append(box);
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      return copied;
    }
  }

  const startAfresh = () => adopt({ page: wavebreak.constants.home, ...wavebreak.constants.opening }, "push");

  wavebreak.addActions({
    go: (page) => (wavebreak.state ? update((state) => wavebreak.arrive(Object.assign(state, { page }), false)) : startAfresh()),
    startAfresh,
    showLimits: () => setProps("limits", { opened: true }),
    async copyLink(_value, button) {
      const copied = await copy(wavebreak.state ? addressOf(wavebreak.state) : location.href);
      if (!button) return;
      button.textContent = copied ? "Copied" : "Copy it from the address bar";
      if (wavebreak.isLocal) say("Wavebreak is running on this computer, so a colleague needs it running on theirs to open the link.", 8);
      setTimeout(() => (button.textContent = "Copy link"), 2000);
    },
  });

  document.addEventListener("click", ({ target }) => {
    const button = target instanceof Element && target.closest("button");
    if (button && button.dataset.action) wavebreak.actions[button.dataset.action](button.value, button);
  });
})();
