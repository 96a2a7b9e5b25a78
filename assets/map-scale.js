// The colour scale of Explore's map, which is held while a scenario is edited so that more never looks paler.
"use strict";

(() => {
  const { byId, same } = wavebreak;
  const LITTLE = 0.4; // Of the held scale's length
  /**
   * By measure: the layer whose scale is in use, the scenario that it was fitted to, and any scale that it replaced.
   * @type {Map<string, {layer: Layer, scenario: Scenario, was: string}>}
   */
  const held = new Map();

  // Another disease, place or calendar is another map, and no edit of this one.
  /** @param {Scenario} scenario */
  const settingOf = ({ pack, baseline, outbreak }) => [pack, baseline, outbreak?.disease.preset, outbreak?.start];
  /** @param {Layer} layer */
  const lengthOf = ({ extent }) => extent[1] - extent[0];
  /** @param {Layer} layer */
  const inWords = ({ legend: { ticktext = [] } }) => wavebreak.unescaped(`${ticktext[0]} to ${ticktext.at(-1)}`);

  /** @type {(words: string, canRefit?: boolean) => void} */
  function note(words, canRefit = false) {
    byId("scale-note").hidden = !words;
    byId("scale-words").textContent = words;
    byId("refit").hidden = !canRefit;
  }

  /** @type {(measure: string, layer: Layer, scenario: Scenario) => void} */
  function fit(measure, layer, scenario) {
    const before = held.get(measure);
    const was = before && !same(before.layer.extent, layer.extent) ? inWords(before.layer) : "";
    held.set(measure, { layer, scenario, was });
  }

  /** @type {(layer: Layer, scale: Layer) => string} */
  function misfit(layer, scale) {
    const [low, high] = layer.reach ?? scale.extent;
    if (high > scale.extent[1] || low < scale.extent[0]) return "Colours keep the last scale, and some regions are beyond it.";
    return lengthOf(layer) < LITTLE * lengthOf(scale) ? "Colours keep the last scale, so that you can compare." : "";
  }

  /** @type {(() => void) | null} */
  let refit = null;
  let isNewLink = false;
  wavebreak.mapScale = {
    clear: () => note(""),
    hold(measure, layer, scenario) {
      note("");
      // Until the new link's answer comes, the old one is on show, and must not set the scale.
      isNewLink &&= !same(scenario, wavebreak.state?.scenario);
      if (!layer.reach || isNewLink) return layer;
      const before = held.get(measure);
      // The scenario that it was fitted to comes again when all of its runs follow a first look.
      const isOwn = before && same(before.scenario, scenario) && !same(before.layer.reach, layer.reach);
      if (!before || isOwn || !same(settingOf(before.scenario), settingOf(scenario))) fit(measure, layer, scenario);
      const scale = held.get(measure);
      if (!scale) return layer;
      if (!same(scale.scenario, scenario)) scale.was = "";
      const problem = misfit(layer, scale.layer);
      note(problem || (scale.was && `New scale. It was ${scale.was}.`), Boolean(problem));
      refit = () => fit(measure, layer, scenario);
      return { ...layer, ...wavebreak.pick(scale.layer, "extent", "legend", "colours") };
    },
    refit: () => refit?.(),
  };
  // A link that is pasted into this tab has no state of ours, and starts afresh.
  window.addEventListener("popstate", ({ state }) => {
    if (state) return;
    held.clear();
    isNewLink = true;
  });
})();
