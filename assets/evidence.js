// What each section of the Evidence page asks for.
"use strict";

(() => {
  const pick = (from, ...names) => Object.fromEntries(names.map((name) => [name, from[name]]));
  // These studies have policies of their own, and take only the user's assumptions.
  const assumptions = ({ scenario }) => ({
    scenario: pick(scenario, "pack", "age_bands", "symptomatic", "fatality", "transmission", "symptomatic_contact"),
  });

  wavebreak.channel("evidence", "assumptions", ({ scenario }) => ({ scenario }));
  for (const name of ["fit", "granularity", "hidden"]) wavebreak.channel("evidence", name, assumptions);
  wavebreak.channel("evidence", "paper", () => ({}));

  wavebreak.actions.scrollTo = (id) => document.getElementById(id).scrollIntoView({ behavior: "smooth" });
})();
