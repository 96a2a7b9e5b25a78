// Building a pack on the Data page, and choosing one.
"use strict";

(() => {
  const { element, update, api, say } = wavebreak;
  let answers = {};
  let built = { questions: [], choices: [], notes: [] };
  let words = "";
  let busy = false;

  const box = (id) => document.getElementById(id);

  function layOut() {
    const row = (id, label, about, properties) =>
      element("div", { className: "field" }, element("label", { className: "label", htmlFor: id }, label), element("input", { id, ...properties }), element("p", { className: "note" }, about));
    const forget = () => ((answers = {}), (built = { questions: [], choices: [], notes: [] }));
    const files = Object.entries(wavebreak.constants.packFiles).map(([kind, [label, about]]) => row(`pack-${kind}`, label, about, { type: "file", onchange: forget }));
    box("pack-form").append(row("pack-title", "Name", "Such as the country's", { type: "text", maxLength: 60 }), ...files);
  }

  function show({ page }) {
    if (page !== "data") return;
    if (!box("pack-form").firstChild) layOut();
    const lists = (questions) =>
      questions.map(({ key, text, options, chosen }) => [text, { choose: "answerForPack", key, value: chosen, label: text, options: Object.entries(options) }]);
    const tables = {
      "pack-questions": [["To build it, we need to know", "Answer"], lists(built.questions)],
      "pack-choices": [["Correct a choice, and it is built again", "Taken as"], lists(built.choices)],
      "pack-report": [["What was done, and the defaults that were used"], built.notes.map((note) => [note])],
    };
    for (const [id, table] of Object.entries(tables)) {
      wavebreak.table(box(id), table);
      box(id).hidden = !table[1].length;
    }
  }

  async function buildPack() {
    if (busy) return;
    const body = new FormData();
    for (const kind of Object.keys(wavebreak.constants.packFiles)) if (box(`pack-${kind}`).files[0]) body.append(kind, box(`pack-${kind}`).files[0]);
    body.append("title", box("pack-title").value.trim() || "My regions");
    body.append("answers", JSON.stringify(answers));
    [busy, words] = [true, "Building…"];
    wavebreak.render();
    try {
      const earlier = built.pack;
      built = await (await api("POST", "packs", body)).json();
      // A pack that was never opened is only a draft of this one.
      if (earlier && built.pack) await api("DELETE", `packs/${earlier}`);
      words = built.pack ? `Built: ${built.regions.toLocaleString("en-GB")} regions, and ${built.population.toLocaleString("en-GB")} people.` : "";
    } catch (error) {
      words = `It cannot be built. ${error.message}`;
    }
    busy = false;
    wavebreak.refresh("shelf");
    wavebreak.render();
  }

  function usePack(pack) {
    if (pack === built.pack) built = { ...built, pack: null, choices: [] };
    update((state) => {
      wavebreak.setPack(state, pack);
      // Another country has no fitted past, and so the baseline that needs none.
      if (!wavebreak.constants.packs.includes(pack)) wavebreak.setBaseline(state.scenario, "outbreak");
      Object.assign(state, { page: "explore", view: { ...state.view, upload: "" } });
    });
  }

  wavebreak.listeners.push(show);
  wavebreak.bind("data", {
    "pack-words.textContent": { get: () => words },
    "open-pack.hidden": { get: () => !built.pack },
  });
  Object.assign(wavebreak.actions, {
    buildPack,
    answerForPack: (key, value) => ((answers[key] = value), buildPack()),
    usePack: (value) => usePack(JSON.parse(value)),
    useLastPack: () => usePack(built.pack),
    async deletePack(value) {
      if (!confirm("Delete this pack? Links and fits that use it will stop working.")) return;
      await api("DELETE", `packs/${JSON.parse(value)}`).catch((error) => say(`It was not deleted. ${error.message}`, 15));
      if (wavebreak.state.scenario.pack === JSON.parse(value)) update((state) => wavebreak.setPack(state, wavebreak.constants.opening.scenario.pack));
      wavebreak.refresh("shelf");
    },
    async openPackCounts(value) {
      const pack = JSON.parse(value);
      try {
        const { id } = await (await api("POST", `packs/${pack}/counts`)).json();
        update((state) => (wavebreak.setPack(state, pack), (state.view.upload = id)));
        wavebreak.refresh("shelf");
      } catch (error) {
        say(`Its counts cannot be opened. ${error.message}`, 15);
      }
    },
  });
})();
