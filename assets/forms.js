// Builds the forms that components/explore/forms.py describes, and binds each field to the scenario.
"use strict";

(() => {
  const { byId, element, update, valueAt } = wavebreak;
  /** @type {Record<TypedKind, {show(value: Json): string, read(text: string): Json}>} */
  const KINDS = {
    number: { show: String, read: Number },
    whole: { show: String, read: (text) => Math.round(Number(text)) },
    percent: { show: (share) => String(wavebreak.percent(Number(share))), read: (text) => wavebreak.share(Number(text)) },
    numbers: { show: String, read: (text) => text.split(",").map(Number) },
    text: { show: String, read: String },
  };
  /** @typedef {{parts: HTMLElement[], show(value: Json): void}} FormControl */
  /** @type {{spec: FormField, control: FormControl, row: HTMLElement, note: HTMLElement}[]} */
  const built = [];

  /** @type {(path: string, value: Json) => void} */
  const inScenario = (path, value) => update(({ scenario }) => wavebreak.setField(scenario, path, value));
  /** @param {FormField} spec */
  const idOf = ({ kind, path }) => `${kind === "switch" ? "use" : "set"}-${path.replaceAll(/[._]/g, "-")}`;
  /** @param {string} path */
  const specAt = (path) => Object.values({ ...wavebreak.constants.forms, ...wavebreak.constants.fitForms }).flat().findLast((spec) => spec.path === path || (spec.range && path.startsWith(`${spec.path}.`)));

  // A box that is being typed in is left alone until the focus leaves it.
  /** @type {(id: string, kind: TypedKind, placeholder: string, take: (value: Json) => unknown) => FormControl} */
  function numberBox(id, kind, placeholder, take) {
    const input = element("input", { id, type: "number", min: "0", step: "any", placeholder });
    let typing = false;
    input.oninput = () => (typing = true);
    input.onchange = () => {
      typing = false;
      if (input.value || placeholder) take(input.value ? KINDS[kind].read(input.value) : undefined);
    };
    input.onblur = () => {
      typing = false;
      setTimeout(wavebreak.render);
    };
    /** @param {Json} value */
    function display(value) {
      const text = value === undefined || value === null ? "" : KINDS[kind].show(value);
      if (!typing && input.value !== text) input.value = text;
    }
    return { parts: [input], show: display };
  }

  // Emptying either end removes the range. Typing one end of an empty range fills in the other.
  /** @type {(spec: FormField, name: string, kind: TypedKind) => FormControl} */
  function intervalBoxes(spec, name, kind) {
    const boxes = ["low", "high"].map((side, end) => {
      const box = numberBox(`${idOf(spec)}-${side}`, kind, "None", (value) => {
        const { scenario } = wavebreak.current();
        const [low, high] = wavebreak.defaultRanges(scenario)[name] ?? [Number(value), Number(value)];
        const ends = scenario.ranges?.[name] ?? [Math.min(low, Number(value)), Math.max(high, Number(value))];
        inScenario(spec.path, value === undefined ? undefined : ends.with(end, Number(value)));
      });
      box.parts[0].ariaLabel = `${spec.label}: ${side} end`;
      return box;
    });
    return { parts: [...boxes[0].parts, ...boxes[1].parts], show: (ends) => boxes.forEach((box, end) => box.show(valueAt(ends, [String(end)]))) };
  }

  // A vaccine, a variant or a stockpile cannot come before the model starts.
  /** @param {string} path */
  const earliestFor = (path) => (wavebreak.constants.datedParts.some((name) => path === `${name}.from`) ? wavebreak.startOf(wavebreak.current().scenario) : undefined);

  /** @type {(spec: FormField, set: (path: string, value: Json) => void) => FormControl} */
  function controlFor(spec, set) {
    const [id, { path, kind, options, optional, range }] = [idOf(spec), spec];
    if (kind === "date") {
      const box = wavebreak.dateBox({ id, optional: Boolean(optional), set: (date) => set(path, date), earliest: () => earliestFor(path) });
      return { ...box, show: (date) => box.show(typeof date === "string" ? date : null) };
    }
    if (kind === "switch") {
      const tick = element("input", { id, type: "checkbox" });
      tick.onchange = () => set(path, tick.checked ? wavebreak.freshPart(wavebreak.current().scenario, path) : undefined);
      return { parts: [tick], show: (value) => (tick.checked = value !== undefined) };
    }
    if (range) return intervalBoxes(spec, range, kind);
    if (!options) return numberBox(id, kind, optional ?? "", (value) => set(path, value));
    const list = element("select", { id }, ...options.map(([value, label]) => element("option", { value }, label)));
    list.onchange = () => set(path, KINDS[kind].read(list.value));
    return {
      parts: [list],
      show(value) {
        const text = value === undefined ? "" : KINDS[kind].show(value);
        if (text && ![...list.options].some((option) => option.value === text)) list.add(new Option(text, text));
        if (list.value !== text) list.value = text;
      },
    };
  }

  /** @type {(holder: HTMLElement, spec: FormField, set: (path: string, value: Json) => void) => (typeof built)[number]} */
  function build(holder, spec, set) {
    const control = controlFor(spec, set);
    const label = element("label", { htmlFor: idOf(spec) + (spec.range ? "-low" : "") }, spec.label);
    const hint = spec.hint && element("span", { className: "hint", tabIndex: 0, role: "note", ariaLabel: spec.hint }, "i");
    if (hint) hint.dataset.hint = spec.hint;
    const note = element("p", { id: `${idOf(spec)}-note`, className: "note", hidden: true });
    const parts = spec.kind === "switch" ? [...control.parts, label, hint] : [element("div", { className: "label" }, label, hint), ...control.parts, note];
    const isWide = spec.wide || (spec.options && spec.kind !== "whole");
    const style = spec.kind === "switch" ? "wide tick" : spec.range ? "wide interval" : isWide ? "wide" : "";
    return { spec, control, note, row: holder.appendChild(element("div", { className: `field ${style}` }, ...parts)) };
  }

  /** @type {(spec: FormField, whole: Scenario) => boolean} */
  function applies({ path, kind, range }, whole) {
    if (path === "reinfection_severity") return Boolean(whole.immunity_days || whole.variant);
    if (!range) return kind === "switch" || path.split(".")[0] in whole;
    const hasValue = wavebreak.constants.uncertain[range].replaces.every((each) => each.split(".")[0] in whole);
    return Boolean(whole.ranges?.[range]) || (hasValue && wavebreak.kindOf(whole).ranged.includes(range));
  }

  // A range replaces the figure in the box, so it is shown under that box.
  /** @type {(spec: FormField, scenario: Scenario) => string} */
  function rangeInPlaceOf({ path, kind }, { ranges }) {
    const [name] = Object.entries(wavebreak.constants.uncertain).find(([, { replaces }]) => wavebreak.same(replaces, [path])) ?? [""];
    const ends = ranges?.[name]?.map((end) => (kind === "percent" ? wavebreak.percent(end) : end));
    return ends ? `Runs use ${ends.join(" to ")}` : "";
  }

  /** @param {State} state */
  function show({ page, scenario }) {
    if (page !== "explore") return;
    if (!built.length) {
      for (const [id, specs] of Object.entries(wavebreak.constants.forms)) built.push(...specs.map((spec) => build(byId(id), spec, inScenario)));
    }
    const whole = wavebreak.resolved(scenario);
    for (const { spec, control, row, note } of built) {
      row.hidden = !applies(spec, whole);
      control.show(valueAt(whole, spec.path.split(".")));
      note.textContent = rangeInPlaceOf(spec, scenario);
      note.hidden = !note.textContent;
    }
  }

  /** @param {string} path */
  function ownLabel(path) {
    const { leverControls, fieldLabels, contactLevers, contactsLabel } = wavebreak.constants;
    const spec = specAt(path);
    if (spec) return spec.range ? `Range for “${spec.label}”` : (spec.name ?? spec.label);
    const control = leverControls.find(({ kind, fields, part }) => kind !== "button" && fields.some((name) => path === `plan.${name}${part ? `.${part}` : ""}`));
    return fieldLabels[path] ?? control?.label ?? (path.replace(/^plan\./, "") in contactLevers ? contactsLabel : undefined);
  }

  // A field with no control of its own is named by the nearest one that holds it.
  /** @type {(path: string) => string | undefined} */
  const nearestLabel = (path) => ownLabel(path) ?? (path.includes(".") ? nearestLabel(path.replace(/\.[^.]*$/, "")) : undefined);

  /** @type {Wavebreak["labelOf"]} */
  function labelOf(path) {
    const [, phase, rest] = path.match(/^plan\.(\d+)\.?(.*)/) ?? [];
    if (phase) return [`Phase ${Number(phase) + 1}`, rest && nearestLabel(`plan.${rest}`)].filter(Boolean).join(", ");
    return nearestLabel(path) ?? path[0].toUpperCase() + path.slice(1).replaceAll(/[._]/g, " ");
  }

  // The server's limits are shares, where the box holds a percentage.
  /** @type {Wavebreak["problemAt"]} */
  function problemAt(path, problem) {
    const inPercent = problem.replaceAll(/\d+(\.\d+)?(e[-+]\d+)?/g, (share) => `${wavebreak.percent(Number(share))}%`);
    const isShare = specAt(path)?.kind === "percent" || wavebreak.constants.leverControls.some(({ kind, label }) => kind === "slider" && labelOf(path).endsWith(`, ${label}`));
    // The file's own names for the two ends of a pair, as in "(until, 4 July)", mean nothing here.
    return `${labelOf(path)}: ${isShare ? inPercent : problem.replaceAll(/\([a-z]+, /g, "(")}`;
  }

  wavebreak.listeners.push(show);
  wavebreak.provide({ labelOf, problemAt, addField: (holder, spec, set) => build(holder, spec, set).control.show });
  wavebreak.addActions({
    // Opens the form that holds a field, and puts the cursor in it.
    goToField(id) {
      byId(id).closest("details")?.setAttribute("open", "");
      byId(id).focus();
    },
  });
})();
