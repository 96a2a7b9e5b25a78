// Loads every script in assets/ as a browser would, on a page with nothing in it, and runs cases through them.
// It reads {constants, cases} as JSON and writes a result for each case. See conftest.py.
import { readdirSync, readFileSync } from "node:fs";
import { json } from "node:stream/consumers";
import { runInThisContext } from "node:vm";
import { webcrypto } from "node:crypto";

const { constants, cases } = await json(process.stdin);
const ignore = () => {};
const blank = () => ({ dataset: {}, classList: { toggle: ignore }, addEventListener: ignore, append: ignore });
class Observer {
  observe() {}
}
globalThis.crypto ??= webcrypto;
Object.assign(globalThis, {
  window: globalThis,
  location: new URL("http://localhost/"),
  history: { pushState: ignore, replaceState: ignore },
  addEventListener: ignore,
  document: {
    body: blank(),
    getElementById: blank,
    addEventListener: ignore,
    createElement: () => ({ ...blank(), append: ignore, setAttribute: ignore }),
  },
  MutationObserver: Observer,
  ResizeObserver: Observer,
  dash_clientside: { set_props: ignore },
});

const bindings = {};
let said = "";
const assets = new URL("../../assets/", import.meta.url);
for (const filename of readdirSync(assets).filter((name) => name.endsWith(".js")).sort()) {
  runInThisContext(readFileSync(new URL(filename, assets), "utf8"), { filename });
  if (filename === "0-state.js") Object.assign(globalThis.wavebreak, { say: (words) => (said = words), sayToo: ignore, said: () => said, bind: (_page, controls) => Object.assign(bindings, controls) });
}
const { wavebreak, dash_clientside: dash } = globalThis;
dash.wavebreak.start(constants);

const STEPS = {
  call: (name, ...values) => wavebreak[name](...values),
  onScenario: (name, ...values) => wavebreak[name](wavebreak.state.scenario, ...values),
  edit: (path, value) => wavebreak.update(({ scenario }) => wavebreak.setField(scenario, path, value ?? undefined)),
  switchOn: (name) => STEPS.edit(name, wavebreak.freshPart(wavebreak.state.scenario, name)),
  get: (control) => bindings[control].get(wavebreak.state),
  set: (control, value) => wavebreak.update((state) => bindings[control].set(state, value)),
  click: (action, value) => wavebreak.actions[action](value),
  tiers: (map) => wavebreak.tiers.layer(wavebreak.state.scenario, map).values,
  async unpack(layer, regions) {
    const rates = await wavebreak.unpack(layer);
    return Array.from({ length: regions }, (_row, region) => Array.from({ length: layer.days }, (_cell, day) => rates(region, day)));
  },
};

const undo = readFileSync(new URL("undo.js", assets), "utf8");
const results = [];
for (const { state, steps } of cases) {
  wavebreak.state = { page: constants.home, ...structuredClone(constants.defaults), ...state };
  wavebreak.choosePhase(0);
  // Each case has a list for Undo of its own.
  runInThisContext(undo);
  wavebreak.recordStep(wavebreak.state);
  said = "";
  const values = [];
  for (const [name, ...given] of steps) values.push(structuredClone(await STEPS[name](...given)));
  results.push({ values, address: wavebreak.address() });
}
process.stdout.write(JSON.stringify(results), () => process.exit());
