// What the Outlook page is about: the file, how it is read and shared, and the disease.
"use strict";

(() => {
  const { byId, element, update, say, api, outlook } = wavebreak;
  const PREFIX = "outbreak.disease.";
  /** @type {Map<string, (value: Json) => void>} */
  const boxes = new Map();
  let isEditing = false;

  /** @type {(state: State, id: string) => unknown} */
  const open = ({ view }, id) => Object.assign(view, { upload: id, own_areas: false, counted: "", as_of: null, place: "" });

  // A file is kept if it can be read either in its own areas or in the pack's.
  /** @param {File} file */
  async function upload(file) {
    const { mostUploadBytes, uploadsOff } = wavebreak.constants;
    if (uploadsOff) return say(byId("outlook-uploads-off").textContent ?? "", 15);
    say(`Reading ${file.name}…`, Infinity);
    const query = new URLSearchParams({ name: file.name, pack: wavebreak.current().scenario.pack });
    try {
      if (file.size > mostUploadBytes) throw new Error(`It is larger than the limit of ${mostUploadBytes / 1e6} MB.`);
      const sent = await api("POST", `uploads?${query}&any_areas=true`, file).catch((refusal) =>
        refusal.status === 422 ? api("POST", `uploads?${query}`, file) : Promise.reject(refusal),
      );
      const { id } = await sent.json();
      say("", 0);
      update((state) => open(state, id));
      wavebreak.refresh("shelf");
    } catch (error) {
      say(`${file.name} cannot be used. ${wavebreak.messageOf(error)}`, 15);
    }
  }

  /** @param {Json} changes */
  async function change(changes) {
    try {
      await api("PATCH", `uploads/${wavebreak.current().view.upload}`, JSON.stringify(changes));
    } catch (error) {
      say(`That was not saved. ${wavebreak.messageOf(error)}`, 15);
    }
    wavebreak.refresh("counts");
    outlook.reread();
  }

  // The boxes are those of a new outbreak's disease on Explore.
  function buildFigures() {
    const holder = byId("outlook-figures");
    for (const spec of wavebreak.constants.forms["disease-form"].filter(({ path }) => path.startsWith(PREFIX))) {
      const name = spec.path.slice(PREFIX.length);
      /** @type {(path: string, value: Json) => void} */
      const set = (_path, value) =>
        update(({ view }) => {
          view.figures = view.figures.filter((each) => !each.startsWith(`${name}:`));
          if (value !== undefined) view.figures.push(`${name}:${value}`);
        });
      boxes.set(name, wavebreak.addField(holder, { ...spec, path: `outlook.${name}` }, set));
    }
    holder.append(element("button", { className: "button", onclick: () => update(({ view }) => (view.figures = [])) }, "Restore its figures"));
  }

  /** @param {View} view */
  function showFigures({ disease, figures }) {
    if (!boxes.size) buildFigures();
    const edited = Object.fromEntries(figures.map((each) => each.split(":")));
    for (const [name, display] of boxes) display(edited[name] ?? wavebreak.valueAt(wavebreak.constants.pathogens[disease], name.split(".")));
  }

  /** @param {View} view */
  function showDisease(view) {
    const presets = wavebreak.constants.forms["outbreak-form"].find(({ path }) => path === `${PREFIX}preset`)?.options ?? [];
    const disease = view.upload ? view.disease : (outlook.answer?.found?.disease ?? "");
    /** @type {Choice[]} */
    const unnamed = disease ? [] : [["", view.upload ? "Name the disease…" : ""]];
    outlook.fill("outlook-disease", [...unnamed, ...presets], disease, (state, name) => Object.assign(state.view, { disease: name, figures: [] }));
    Object.assign(byId("outlook-disease"), { disabled: !view.upload, className: view.upload && !disease ? "wanted" : "" });
    const canEdit = Boolean(view.upload && view.disease);
    const label = view.figures.length ? `${view.figures.length} edited` : "Edit its figures";
    Object.assign(byId("outlook-edit"), { hidden: !canEdit, ariaExpanded: String(isEditing), textContent: isEditing ? "Hide its figures" : label });
    byId("outlook-figures").hidden = !(canEdit && isEditing);
    if (canEdit && isEditing) showFigures(view);
  }

  /** @param {State} state */
  function show({ page, view }) {
    if (page !== "outlook") return;
    const { answer, own } = outlook;
    /** @type {Choice[]} */
    const files = [["", "Simulated example"], ...(own?.files ?? [])];
    if (!files.some(([id]) => id === view.upload)) files.push([view.upload, answer?.file?.name ?? "The link's file"]);
    outlook.fill("outlook-file", files, view.upload, open);
    /** @type {Choice[]} */
    const measures = answer?.found?.measures ?? [["", "Whichever serves best"], ...(view.counted ? [/** @type {Choice} */ ([view.counted, view.counted])] : [])];
    outlook.fill("outlook-counted", measures, view.counted || (answer?.found?.measure ?? ""), (state, name) => (state.view.counted = name));
    showDisease(view);
  }

  /** @type {(has: (file: NonNullable<OutlookAnswer["file"]>, view: View) => unknown) => Binding<boolean>} */
  const unless = (has) => ({ get: ({ view }) => !(outlook.answer?.file && has(outlook.answer.file, view)) });

  wavebreak.listeners.push(show);
  wavebreak.bindDate("outlook", "outlook-as-of", { ...wavebreak.inView("as_of"), optional: true });
  wavebreak.bind("outlook", {
    "outlook-source.hidden": unless(() => true),
    "outlook-share.hidden": unless(({ own }) => own),
    "outlook-undo.hidden": unless(({ own, answered }) => own && answered),
    "outlook-reading.hidden": unless(() => !outlook.answer?.found?.hasOwnAreas),
    "outlook-areas.hidden": unless((_file, view) => view.own_areas || !outlook.answer?.found?.hasOwnAreas),
    "outlook-areas.textContent": { get: ({ view }) => (view.own_areas ? "Put it on the map" : "Use the file's own areas") },
    "outlook-share.textContent": { get: () => (outlook.answer?.file?.shared ? "Stop sharing" : "Share") },
    "outlook-privacy.textContent": {
      get: () => (outlook.answer?.file?.shared ? "Anyone with the link can see these counts." : "Private to this browser, even if you send the link."),
    },
    "outlook-obstacle.hidden": { get: () => !outlook.answer || Boolean(outlook.answer.found) },
    "outlook-questions.hidden": { get: () => !outlook.answer?.asking },
  });
  wavebreak.choices.outlookAnswer = (key, value) => change({ more_answers: { [key]: value } });
  wavebreak.addActions({
    uploadForOutlook: () => wavebreak.chooseFile("", upload),
    showExample: () => update((state) => open(state, "")),
    shareFromOutlook: () => change({ shared: !outlook.answer?.file?.shared }),
    undoOutlookAnswers: () => change({ answers: {} }),
    switchAreas: () => update(({ view }) => Object.assign(view, { own_areas: !view.own_areas, place: "" })),
    editDisease() {
      isEditing = !isEditing;
      wavebreak.render();
    },
  });

  for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(kind, (event) => {
      if (wavebreak.state?.page !== "outlook" || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", kind === "dragover" && !wavebreak.constants.uploadsOff);
      if (kind === "drop" && event.dataTransfer.files.length) upload(event.dataTransfer.files[0]);
    });
  }
})();
