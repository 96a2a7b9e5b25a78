// Opens the briefing in a tab of its own, ready to print.
"use strict";

(() => {
  const { element } = wavebreak;
  const BAR = "display: flex; flex-wrap: wrap; align-items: center; gap: 8px; margin-bottom: 16px; padding: 8px; background: #f3f5f8";
  const BUTTON = "padding: 6px 14px; font: inherit; font-weight: bold; cursor: pointer";

  /** @type {(file: string, link: string) => Promise<Response>} */
  const fetched = (file, link) => wavebreak.api("POST", `export/${file}`, JSON.stringify({ link }));

  // The file itself has no script, so its buttons are added from here.
  /** @type {(tab: Window, link: string, hasPlace: boolean) => void} */
  function addButtons(tab, link, hasPlace) {
    const note = element("span", { role: "status" }, hasPlace ? "" : "For one page on your own area, choose it under “My area” in Wavebreak, and press Print again.");
    /** @param {string} file */
    async function save(file) {
      try {
        await wavebreak.save(await fetched(file, link), `wavebreak-${file}`);
        note.textContent = `Downloaded wavebreak-${file}`;
      } catch (error) {
        note.textContent = `The file could not be made. ${wavebreak.messageOf(error)}`;
      }
    }
    const buttons = [
      element("button", { onclick: () => tab.print() }, "Print"),
      element("button", { onclick: () => save("briefing.docx") }, "Save for Word"),
      element("button", { onclick: () => save("briefing.html") }, "Save as a web page"),
    ];
    const bar = element("header", { className: "on-screen" }, ...buttons, note);
    for (const each of buttons) each.style.cssText = BUTTON;
    bar.style.cssText = BAR;
    tab.document.body.prepend(bar);
    buttons[0].focus();
  }

  async function printBriefing() {
    if (!wavebreak.state) return;
    const [link, hasPlace] = [wavebreak.address(), Boolean(wavebreak.state.view.place)];
    // Before any waiting, or the browser would take it for a pop-up.
    const tab = window.open();
    if (!tab) return wavebreak.actions.download("briefing.html");
    tab.document.body.textContent = "Preparing the briefing…";
    try {
      const page = await (await fetched("briefing.html", link)).text();
      if (tab.closed) return;
      tab.document.write(page);
      tab.document.close();
      addButtons(tab, link, hasPlace);
    } catch (error) {
      tab.close();
      wavebreak.say(`The briefing could not be made. ${wavebreak.messageOf(error)}`, 15);
    }
  }

  wavebreak.addActions({ printBriefing });
})();
