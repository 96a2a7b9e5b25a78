// Choosing a baseline or a preset. What the choice displaces is kept in the state, and comes back.
"use strict";

(() => {
  const { same, valueAt, kindOf, presetOf, moveToBaseline, onScenario } = wavebreak;
  const OWN_PLAN = "own";
  const LIST = new Intl.ListFormat("en-GB");
  // What was done to a scenario. Only the state's own is heeded, and not a copy that is to be pinned.
  /** @type {WeakMap<Scenario, {preset?: string, returned?: boolean}>} */
  const choices = new WeakMap();
  /** @type {(scenario: Scenario, choice: ReturnType<typeof choices.get>) => unknown} */
  const note = (scenario, choice) => choices.set(scenario, { ...choices.get(scenario), ...choice });

  /** @param {Scenario} scenario */
  const keptFor = ({ pack }) => (wavebreak.state?.kept?.pack === pack ? wavebreak.state.kept : { pack, baselines: {} });
  /** @param {Scenario} scenario */
  const hasOwnPlan = (scenario) => scenario.plan.length > 0 && !presetOf(scenario);
  /** @param {Scenario} scenario */
  const isWhatIf = (scenario) => Boolean(kindOf(scenario).presets[presetOf(scenario) ?? ""]?.baseline);
  /** @param {Scenario} scenario */
  const policyOf = (scenario) => ({ plan: scenario.plan, trigger: scenario.trigger ?? null, reporting: scenario.reporting });

  /** @type {(scenario: Scenario, to: Scenario) => Scenario} */
  function movedLike(scenario, to) {
    const moved = structuredClone(scenario);
    moveToBaseline(moved, to.baseline, to.outbreak);
    return moved;
  }

  // Each field that has not been edited since `arrived` goes back to what it was in `left`.
  /** @type {(now: Record<string, Json>, arrived: Record<string, Json>, left: Record<string, Json>) => void} */
  function restoreUnedited(now, arrived, left) {
    for (const name of Object.keys({ ...now, ...left })) {
      if (!same(now[name], arrived[name])) continue;
      if (left[name] === undefined) delete now[name];
      else now[name] = structuredClone(left[name]);
    }
  }

  /** @type {(scenario: Scenario, detour: Detour, policy: Policy) => void} */
  function comeBack(scenario, { left, arrived }, policy) {
    if (scenario.ranges && arrived.ranges && left.ranges && !same(scenario.ranges, arrived.ranges)) restoreUnedited(scenario.ranges, arrived.ranges, left.ranges);
    restoreUnedited(scenario, arrived, left);
    Object.assign(scenario, structuredClone(policy));
    if (!scenario.trigger) delete scenario.trigger;
    else if (left.trigger && scenario.mode !== left.mode) scenario.mode = left.mode; // A trigger needs chance.
  }

  /** @type {Wavebreak["setBaseline"]} */
  function setBaseline(scenario, baseline) {
    if (scenario.baseline === baseline) return;
    const detour = keptFor(scenario).baselines[baseline];
    // A what-if means nothing on another baseline, and no preset is worth the loss of the user's own phases.
    const givesWay = detour && (isWhatIf(scenario) || !scenario.plan.length || (!hasOwnPlan(scenario) && hasOwnPlan(detour.left)));
    // What the scenario would be now, had nothing been edited
    const unedited = detour && movedLike(detour.arrived, scenario);
    moveToBaseline(scenario, baseline, detour?.left.outbreak);
    note(scenario, { returned: Boolean(detour) });
    if (!detour || !unedited) return;
    const [left, arrived] = [detour.left, movedLike(unedited, detour.left)];
    comeBack(scenario, { left, arrived }, policyOf(givesWay || same(policyOf(scenario), policyOf(arrived)) ? left : scenario));
  }

  /** @type {Wavebreak["applyPreset"]} */
  function applyPreset(scenario, name) {
    wavebreak.putPreset(scenario, name);
    note(scenario, { preset: name });
    return scenario;
  }

  /** @param {Scenario} scenario */
  function returnToOwnPlan(scenario) {
    const { own } = keptFor(scenario);
    if (!own) return;
    if (isWhatIf(scenario)) setBaseline(scenario, own.left.baseline);
    const [left, arrived] = [movedLike(own.left, scenario), movedLike(own.arrived, scenario)];
    comeBack(scenario, { left, arrived }, policyOf(left));
    note(scenario, { preset: OWN_PLAN });
  }

  /** @type {Wavebreak["baselineTitle"]} */
  const baselineTitle = (baseline) => wavebreak.constants.baselines[baseline] ?? "Your fit";

  /** @type {(before: Scenario, after: Scenario) => string[]} */
  function baselineNotices(before, after) {
    const { preset, returned } = choices.get(after) ?? {};
    const wasMoved = returned === false;
    const partsOf = (/** @type {Scenario | undefined} */ of) => ({ ranges: of?.ranges, hospitals: of?.hospitals, reinfection: of?.reinfection_severity });
    /** @type {Record<string, Json>} */
    const earlier = partsOf(returned ? keptFor(after).baselines[after.baseline]?.left : undefined);
    const brought = Object.entries(partsOf(after)).flatMap(([name, value]) => (value === undefined || same(value, earlier[name]) ? [] : name));
    const carried = before.outbreak && returned !== undefined ? brought : [];
    const areDatesMoved = hasOwnPlan(after) && wasMoved && !same(before.plan, after.plan);
    return [
      preset && preset !== OWN_PLAN && isWhatIf(after) ? `The baseline is now “${baselineTitle(after.baseline)}”.` : "",
      before.outbreak ? `Your disease is kept under “${baselineTitle(before.baseline)}”.` : "",
      returned && !preset && hasOwnPlan(after) && !hasOwnPlan(before) ? "Your own plan is back." : "",
      areDatesMoved && !preset ? "Your phases have moved to this baseline's dates." : "",
      carried.length ? `The settings for ${LIST.format(carried)} still apply.` : "",
    ];
  }

  /** @type {Wavebreak["keepDisplaced"]} */
  function keepDisplaced({ scenario: before, page, step }, state, isAnotherScenario) {
    const after = state.scenario;
    const { preset } = choices.get(after) ?? {};
    // Other pages open their policies in Explore.
    const isReplaced = Boolean(preset) || isAnotherScenario || page !== state.page;
    const isUndo = step !== state.step;
    if ((!isReplaced && before.baseline === after.baseline) || isUndo || before.pack !== after.pack || same(before, after)) return "";
    const detour = { left: structuredClone(before), arrived: structuredClone(after) };
    /** @type {Kept} */
    const kept = (state.kept = structuredClone(keptFor(after)));
    // To open another scenario is not to edit this one.
    if (isAnotherScenario) for (const earlier of [kept.own, ...Object.values(kept.baselines)]) if (earlier) earlier.arrived = detour.arrived;
    const notices = [];
    if (preset === OWN_PLAN) delete kept.own;
    if (isReplaced && hasOwnPlan(before) && !same(before.plan, after.plan)) {
      kept.own = detour;
      const title = wavebreak.constants.presetTitles[presetOf(after) ?? ""];
      if (preset !== OWN_PLAN) notices.push(`${title ? `“${title}”` : "This"} has replaced your own plan, which stays under “Start from a policy”.`);
    }
    if (preset && preset !== OWN_PLAN && before.vaccination && after.vaccination) notices.push("Your vaccine stays in the scenario.");
    if (before.baseline !== after.baseline) {
      kept.baselines[before.baseline] = detour;
      notices.push(...baselineNotices(before, after));
    }
    return notices.filter(Boolean).join(" ");
  }

  // A fit of the user's own stays on the list once it has been opened.
  /** @param {Scenario} scenario */
  function baselineOptions(scenario) {
    const { baselines } = wavebreak.constants;
    const named = Object.keys(baselines).filter((name) => wavebreak.offersBaseline(scenario, name));
    const ownFit = [...Object.keys(keptFor(scenario).baselines), scenario.baseline].findLast((name) => !(name in baselines));
    return [...named, ...(ownFit ? [ownFit] : [])].map((value) => ({ value, label: baselineTitle(value) }));
  }

  /** @param {Scenario} scenario */
  function policyOptions(scenario) {
    const own = keptFor(scenario).own ? [{ value: OWN_PLAN, label: presetOf(scenario) ? "Your own plan" : "Your earlier plan" }] : [];
    return [...own, ...wavebreak.presetOptions(scenario)];
  }

  /** @type {(scenario: Scenario, name: string | null) => void} */
  function choosePolicy(scenario, name) {
    if (name === OWN_PLAN) returnToOwnPlan(scenario);
    else if (name) applyPreset(scenario, name);
    // The phase that a preset is about is the one that ends.
    wavebreak.choosePhase(Math.max(0, scenario.plan.findIndex((phase) => phase.until)));
  }

  wavebreak.provide({
    setBaseline,
    applyPreset,
    baselineTitle,
    keepDisplaced,
    isFromPreset: (scenario) => valueAt(wavebreak.constants.presetTitles, [choices.get(scenario)?.preset ?? ""]) !== undefined,
  });
  wavebreak.bind("explore", {
    "baseline.data": onScenario(baselineOptions),
    "baseline.value": onScenario((scenario) => scenario.baseline, setBaseline),
    "preset.data": onScenario(policyOptions),
    "preset.value": onScenario(presetOf, choosePolicy),
  });
})();
