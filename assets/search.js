// Best policy for my limits, on the Trade-offs page.
"use strict";

(() => {
  const { numberInView, same } = wavebreak;
  let asked = null;
  let stopped = false;
  let found = {};

  const except = (names) => wavebreak.constants.levers.filter((name) => !names.includes(name));
  const limitsOf = ({ budget, most_deaths, most_icu, unused }) => ({ budget, deaths: most_deaths, icu: most_icu, levers: except(unused) });
  const wanted = ({ scenario, view }) => ({ scenario, limits: limitsOf(view) });
  // An answer is for the limits and assumptions that it was asked on. A change puts it away.
  const current = (state) => same(asked, wanted(state));

  wavebreak.bestPolicy = (state) => (current(state) && found.policy) || null;
  wavebreak.channel(
    "trade-offs",
    "search",
    (state) => asked && { ...asked, stopped: stopped || !current(state) },
    (data) => ((found = data), wavebreak.render()),
  );
  wavebreak.bind("trade-offs", {
    "budget.value": numberInView("budget", true),
    "most-deaths.value": numberInView("most_deaths", true),
    "most-icu.value": numberInView("most_icu", true),
    "levers.value": { get: ({ view }) => except(view.unused), set: ({ view }, used) => (view.unused = except(used)) },
    "find-best.hidden": { get: () => "share" in found },
    "cancel-search.hidden": { get: () => !("share" in found) },
    "search-bar.hidden": { get: () => !("share" in found) },
    "search-bar.value": { get: () => String(found.share ?? 0) },
    "best.hidden": { get: (state) => !current(state) },
    "open-best.hidden": { get: (state) => !wavebreak.bestPolicy(state) },
  });
  Object.assign(wavebreak.actions, {
    // A number box hands over its value a moment after it loses the focus.
    findBest: () =>
      setTimeout(() => {
        const next = structuredClone(wanted(wavebreak.state));
        if (!same(asked, next)) found = {};
        [asked, stopped] = [next, false];
        wavebreak.render();
      }, 150),
    cancelSearch: () => ((stopped = true), wavebreak.render()),
    openBest: () => wavebreak.actions.openPolicy(JSON.stringify(found.policy)),
  });
})();
