// Calendar dates and model days. All in UTC, so that no time zone can move a date.
"use strict";

(() => {
  const DAY_MS = 86400000;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  const zero = () => Date.parse(wavebreak.constants.dayZero);

  wavebreak.dayOf = (date) => Math.round((Date.parse(date) - zero()) / DAY_MS);
  wavebreak.dateOf = (day) => new Date(zero() + day * DAY_MS).toISOString().slice(0, 10);
  wavebreak.shortDate = (date) => {
    const [year, month, day] = date.split("-").map(Number);
    return `${day} ${MONTHS[month - 1]} ${year}`;
  };
  window.dashMantineFunctions = {
    dayLabel: (day) => (wavebreak.constants ? wavebreak.shortDate(wavebreak.dateOf(day)) : ""),
  };
})();
