// Undo and redo, for every change to the scenario or the pins.
// Each state names its step, so the browser's Back and Forward move along the same list.
"use strict";

/** @typedef {Pick<State, "scenario" | "pins" | "kept"> & {id: string, words: string}} Step */

(() => {
  const { same, byId, valueAt } = wavebreak;
  const MOST_STEPS = 200;
  const NOT_FOR_TYPING = ["button", "checkbox", "radio", "range", "file"];
  /** @type {Step[]} */
  let steps = [];
  let at = -1;
  let isKeyHeld = false;

  // The path to the deepest part that holds every difference.
  /** @type {(before: Json, after: Json) => string[]} */
  function pathOfChange(before, after) {
    if (!before || !after || typeof before !== "object" || typeof after !== "object" || Array.isArray(after)) return [];
    const names = Object.keys({ ...before, ...after }).filter((name) => !same(valueAt(before, [name]), valueAt(after, [name])));
    return names.length === 1 ? [names[0], ...pathOfChange(valueAt(before, names), valueAt(after, names))] : [];
  }

  /** @type {(before: Pin[], after: Pin[]) => string} */
  function pinsChange(before, after) {
    const isAdded = after.length > before.length;
    const [longer, shorter] = isAdded ? [after, before] : [before, after];
    const odd = longer.filter((pin) => !shorter.some((other) => same(pin, other)));
    const what = odd.length === 1 ? `“${odd[0].name}”` : "scenarios";
    return `${isAdded ? "pinning" : after.length < before.length ? "removing" : "changing"} ${what}`;
  }

  /** @type {(before: Phase[], after: Phase[]) => number[]} */
  const changedPhases = (before, after) => [...(after.length > before.length ? after : before).keys()].filter((index) => !same(before[index], after[index]));

  /** @type {(before: Phase[], after: Phase[]) => string} */
  function planChange(before, after) {
    const [index, ...others] = changedPhases(before, after);
    const name = `phase ${index + 1}`;
    if (same(before, after.toSpliced(index, 1))) return `adding ${name}`;
    if (same(before.toSpliced(index, 1), after)) return `removing ${name}`;
    if (others.length || !before[index] || !after[index]) return "changing the plan";
    if (before[index].from !== after[index].from) return `moving ${name} from ${wavebreak.shortDate(before[index].from)} to ${wavebreak.shortDate(after[index].from)}`;
    return before[index].until === after[index].until ? `changing ${name}` : `changing when ${name} ends`;
  }

  // Words to follow "Undo".
  /** @type {(before: Step, after: State) => string} */
  function changeInWords({ scenario: old, pins }, { scenario, pins: newPins }) {
    const names = Object.keys({ ...old, ...scenario }).filter((name) => !same(valueAt(old, [name]), valueAt(scenario, [name])));
    if (!names.length) return pinsChange(pins, newPins);
    if (names.includes("pack")) return "changing the regions";
    if (names.includes("baseline")) return `switching to “${wavebreak.baselineTitle(scenario.baseline)}”`;
    if (wavebreak.isFromPreset(scenario)) return `choosing “${wavebreak.nameOf(scenario)}”`;
    if (same(names, ["plan"])) return planChange(old.plan, scenario.plan);
    // These follow from other edits, so they are named only if nothing else changed.
    const own = names.filter((name) => !["plan", "ranges", "reinfection_severity"].includes(name));
    const [name, ...others] = own.length ? own : names;
    if (others.length) return "changing the scenario";
    if (old.outbreak?.disease.preset !== scenario.outbreak?.disease.preset) return "changing the disease";
    return `changing “${wavebreak.labelOf([name, ...pathOfChange(valueAt(old, [name]), valueAt(scenario, [name]))].join("."))}”`;
  }

  function showButtons() {
    for (const [id, verb, step] of /** @type {const} */ ([["undo", "Undo", at > 0 && steps[at]], ["redo", "Redo", steps[at + 1]]])) {
      Object.assign(byId(id), { disabled: !step, title: step ? `${verb} ${step.words}` : `Nothing to ${id}` });
    }
  }

  /** @type {(step: Step | undefined, state: State) => boolean} */
  const holds = (step, { scenario, pins }) => same(step?.scenario, scenario) && same(step?.pins, pins);

  /** @type {Wavebreak["recordStep"]} */
  function recordStep(state) {
    const known = steps.findIndex((step) => step.id === state.step && holds(step, state));
    let amends = false;
    if (!holds(steps[at], state)) wavebreak.withdrawUndo();
    if (known >= 0) at = known;
    else if (!holds(steps[at], state)) {
      // A held key is one step, as a drag is.
      amends = isKeyHeld && at > 0 && steps[at].id === state.step;
      const earlier = steps.slice(0, amends ? at : at + 1).slice(-MOST_STEPS);
      const words = earlier.length ? changeInWords(earlier[earlier.length - 1], state) : "";
      steps = [...earlier, { ...structuredClone(wavebreak.pick(state, "scenario", "pins", "kept")), id: String(Math.random()), words }];
      if (amends && holds(earlier.at(-1), state)) steps.pop();
      at = steps.length - 1;
    }
    state.step = steps[at].id;
    showButtons();
    return amends;
  }

  /** @param {-1 | 1} direction */
  function travel(direction) {
    const target = steps[at + direction];
    if (!target || !wavebreak.state) return;
    const { words } = direction < 0 ? steps[at] : target;
    const hadFocus = document.activeElement;
    wavebreak.update((state) => {
      if (state.scenario.pack !== target.scenario.pack) wavebreak.setPack(state, target.scenario.pack);
      const [phase] = changedPhases(state.scenario.plan, target.scenario.plan);
      if (phase !== undefined) wavebreak.choosePhase(phase);
      Object.assign(state, structuredClone(wavebreak.pick(target, "scenario", "pins", "kept")), { step: target.id });
    });
    wavebreak.say(`${direction < 0 ? "Undone" : "Redone"}: ${words}.`);
    // A disabled button would drop the focus.
    if (hadFocus?.matches("#undo:disabled, #redo:disabled")) byId(direction < 0 ? "redo" : "undo").focus();
  }

  /** @param {EventTarget | null} target */
  function isTyping(target) {
    if (target instanceof HTMLInputElement) return !target.readOnly && !NOT_FOR_TYPING.includes(target.type);
    return target instanceof HTMLTextAreaElement;
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { ctrlKey, metaKey, altKey, shiftKey, target } = event;
    isKeyHeld = event.repeat;
    if (!(ctrlKey || metaKey) || altKey || isTyping(target) || document.querySelector("dialog[open]")) return;
    const key = event.key.toLowerCase();
    if (key !== "z" && !(key === "y" && ctrlKey)) return;
    event.preventDefault();
    travel(key === "z" && !shiftKey ? -1 : 1);
  }

  document.addEventListener("keydown", onKey, true);
  for (const type of ["keyup", "pointerdown"]) document.addEventListener(type, () => (isKeyHeld = false), true);
  wavebreak.provide({ recordStep });
  wavebreak.addActions({ undo: () => travel(-1), redo: () => travel(1) });
})();
