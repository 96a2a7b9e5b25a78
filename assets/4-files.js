// Saving results and scenarios, and opening a saved scenario.
"use strict";

(() => {
  const api = (method, route, body) => wavebreak.send(method, `api/v1/${route}`, body);

  async function save(response, name) {
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    wavebreak.say(`Downloaded ${name}`);
  }

  function chooseFile(accept, use) {
    const input = Object.assign(document.createElement("input"), { type: "file", accept });
    input.addEventListener("change", () => use(input.files[0]));
    input.click();
  }

  async function download(file) {
    if (!wavebreak.state) return;
    wavebreak.say("Preparing the file…", Infinity);
    try {
      await save(await api("POST", `export/${file}`, JSON.stringify({ link: wavebreak.address() })), `wavebreak-${file}`);
    } catch (error) {
      wavebreak.say(`The file could not be made. ${error.message}`, 15);
    }
  }

  async function open(file) {
    try {
      wavebreak.openScenario(await (await api("POST", "check", file)).json());
      wavebreak.say(`Opened ${file.name}`);
    } catch (error) {
      wavebreak.say(`${file.name} cannot be opened. ${error.message}`, 15);
    }
  }

  Object.assign(wavebreak, { api, save, chooseFile });
  Object.assign(wavebreak.actions, { download, openScenario: () => chooseFile(".json", open) });

  document.addEventListener("click", ({ target }) => {
    if (!target.closest(".menu > summary")) document.querySelector(".menu")?.removeAttribute("open");
  });
  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape" || !target.closest(".menu[open]")) return;
    target.closest(".menu").removeAttribute("open");
    document.querySelector(".menu > summary").focus();
  });
})();
