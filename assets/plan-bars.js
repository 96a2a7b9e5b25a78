// The plan as bars under the timeline, on its axis. They are dragged, or moved with the arrow keys.
"use strict";

/** @typedef {"whole" | "start" | "end"} Grip */
/** @typedef {{left: number, right: number}} Extent In pixels along the axis */
/** @typedef {{width: number, x(day: number): number, daysPerPixel: number}} Scale */
/** @typedef {Extent & {index?: number, words: string, stretches: Interval[], label: Extent, lane: string}} Bar With no index, it is the baseline's. */

(() => {
  const { byId, element, dayOf, dateOf, shortDate, stretchesOf } = wavebreak;
  const DAY_MS = 86400000;
  const ROW = 22;
  const MOST_ROWS = 4; // On show at once
  const NARROWEST = 8;
  const LABEL_PADDING = 30; // With the phase's number
  const LEAST_FOR_WORDS = 60; // Cut short in its bar, a label misleads less than beside it, under other dates.
  const SLOP = 3; // A press that moves fewer pixels is a click.
  /** @type {Record<string, number | undefined>} */
  const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
  const KEYS = "Drag to move. Arrow keys move a day, and with Shift a week. Tab reaches the end of the phase.";

  /** @type {ReturnType<typeof build> | undefined} */
  let parts;
  /** @type {{index: number, grip: Grip, x: number, daysPerPixel: number, draft?: Scenario, days: number, obstacle: string} | null} */
  let drag = null;
  /** @type {number[]} */
  let rowOfPhase = [];
  let rowsShown = 1;
  /** @type {Element | null} */
  let followed = null;

  const plot = () => /** @type {PlotElement | null} */ (byId("timeline").querySelector(".js-plotly-plot"));

  function build() {
    const [plain, phases] = [element("div", {}), element("div", {})];
    const track = element("div", { className: "track" }, plain, phases);
    const tip = element("p", { id: "plan-tip", ariaHidden: "true" });
    const help = element("p", { id: "plan-keys", hidden: true }, KEYS);
    const rows = element("div", { className: "rows" }, element("span", { className: "plan-title" }, "Plan"), track);
    const holder = element("div", { id: "plan-bars", role: "group", ariaLabel: "The plan's phases" }, rows, tip, help);
    byId("timeline").after(holder);
    new MutationObserver(draw).observe(byId("timeline"), { childList: true });
    holder.addEventListener("focusout", () => drag || (tip.textContent = ""));
    return { holder, track, plain, phases, tip, ruler: element("canvas", {}).getContext("2d") };
  }

  /** @type {(axis: DrawnAxis, scenario: Scenario) => Scale} */
  function scaleOf(axis, scenario) {
    const [first, last] = axis.range.map((end) => (axis.r2l(end) - Date.parse(wavebreak.startOf(scenario))) / DAY_MS);
    const daysPerPixel = (last - first) / axis._length;
    return { width: axis._length, daysPerPixel, x: (day) => Math.max(0, Math.min(axis._length, (day - first) / daysPerPixel)) };
  }

  // A label stands in its bar if it can, and otherwise beside it, on the side that has room.
  /** @type {(bar: Extent, length: number, width: number) => Extent} */
  function labelFor({ left, right }, length, width) {
    if (right - left >= Math.min(length, LEAST_FOR_WORDS, Math.max(left, width - right))) return { left, right };
    if (width - right >= Math.min(length, left)) return { left: right, right: Math.min(width, right + length) };
    return { left: Math.max(0, left - length), right: left };
  }

  /** @type {(scenario: Scenario, scale: Scale) => Bar[]} */
  function phaseBars(scenario, { width, x }) {
    return wavebreak.phaseOrder(scenario).map((index) => {
      const [phase, stretches] = [scenario.plan[index], stretchesOf(scenario, index)];
      const first = dayOf(phase.from, scenario);
      const words = stretches.length ? wavebreak.phaseWords(scenario, phase) : "Never applies";
      const left = Math.min(x(first), width - NARROWEST);
      const right = x(Math.min(stretches.at(-1)?.[1] ?? first, scenario.days));
      const length = LABEL_PADDING + (parts?.ruler?.measureText(words).width ?? 0);
      const pieces = stretches.map(([from, to]) => ({ left: x(from), right: x(Math.min(to, scenario.days)) }));
      const label = pieces.find((piece) => piece.right - piece.left >= length) ?? labelFor({ left, right: Math.max(right, left + NARROWEST) }, length, width);
      return { index, words, stretches, left, right, label, lane: String(phase.regions ?? "") };
    });
  }

  /** @type {(scenario: Scenario, scale: Scale) => Bar[]} */
  function baselineBars(scenario, { x }) {
    const [past, later] = wavebreak.kindOf(scenario).unplanned;
    const split = past === later ? 0 : dayOf(wavebreak.historyEnd(scenario), scenario);
    /** @type {(words: string, first: number, last: number) => Bar} */
    const bar = (words, first, last) => {
      const extent = { left: x(first), right: x(Math.min(last, scenario.days)) };
      return { words, stretches: [[first, last]], ...extent, label: extent, lane: "" };
    };
    const bars = stretchesOf(scenario).flatMap(([first, last]) => [bar(past, first, Math.min(last, split)), bar(later, Math.max(first, split), last)]);
    return bars.filter(({ left, right }) => right - left >= 1);
  }

  /** @type {(bar: Extent, label: Extent) => Extent} */
  const withLabel = (bar, label) => ({ left: Math.min(bar.left, label.left), right: Math.max(bar.right, label.right) });

  // Each bar takes the first row that is free, and that holds the same regions.
  /** @type {(bars: Bar[], withLabels: boolean) => number[]} */
  function rowsFor(bars, withLabels) {
    /** @type {{lane: string, taken: Extent[]}[]} */
    const rows = [{ lane: "", taken: [] }];
    return bars.map(({ left, right, label, lane }) => {
      const extent = withLabels ? withLabel({ left, right }, label) : { left, right: Math.max(right, left + 1) };
      const isClear = (/** @type {Extent} */ other) => other.right <= extent.left + 0.5 || extent.right <= other.left + 0.5;
      const free = rows.findIndex((row) => row.lane === lane && row.taken.every(isClear));
      const row = free < 0 ? rows.push({ lane, taken: [] }) - 1 : free;
      rows[row].taken.push(extent);
      return row;
    });
  }

  /** @type {<Part extends HTMLElement>(part: Part, extent: Extent, origin?: number) => Part} */
  function placed(part, { left, right }, origin = 0) {
    Object.assign(part.style, { left: `${left - origin}px`, width: `${Math.max(right - left, 0)}px` });
    return part;
  }

  // The day that a grip moves
  /** @type {(scenario: Scenario, index: number, grip: Grip) => number} */
  function dayAt(scenario, index, grip) {
    const first = dayOf(scenario.plan[index].from, scenario);
    return grip === "end" ? Math.min(stretchesOf(scenario, index).at(-1)?.[1] ?? first, scenario.days) : first;
  }

  /** @type {(scenario: Scenario, index: number) => string} */
  function datesOf(scenario, index) {
    const [start, end] = [shortDate(scenario.plan[index].from), dayAt(scenario, index, "end")];
    return end < scenario.days ? `${start} until ${shortDate(dateOf(end, scenario))}` : `${start} onwards`;
  }

  /** @type {(scenario: Scenario, index: number, grip: Grip, day: number) => string} */
  const slide = (scenario, index, grip, day) =>
    grip === "end" ? wavebreak.slidePhaseEnd(scenario, index, day) : wavebreak.slidePhase(scenario, index, day, grip === "start");

  /** @type {(scenario: Scenario, index: number, obstacle?: string) => void} */
  function showTip(scenario, index, obstacle = "") {
    if (parts) parts.tip.textContent = obstacle || `Phase ${index + 1}: ${datesOf(scenario, index)}`;
  }

  /** @param {boolean} isWanted */
  function endDrag(isWanted) {
    const ended = drag;
    drag = null;
    if (!ended || !parts) return;
    parts.tip.textContent = "";
    const { index, grip, days, obstacle } = ended;
    if (!isWanted || !days || !wavebreak.state?.scenario.plan[index]) return draw();
    wavebreak.update(({ scenario }) => slide(scenario, index, grip, dayAt(scenario, index, grip) + days));
    if (obstacle) wavebreak.say(obstacle, 8);
  }

  // Only a copy moves until the drag ends, so that it costs one run and one step of Undo.
  /** @param {PointerEvent} event */
  function dragTo({ clientX }) {
    if (!drag || (!drag.draft && Math.abs(clientX - drag.x) < SLOP)) return;
    const { index, grip } = drag;
    const draft = structuredClone(wavebreak.current().scenario);
    if (!draft.plan[index]) return endDrag(false);
    const days = Math.round((clientX - drag.x) * drag.daysPerPixel);
    Object.assign(drag, { draft, days, obstacle: slide(draft, index, grip, dayAt(draft, index, grip) + days) });
    showTip(draft, index, drag.obstacle);
    draw();
  }

  /** @type {(event: KeyboardEvent, index: number, grip: Grip) => void} */
  function onKey(event, index, grip) {
    const way = ARROWS[event.key];
    if (event.key === "Escape") endDrag(false);
    if (!way || drag || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    let obstacle = "";
    wavebreak.update(({ scenario }) => (obstacle = slide(scenario, index, grip, dayAt(scenario, index, grip) + way * (event.shiftKey ? 7 : 1))));
    showTip(wavebreak.current().scenario, index);
    if (obstacle) wavebreak.say(obstacle, 8);
  }

  /** @type {(index: number, grip: Grip) => HTMLElement} */
  function handle(index, grip) {
    const made = element("div", { className: `phase-${grip}` });
    const choose = () => wavebreak.actions.choosePhase(String(index));
    made.onpointerdown = (event) => {
      const axis = plot()?._fullLayout?.xaxis;
      if (event.button || !axis) return;
      choose();
      const { scenario } = wavebreak.current();
      drag = { index, grip, x: event.clientX, daysPerPixel: scaleOf(axis, scenario).daysPerPixel, days: 0, obstacle: "" };
      made.setPointerCapture(event.pointerId);
      showTip(scenario, index);
    };
    made.onpointermove = dragTo;
    made.onpointerup = () => endDrag(true);
    made.onpointercancel = () => endDrag(false);
    if (grip === "start") return made;
    Object.assign(made, { role: "slider", tabIndex: 0, ariaValueMin: "0" });
    made.setAttribute("aria-describedby", "plan-keys");
    made.onkeydown = (event) => onKey(event, index, grip);
    // Tab alone selects nothing, or passing through would change the phase being edited.
    made.onfocus = () => showTip(wavebreak.current().scenario, index);
    made.onkeyup = ({ key }) => (key in ARROWS || key === "Enter" || key === " ") && choose();
    return made;
  }

  /** @type {(scenario: Scenario, scale: Scale, bar: Bar, index: number, group: HTMLElement, isLabelFree: boolean) => void} */
  function showPhase(scenario, scale, bar, index, group, isLabelFree) {
    const [whole, start, end] = group.querySelectorAll("div");
    const isChosen = index === wavebreak.phaseIndex(scenario);
    const [first, last] = [dayAt(scenario, index, "whole"), dayAt(scenario, index, "end")];
    const extent = { left: bar.left, right: Math.max(bar.right, bar.left + NARROWEST) };
    const ramp = scale.x(first + (scenario.plan[index].ramp_days ?? 0)) - bar.left;
    /** @type {(stretch: Interval, at: number) => HTMLElement} */
    const piece = ([from, to], at) => {
      const made = element("span", { className: "piece" });
      if (!at && ramp > 1) made.style.backgroundImage = `linear-gradient(to right, white, transparent ${ramp}px)`;
      return placed(made, bar.stretches.length > 1 ? { left: scale.x(from), right: scale.x(Math.min(to, scenario.days)) } : extent, bar.left);
    };
    const number = element("b", {}, String(index + 1));
    const label = element("span", { className: "words" }, number, ` ${bar.words}`);
    // The number stays in the bar while there is room for it.
    const isSplit = isLabelFree && bar.label.left === extent.right && extent.right - extent.left >= 3 * NARROWEST;
    if (isSplit) number.style.marginRight = `${extent.right - extent.left - 2 * NARROWEST}px`;
    const shapes = element("span", { className: "pieces" }, ...bar.stretches.map(piece));
    const reach = isLabelFree ? withLabel(extent, bar.label) : extent;
    placed(whole, reach).replaceChildren(placed(shapes, extent, reach.left), placed(label, isSplit || !isLabelFree ? reach : bar.label, reach.left));
    const dates = datesOf(scenario, index);
    Object.assign(whole, { title: `${bar.words}: ${dates}`, ariaLabel: `Phase ${index + 1}: ${bar.words}`, ariaValueNow: String(first), ariaValueText: dates });
    Object.assign(end, { title: "Drag to change when it ends", ariaLabel: `End of phase ${index + 1}`, ariaValueNow: String(last), ariaValueText: dates });
    whole.ariaValueMax = end.ariaValueMax = String(Math.max(first, scenario.days));
    start.style.left = `${extent.left}px`;
    start.hidden = !scenario.plan[index].until || extent.right - extent.left < 3 * NARROWEST || !scale.x(first);
    end.style.left = `${extent.right}px`;
    end.hidden = !bar.stretches.length;
    group.style.top = `${rowOfPhase[index] * ROW}px`;
    group.classList.toggle("chosen", isChosen);
    group.classList.toggle("away", isAway(bar, scale));
  }

  // Whether the axis has been zoomed or panned off it
  /** @type {(bar: Bar, scale: Scale) => boolean} */
  const isAway = ({ stretches }, { x }) => stretches.length > 0 && stretches.every(([first, last]) => x(first) === x(last));

  function draw() {
    const { state } = wavebreak;
    if (state?.page !== "explore") return;
    const { holder, track, plain, phases, ruler } = (parts ??= build());
    const chart = plot();
    if (chart?.on && chart !== followed) for (const event of /** @type {const} */ (["plotly_afterplot", "plotly_relayouting"])) chart.on(event, draw);
    followed = chart?.on ? chart : null;
    const axis = chart?._fullLayout?.xaxis;
    holder.classList.toggle("waiting", !axis?._length);
    if (!axis?._length) return;
    if (ruler) ruler.font = `11px ${getComputedStyle(holder).fontFamily}`;
    const scenario = drag?.draft ?? state.scenario;
    const scale = scaleOf(axis, scenario);
    const [own, unplanned] = [phaseBars(scenario, scale), baselineBars(scenario, scale)];
    const inView = own.filter((bar) => !isAway(bar, scale) || bar.index === wavebreak.phaseIndex(scenario) || phases.children[bar.index ?? 0]?.matches(":focus-within"));
    const isLabelFree = Math.max(...rowsFor([...unplanned, ...inView], true)) < MOST_ROWS;
    // The rows stay as they are under the pointer.
    if (!drag?.draft) {
      const rows = rowsFor([...unplanned, ...inView], isLabelFree).slice(unplanned.length);
      rowOfPhase = scenario.plan.map((_phase, index) => rows[inView.findIndex((bar) => bar.index === index)] ?? 0);
      rowsShown = Math.max(0, ...rows) + 1;
    }
    placed(track, { left: axis._offset, right: axis._offset + axis._length }).style.height = `${rowsShown * ROW}px`;
    holder.parentElement?.style.setProperty("--plan-height", `${Math.min(rowsShown, MOST_ROWS + 0.5) * ROW}px`);
    plain.replaceChildren(...unplanned.map((bar) => placed(element("span", { className: "unplanned", title: `${bar.words}. This is the baseline, not your plan.` }, bar.words), bar)));
    while (phases.children.length > own.length) phases.lastElementChild?.remove();
    for (let index = phases.children.length; index < own.length; index++) {
      phases.append(element("section", { className: "phase-bar" }, handle(index, "whole"), handle(index, "start"), handle(index, "end")));
    }
    for (const bar of own) {
      const group = phases.querySelectorAll("section")[bar.index ?? 0];
      group.hidden = !inView.includes(bar);
      showPhase(scenario, scale, bar, bar.index ?? 0, group, isLabelFree);
    }
  }

  wavebreak.listeners.push(draw);
})();
