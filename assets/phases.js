// A plan's phases: when each holds, what it is called, and how far it can move.
// tests/components/test_plan.py holds the days on which a phase is shown to those of the engine.
"use strict";

(() => {
  const { dayOf, dateOf, shortDate } = wavebreak;

  // As in the engine, the later start prevails, and on the same day the later in the list.
  /** @type {Wavebreak["phaseOrder"]} */
  const phaseOrder = ({ plan }) => [...plan.keys()].sort((a, b) => plan[a].from.localeCompare(plan[b].from));

  // Until the map has come, an area is known only by its name.
  /** @type {(phase: Phase) => (string | number)[] | undefined} */
  function placesOf({ regions }) {
    const areas = wavebreak.mapShown()?.areas ?? [];
    return regions?.flatMap((name) => /** @type {(string | number)[]} */ (areas.find(([each]) => each === name)?.[1] ?? [name]));
  }

  /** @type {(phases: Phase[], under: Phase) => boolean} */
  function cover(phases, under) {
    if (phases.some(({ regions }) => !regions)) return true;
    const covered = new Set(phases.flatMap((phase) => placesOf(phase) ?? []));
    return (placesOf(under) ?? [...(wavebreak.mapShown()?.codes.keys() ?? [""])]).every((place) => covered.has(place));
  }

  /** @type {(a: Phase, b: Phase) => boolean} */
  function sharePlaces(a, b) {
    const [ours, theirs] = [placesOf(a), placesOf(b)];
    return !ours || !theirs || ours.some((place) => theirs.includes(place));
  }

  // The stretches of days in which a phase holds in any region, or with no index those in which the baseline does.
  /** @type {Wavebreak["stretchesOf"]} */
  function stretchesOf(scenario, index) {
    const order = phaseOrder(scenario);
    const phase = index === undefined ? { from: wavebreak.startOf(scenario) } : scenario.plan[index];
    /** @type {(each: Phase) => Interval} */
    const span = ({ from, until }) => [dayOf(from, scenario), until ? dayOf(until, scenario) : Infinity];
    const over = order.slice(order.indexOf(index ?? -1) + 1).map((at) => ({ phase: scenario.plan[at], days: span(scenario.plan[at]) }));
    const [first, last] = span(phase);
    const edges = [...new Set([first, last, ...over.flatMap(({ days }) => days)])].filter((day) => day >= first && day <= last).sort((a, b) => a - b);
    /** @type {Interval[]} */
    const stretches = [];
    for (const [at, day] of edges.slice(0, -1).entries()) {
      if (cover(over.flatMap((each) => (each.days[0] <= day && day < each.days[1] ? [each.phase] : [])), phase)) continue;
      const previous = stretches.at(-1);
      if (previous?.[1] === day) previous[1] = edges[at + 1];
      else stretches.push([day, edges[at + 1]]);
    }
    return stretches;
  }

  /** @type {(scenario: Scenario, value: PhaseRules[string], tag: LeverTag) => string} */
  function tagWords(scenario, value, { words, part, named, varying }) {
    const level = part ? (wavebreak.valueAt(value, [part]) ?? 1) : value;
    if (typeof level === "object") return varying;
    if (typeof level !== "number") return words;
    const percentage = Number(wavebreak.percent(level).toPrecision(3));
    const usual = words ? words.replace("{}", String(level)).replace("{percent}", `${percentage}%`) : wavebreak.contactWords(scenario, level, "brief");
    return named[percentage] ?? usual;
  }

  /** @type {Wavebreak["phaseWords"]} */
  function phaseWords(scenario, phase) {
    const { leverTags, contactLevers, untagged } = wavebreak.constants;
    const pulled = leverTags.filter(({ field }) => (field in contactLevers ? field in phase : phase[field]));
    const words = [...new Set(pulled.map((tag) => tagWords(scenario, phase[tag.field], tag)))].filter(Boolean).join(", ") || untagged;
    if (!phase.regions) return words[0].toUpperCase() + words.slice(1);
    return `${phase.regions.length > 1 ? `${phase.regions.length} areas` : wavebreak.areaName(phase.regions[0])}: ${words}`;
  }

  // A phase keeps its length, unless it is waiting for the vaccine.
  /** @type {Wavebreak["movePhase"]} */
  function movePhase(scenario, phase, date) {
    const { until, from } = phase;
    phase.from = date;
    if (until) wavebreak.endOn(phase, until === wavebreak.olderPeopleProtected(scenario) ? until : wavebreak.later(until, dayOf(date, scenario) - dayOf(from, scenario)));
  }

  // Its start stops short of its neighbours', so that the order of the plan cannot change by accident.
  /** @type {Wavebreak["slidePhase"]} */
  function slidePhase(scenario, index, wanted, keepsEnd = false) {
    const { plan } = scenario;
    const phase = plan[index];
    const now = dayOf(phase.from, scenario);
    const way = Math.sign(wanted - now);
    const order = way > 0 ? phaseOrder(scenario) : phaseOrder(scenario).reverse();
    let [day, obstacle] = [Math.max(wanted, 0), ""];
    /** @type {(limit: number, words: string) => void} */
    const stopAt = (limit, words) => {
      if ((day - limit) * way > 0) [day, obstacle] = [(limit - now) * way > 0 ? limit : now, words];
    };
    if (way > 0) stopAt(scenario.days - 1, `The run ends on ${shortDate(dateOf(scenario.days - 1, scenario))}.`);
    const next = order.slice(order.indexOf(index) + 1).find((other) => sharePlaces(phase, plan[other]));
    if (next !== undefined) {
      const [under, over] = way > 0 ? [index, next] : [next, index];
      const mayStartTogether = under < over && !cover([plan[over]], plan[under]);
      stopAt(dayOf(plan[next].from, scenario) - (mayStartTogether ? 0 : way), `Phase ${index + 1} cannot pass phase ${next + 1}, which starts on ${shortDate(plan[next].from)}.`);
    }
    if (keepsEnd && phase.until && way > 0) stopAt(dayOf(phase.until, scenario) - 1, "");
    if (keepsEnd) phase.from = dateOf(day, scenario);
    else movePhase(scenario, phase, dateOf(day, scenario));
    return obstacle;
  }

  // Where it is the next phase that ends this one, it is that phase's start that moves.
  /** @type {Wavebreak["slidePhaseEnd"]} */
  function slidePhaseEnd(scenario, index, wanted) {
    const phase = scenario.plan[index];
    const endless = structuredClone(scenario);
    delete endless.plan[index].until;
    const [end, latest] = [scenario, endless].map((each) => stretchesOf(each, index).at(-1)?.[1]);
    if (end === undefined || latest === undefined) return "";
    /** @param {number} day */
    const startingOn = (day) => scenario.plan.findLastIndex((other) => dayOf(other.from, scenario) === day && sharePlaces(phase, other));
    if (end < Infinity && (!phase.until || dayOf(phase.until, scenario) > end)) return slidePhase(scenario, startingOn(end), wanted, true);
    const day = Math.min(wanted, latest);
    wavebreak.endOn(phase, day >= scenario.days ? undefined : dateOf(day, scenario));
    return day < wanted ? `Phase ${startingOn(latest) + 1} takes over on ${shortDate(dateOf(latest, scenario))}.` : "";
  }

  // A typed date is taken as it is, so whatever is odd about the plan is said for as long as it lasts.
  /** @type {Wavebreak["planOddities"]} */
  function planOddities(scenario) {
    const { plan, days } = scenario;
    const unused = plan.findIndex((_phase, index) => !stretchesOf(scenario, index).length);
    const late = plan.findIndex(({ from }) => dayOf(from, scenario) >= days);
    const passedBy = plan.map((phase, index) => plan.findIndex((other, at) => at > index && other.from < phase.from && sharePlaces(phase, other)));
    const swapped = passedBy.findIndex((other) => other >= 0);
    return [
      swapped >= 0 ? `Phase ${swapped + 1} now starts after phase ${passedBy[swapped] + 1}.` : "",
      unused >= 0 ? `Phase ${unused + 1} never applies, because another replaces it on the day it starts.` : "",
      late >= 0 ? `Phase ${late + 1} starts after the run ends, on ${shortDate(dateOf(days - 1, scenario))}.` : "",
    ].filter(Boolean).join(" ");
  }

  wavebreak.provide({ phaseOrder, stretchesOf, phaseWords, movePhase, slidePhase, slidePhaseEnd, planOddities });
})();
