// The Data page's form for a fit's disease, immunity and measures, from components/data/premises.py.
"use strict";

(() => {
  const { byId, valueAt } = wavebreak;
  /** What the user has typed, by the field's path. The server checks it. @type {Map<string, Json>} */
  const typed = new Map();
  /** @type {{path: string, show(value: Json): void}[]} */
  const built = [];

  /** @param {string} prefix */
  const under = (prefix) => [...typed].filter(([path]) => path.startsWith(prefix)).map(([path, value]) => [path.slice(prefix.length), value]);
  /** @param {string} prefix */
  const forget = (prefix) => under(prefix).forEach(([rest]) => typed.delete(prefix + rest));

  /** @type {(path: string, value: Json) => void} */
  function set(path, value) {
    if (path === "fit.disease.preset") forget("fit.disease.");
    if (path === "fit.immune") forget("fit.disease.immune.");
    if (path.startsWith("fit.disease.immune.") && typed.has("fit.immune")) {
      for (const band of [0, 1, 2, 3]) typed.set(`fit.disease.immune.${band}`, typed.get("fit.immune"));
      typed.delete("fit.immune");
    }
    if (value === undefined || value === null || value === "") typed.delete(path);
    else typed.set(path, value);
    wavebreak.render();
  }

  // What a box holds: what was typed, or else the preset's or the usual vaccine's own figure.
  /** @param {string} path */
  function shownAt(path) {
    const { pathogens, fresh } = wavebreak.constants;
    if (typed.has(path)) return typed.get(path);
    if (path.startsWith("fit.disease.immune.") && typed.has("fit.immune")) return typed.get("fit.immune");
    if (/\.(from|doses_per_day)$/.test(path)) return undefined;
    const usual = { disease: pathogens[String(typed.get("fit.disease.preset"))], vaccination: fresh.vaccination };
    return valueAt(usual, path.split(".").slice(1));
  }

  /** @type {Wavebreak["statedPremises"]} */
  function statedPremises() {
    const figures = under("fit.disease.").map(([rest, value]) => {
      const [name, band] = String(rest).split(".");
      return [name, band ? [0, 1, 2, 3].map((each) => shownAt(`fit.disease.${name}.${each}`)) : value];
    });
    const vaccination = Object.fromEntries(under("fit.vaccination."));
    const lockdowns = [0, 1, 2].map((index) => under(`fit.lockdowns.${index}.`)).filter((ends) => ends.length);
    if (lockdowns.some((ends) => ends.length < 2)) throw new Error("Give each lockdown both its first and its last day.");
    if ("from" in vaccination !== "doses_per_day" in vaccination) throw new Error("Vaccination needs both its first date and its doses a day.");
    return {
      disease: figures.length ? Object.fromEntries(figures) : undefined,
      immune: typed.get("fit.immune"),
      at_end: typed.get("fit.at_end"),
      measures_from: typed.get("fit.measures_from"),
      lockdowns: lockdowns.map((ends) => Object.fromEntries(ends)),
      vaccination: "from" in vaccination ? vaccination : undefined,
    };
  }

  /** @type {Wavebreak["premiseProblem"]} */
  function premiseProblem(message) {
    const [, field, problem] = message.match(/^([\w.]+): (.*)/s) ?? [];
    const found = built.find(({ path }) => `fit.${field}.`.startsWith(`${path}.`));
    return found ? wavebreak.problemAt(found.path, problem) : (problem ?? message);
  }

  wavebreak.listeners.push(({ page }) => {
    if (page !== "data" || !document.getElementById("fit-form")) return;
    if (!built.length) {
      for (const [id, specs] of Object.entries(wavebreak.constants.fitForms)) {
        built.push(...specs.map((spec) => ({ path: spec.path, show: wavebreak.addField(byId(id), spec, set) })));
      }
    }
    byId("fit-disease").hidden = !typed.has("fit.disease.preset");
    for (const { path, show } of built) show(shownAt(path));
  });
  wavebreak.provide({ statedPremises, premiseProblem });
})();
