// The page's one state ({page, scenario, view}), and the address that always holds it.
// Dash loads assets in name order, and the other scripts build on this one.
"use strict";

const wavebreak = (window.wavebreak = { state: null, constants: null, actions: {}, listeners: [] });
window.dash_clientside = window.dash_clientside || {};
const callbacks = (window.dash_clientside.wavebreak = {});

(() => {
  const HOME = "explore";
  const bindings = new Map();
  const mounted = new Set();
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const sortedKeys = (_key, value) =>
    value && value.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  const same = (a, b) => JSON.stringify(a ?? null, sortedKeys) === JSON.stringify(b ?? null, sortedKeys);

  // The format that service/links.py reads.
  function token(value) {
    const bytes = new TextEncoder().encode(JSON.stringify(value));
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  }

  function changedFrom(defaults, values) {
    return Object.entries(values).filter(([name, value]) => !same(value, defaults[name]));
  }

  function addressOf({ page, scenario, view }) {
    const { defaults, linkVersion } = wavebreak.constants;
    const parts = [
      ["v", linkVersion],
      ["s", token(Object.fromEntries(changedFrom(defaults.scenario, scenario)))],
      ...changedFrom(defaults.view, view),
    ];
    const written = parts.map(([name, value]) => `${name}=${[value].flat().map(encodeURIComponent)}`);
    return new URL(`${page === HOME ? "./" : page}#${written.join("&")}`, location).href;
  }

  function pageInAddress() {
    const name = location.pathname.split("/").pop();
    return Object.hasOwn(wavebreak.constants.pages, name) ? name : HOME;
  }

  function showPage(current) {
    for (const name of Object.keys(wavebreak.constants.pages)) {
      document.getElementById(`page-${name}`).hidden = name !== current;
      document.getElementById(`to-${name}`).ariaCurrent = name === current ? "page" : null;
    }
    document.getElementById("bad-link").hidden = current !== null;
  }

  function render() {
    const { state } = wavebreak;
    if (!state) return;
    showPage(state.page);
    document.title = `${wavebreak.constants.pages[state.page]} · Wavebreak`;
    if (!mounted.has(state.page)) {
      if (state.page !== HOME) setProps(`${state.page}-wanted`, { data: Date.now() });
      return;
    }
    // Listeners go first, so that the server is at work while the controls redraw.
    for (const listener of wavebreak.listeners) listener(state);
    showBindings(state);
  }

  function showBindings(state) {
    const changes = {};
    for (const [key, binding] of bindings) {
      if (binding.page !== state.page || !binding.get) continue;
      const value = binding.get(state);
      if ("shown" in binding && same(value, binding.shown)) continue;
      binding.shown = value;
      const [id, prop] = key.split(".");
      // Plain text and visibility need no round through React.
      if (prop === "textContent" || prop === "hidden") document.getElementById(id)[prop] = value;
      else (changes[id] ??= {})[prop] = value;
    }
    // All of a control's changes go together: a list drops any value that is not among its options.
    for (const [id, props] of Object.entries(changes)) setProps(id, props);
  }

  // `history` is "push" for a step that Back undoes, "replace", or "keep".
  function update(change, history = "push") {
    if (!wavebreak.state) return;
    const next = structuredClone(wavebreak.state);
    change(next);
    adopt(next, history);
  }

  function adopt(state, history) {
    wavebreak.state = state;
    const address = addressOf(state);
    if (history === "push" && address !== location.href) window.history.pushState(state, "", address);
    else if (history !== "keep") window.history.replaceState(state, "", address);
    render();
  }

  function openAddress() {
    if (location.hash.length <= 1) {
      return adopt({ page: pageInAddress(), ...wavebreak.constants.opening }, "replace");
    }
    setProps("address", { data: { fragment: location.hash, at: Date.now() } });
  }

  function refuseLink(problem) {
    wavebreak.state = null;
    document.getElementById("link-problem").textContent = problem;
    showPage(null);
  }

  Object.assign(wavebreak, {
    same,
    update,
    render,
    setProps,
    refuseLink,
    // `controls` maps "id.property" to {get(state), set(state, value), history}.
    bind(page, controls) {
      for (const [key, binding] of Object.entries(controls)) bindings.set(key, { page, ...binding });
    },
  });

  Object.assign(callbacks, {
    start(constants) {
      wavebreak.constants = constants;
      window.addEventListener("popstate", ({ state }) => (state ? adopt(state, "keep") : openAddress()));
      openAddress();
    },
    opened({ fragment, problem, scenario, view }) {
      if (fragment !== location.hash) return;
      if (problem) refuseLink(problem);
      else adopt({ page: pageInAddress(), scenario, view }, "replace");
    },
    mounted(page) {
      mounted.add(page);
      render();
    },
    changed() {
      for (const { prop_id: key, value } of window.dash_clientside.callback_context.triggered) {
        const binding = bindings.get(key);
        // Dash also reports the values that `render` sets, and those that a control starts with.
        if (!binding || (binding.get && (!("shown" in binding) || same(value, binding.shown)))) continue;
        binding.shown = value;
        update((state) => binding.set(state, value), binding.history);
      }
    },
  });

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

  Object.assign(wavebreak.actions, {
    go: (page) => (wavebreak.state ? update((state) => (state.page = page)) : wavebreak.actions.startAfresh()),
    startAfresh: () => adopt({ page: HOME, ...wavebreak.constants.opening }, "push"),
    showLimits: () => setProps("limits", { opened: true }),
    async copyLink(_value, button) {
      const copied = await copy(wavebreak.state ? addressOf(wavebreak.state) : location.href);
      button.textContent = copied ? "Copied" : "Copy it from the address bar";
      setTimeout(() => (button.textContent = "Copy link"), 2000);
    },
  });

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (button) wavebreak.actions[button.dataset.action](button.value, button);
  });
})();
