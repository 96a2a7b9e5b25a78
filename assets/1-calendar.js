// Calendar dates and model days. All in UTC, so that no time zone can move a date.
"use strict";

(() => {
  const DAY_MS = 86400000;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  const OWN_FIT = /^fit-(\d{4})(\d\d)(\d\d)-(\d{4})(\d\d)(\d\d)-/; // As in model/baselines.py
  const written = (time) => new Date(time).toISOString().slice(0, 10);

  const later = (date, days) => written(Date.parse(date) + days * DAY_MS);

  wavebreak.startOf = ({ baseline, outbreak }) =>
    outbreak?.start ?? baseline.match(OWN_FIT)?.slice(1, 4).join("-") ?? wavebreak.constants.dayZero;
  wavebreak.historyEnd = ({ baseline, outbreak }) => {
    const { historyEnds, daysToDecide } = wavebreak.constants;
    if (outbreak) return later(outbreak.start, daysToDecide);
    return historyEnds[baseline] ?? later(baseline.match(OWN_FIT).slice(4).join("-"), 1);
  };

  const zero = (scenario = wavebreak.state.scenario) => Date.parse(wavebreak.startOf(scenario));
  wavebreak.dayOf = (date, scenario) => Math.round((Date.parse(date) - zero(scenario)) / DAY_MS);
  wavebreak.dateOf = (day, scenario) => written(zero(scenario) + day * DAY_MS);
  wavebreak.shortDate = (date) => {
    const [year, month, day] = date.split("-").map(Number);
    return `${day} ${MONTHS[month - 1]} ${year}`;
  };
  window.dashMantineFunctions = {
    dayLabel: (day) => (wavebreak.state ? wavebreak.shortDate(wavebreak.dateOf(day)) : ""),
  };
})();
