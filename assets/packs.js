// Building a pack on the Data page, and choosing one.
"use strict";

/** @typedef {{key: string, text: string, options: Record<string, string>, chosen: string | null}} PackQuestion */
/** @typedef {{questions: PackQuestion[], choices: PackQuestion[], notes: string[], pack?: string | null, regions?: number, population?: number}} BuiltPack */

(() => {
  const { byId, element, update, api, say } = wavebreak;
  /** @type {Record<string, string>} */
  let answers = {};
  /** @type {BuiltPack} */
  let built = { questions: [], choices: [], notes: [] };
  let words = "";
  let busy = false;

  const input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id));

  function layOut() {
    /** @type {(id: string, label: string, about: string, properties: Partial<HTMLInputElement>) => HTMLElement} */
    const row = (id, label, about, properties) =>
      element("div", { className: "field" }, element("label", { className: "label", htmlFor: id }, label), element("input", { id, ...properties }), element("p", { className: "note" }, about));
    const forget = () => ((answers = {}), (built = { questions: [], choices: [], notes: [] }));
    const files = Object.entries(wavebreak.constants.packFiles).map(([kind, [label, about]]) => row(`pack-${kind}`, label, about, { type: "file", onchange: forget }));
    byId("pack-form").append(row("pack-title", "Name", "Such as the country's", { type: "text", maxLength: 60 }), ...files);
  }

  /** @param {State} state */
  function show({ page }) {
    if (page !== "data") return;
    if (!byId("pack-form").firstChild) layOut();
    /** @type {(questions: PackQuestion[]) => Cell[][]} */
    const lists = (questions) =>
      questions.map(({ key, text, options, chosen }) => [text, { choose: "answerForPack", key, value: chosen, label: text, options: Object.entries(options) }]);
    /** @type {Record<string, Table>} */
    const tables = {
      "pack-questions": [["To build it, we need to know", "Answer"], lists(built.questions)],
      "pack-choices": [["Correct a choice, and it is built again", "Taken as"], lists(built.choices)],
      "pack-report": [["What was done, and the defaults that were used"], built.notes.map((note) => [note])],
    };
    for (const [id, table] of Object.entries(tables)) {
      wavebreak.table(byId(id), table);
      byId(id).hidden = !table[1].length;
    }
  }

  async function buildPack() {
    if (busy) return;
    const body = new FormData();
    for (const kind of Object.keys(wavebreak.constants.packFiles)) {
      for (const file of input(`pack-${kind}`).files ?? []) body.append(kind, file);
    }
    const title = input("pack-title").value.trim();
    if (title) body.append("title", title);
    body.append("answers", JSON.stringify(answers));
    [busy, words] = [true, "Building…"];
    wavebreak.render();
    try {
      const earlier = built.pack;
      built = await (await api("POST", "packs", body)).json();
      // A pack that was never opened is only a draft of this one.
      if (earlier && built.pack) await api("DELETE", `packs/${earlier}`);
      words = built.pack ? `Built: ${built.regions?.toLocaleString("en-GB")} regions, and ${built.population?.toLocaleString("en-GB")} people.` : "";
    } catch (error) {
      words = `It cannot be built. ${wavebreak.messageOf(error)}`;
    }
    busy = false;
    wavebreak.refresh("shelf");
    wavebreak.render();
  }

  /** @param {string} pack */
  function usePack(pack) {
    if (pack === built.pack) built = { ...built, pack: null, choices: [] };
    update((state) => {
      wavebreak.setPack(state, pack);
      Object.assign(state, { page: "explore", view: { ...state.view, upload: "" } });
    });
  }

  wavebreak.listeners.push(show);
  wavebreak.bind("data", {
    "pack-words.textContent": { get: () => words },
    "open-pack.hidden": { get: () => !built.pack },
  });
  wavebreak.choices.answerForPack = (key, value) => ((answers[key] = value), buildPack());
  wavebreak.addActions({
    buildPack,
    usePack: (value) => usePack(JSON.parse(value)),
    useLastPack: () => built.pack && usePack(built.pack),
    async deletePack(value) {
      if (!confirm("Delete this pack? Links and fits that use it will stop working.")) return;
      await api("DELETE", `packs/${JSON.parse(value)}`).catch((error) => say(`It was not deleted. ${wavebreak.messageOf(error)}`, 15));
      if (wavebreak.state?.scenario.pack === JSON.parse(value)) update((state) => wavebreak.setPack(state, wavebreak.constants.opening.scenario.pack));
      wavebreak.refresh("shelf");
    },
    async openPackCounts(value) {
      const pack = JSON.parse(value);
      try {
        const { id } = await (await api("POST", `packs/${pack}/counts`)).json();
        update((state) => (wavebreak.setPack(state, pack), (state.view.upload = id)));
        wavebreak.refresh("shelf");
      } catch (error) {
        say(`Its counts cannot be opened. ${wavebreak.messageOf(error)}`, 15);
      }
    },
  });
})();
