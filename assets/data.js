// The Data page: uploads, corrections to how they are read, and fits.
"use strict";

/** @typedef {{own?: boolean, shared?: boolean, asking?: boolean, warned?: boolean, read?: boolean, dates?: IsoDate[]}} OpenFile */
/** @typedef {{share?: number, unknown?: boolean, fit?: [baseline: string, pack: string]}} FitProgress */

(() => {
  const { update, say, api, refresh } = wavebreak;
  /** @type {OpenFile} */
  let file = {};
  /** @type {FitProgress & {upload?: string}} */
  let fit = {};
  /** @type {(IsoDate | null)[]} */
  let dates = [null, null];
  /** @type {Json} */
  let datesFor = null;
  /** @type {Promise<unknown>} */
  let lastChange = Promise.resolve();

  const opened = () => `uploads/${wavebreak.current().view.upload}`;
  /** @param {State} state */
  const aboutFile = ({ scenario, view }) => (view.upload ? { upload: view.upload, pack: scenario.pack } : null);

  // An action that talks to the server, says what went wrong, and then shows the page as it now is.
  /** @type {<Values extends unknown[]>(failure: string, act: (...values: Values) => unknown) => (...values: Values) => Promise<void>} */
  const attempt = (failure, act) => async (...values) => {
    try {
      await act(...values);
    } catch (error) {
      say(`${failure} ${wavebreak.messageOf(error)}`, 15);
    }
    for (const name of ["shelf", "counts", "fitting"]) refresh(name);
  };

  /** @param {OpenFile} data */
  function receiveFile(data) {
    file = data;
    const key = [wavebreak.state?.view.upload, data.dates];
    if (data.dates && !wavebreak.same(key, datesFor)) dates = [...data.dates];
    datesFor = key;
    wavebreak.render();
  }

  /** @param {FitProgress} data */
  function receiveFit(data) {
    if (data.fit && !fit.fit) refresh("shelf");
    const upload = wavebreak.state?.view.upload;
    if (data.unknown && "share" in fit && fit.upload === upload) say("The server restarted, so the fit stopped. Your file is kept: fit it again.", 30);
    fit = { ...data, upload };
    wavebreak.render();
  }

  /** @param {[baseline: string, pack: string]} made */
  function useFit([baseline, pack]) {
    update((state) => {
      wavebreak.setPack(state, pack);
      wavebreak.setBaseline(state.scenario, baseline);
      // It opens on the history itself, with a month to come.
      const { scenario } = state;
      delete scenario.trigger;
      scenario.plan = [];
      scenario.days = wavebreak.dayOf(wavebreak.historyEnd(scenario), scenario) + wavebreak.constants.daysPastHistory;
      Object.assign(state, { page: "explore", view: { ...state.view, upload: "" } });
    });
  }

  // Each change names only what it alters, and waits for the last, which it could otherwise overtake.
  /** @param {Json} changes */
  function change(changes) {
    const address = opened();
    const send = () => api("PATCH", address, JSON.stringify(changes));
    return (lastChange = lastChange.then(send, send));
  }

  const uploadFile = attempt("The file cannot be used.", async (/** @type {File} */ chosen) => {
    const { mostUploadBytes } = wavebreak.constants;
    if (chosen.size > mostUploadBytes) throw new Error(`It is larger than the limit of ${mostUploadBytes / 1e6} MB.`);
    say(`Reading ${chosen.name}…`, Infinity);
    const query = new URLSearchParams({ name: chosen.name, pack: wavebreak.current().scenario.pack });
    const { id } = await (await api("POST", `uploads?${query}`, chosen)).json();
    say("", 0);
    update(({ view }) => (view.upload = id));
  });
  const importFit = attempt("The fit cannot be imported.", async (/** @type {File} */ chosen) => {
    await api("POST", "fits", chosen);
    say("The fit is on your list, and links to it now open here.");
  });

  wavebreak.channel("data", "shelf", ({ scenario }) => ({ pack: scenario.pack }));
  wavebreak.channel("data", "counts", aboutFile, receiveFile);
  wavebreak.channel("data", "fitting", aboutFile, receiveFit);
  for (const [end, id] of ["fit-start", "fit-end"].entries()) {
    wavebreak.bindDate("data", id, { get: () => dates[end], set: (_state, date) => (dates[end] = date), optional: true });
  }
  wavebreak.bind("data", {
    "no-file.hidden": { get: ({ view }) => Boolean(view.upload) },
    "open-file.hidden": { get: ({ view }) => !view.upload },
    "file-questions.hidden": { get: () => !file.asking },
    "file-warnings.hidden": { get: () => !file.warned },
    "file-found.hidden": { get: () => !file.read },
    "corrections.hidden": { get: () => !file.own },
    "share-upload.hidden": { get: () => !file.own },
    "share-upload.textContent": { get: () => (file.shared ? "Stop sharing" : "Share") },
    "fit-card.hidden": { get: () => !file.dates },
    "start-fit.hidden": { get: () => "share" in fit },
    "cancel-fit.hidden": { get: () => !("share" in fit) },
    "fit-bar.hidden": { get: () => !("share" in fit) },
    "fit-bar.value": { get: () => String(fit.share ?? 0) },
    "fit-done.hidden": { get: () => !fit.fit },
  });
  wavebreak.choices.answer = attempt("That was not saved.", (key, value) => change({ more_answers: { [key]: value } }));
  wavebreak.addActions({
    upload: () => wavebreak.chooseFile("", uploadFile),
    importFit: () => wavebreak.chooseFile(".json", importFit),
    openUpload: (id) => update(({ view }) => (view.upload = JSON.parse(id))),
    resetAnswers: attempt("That was not saved.", () => change({ answers: {} })),
    shareUpload: attempt("That was not saved.", () => change({ shared: !file.shared })),
    deleteUpload: attempt("It was not deleted.", async (value) => {
      const [id, name] = JSON.parse(value);
      if (!confirm(`Delete ${name} from the server? Fits made from it are kept.`)) return;
      await api("DELETE", `uploads/${id}`);
      if (wavebreak.state?.view.upload === id) update(({ view }) => (view.upload = ""));
    }),
    startFit: attempt("The fit cannot start.", () => {
      if (document.querySelector("#fit-card [aria-invalid]")) throw new Error("Correct its dates first.");
      const [start, end] = dates;
      return api("POST", `${opened()}/fit`, JSON.stringify({ pack: wavebreak.current().scenario.pack, start, end, ...wavebreak.statedPremises() })).catch((error) => {
        throw new Error(wavebreak.premiseProblem(wavebreak.messageOf(error)), { cause: error });
      });
    }),
    cancelFit: attempt("It was not cancelled.", () => api("DELETE", `${opened()}/fit`)),
    useFit: (value) => useFit(JSON.parse(value)),
    useLastFit: () => fit.fit && useFit(fit.fit),
    exportFit: attempt("It was not exported.", async (value) =>
      wavebreak.save(await api("GET", `fits/${JSON.parse(value)}`), `${JSON.parse(value)}.json`),
    ),
    deleteFit: attempt("It was not deleted.", (value) =>
      confirm("Delete this fit? Links that use it will stop working.") && api("DELETE", `fits/${JSON.parse(value)}`),
    ),
  });
})();
