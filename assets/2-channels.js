// Numbered requests to the server. components/channels.py is the other half.
"use strict";

(() => {
  const OFFLINE = "The server cannot be reached. Your settings are kept.";
  const STATUS = { waiting: "Updating…", failed: "Out of date", ready: "" };
  const REMEMBERED = 20;
  const asker = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const channels = new Map();

  function mark(name, status, problem = "") {
    channels.get(name).status = status;
    document.getElementById(name).dataset.status = status;
    document.getElementById(`${name}-status`).textContent = STATUS[status];
    document.getElementById(`${name}-problem`).textContent = problem;
  }

  function ask(name, question) {
    const channel = channels.get(name);
    const seen = channel.recent.find((each) => wavebreak.same(each.question, question));
    channel.question = question;
    channel.number += 1;
    // While a request is out, only another request can cancel it.
    if (seen && channel.status !== "waiting") return show(name, seen.reply);
    mark(name, "waiting");
    wavebreak.setProps(`${name}-request`, { data: { asker, number: channel.number, question } });
  }

  // Asks again whenever `questionOf(state)` changes while `page` is open. `receive` gets each reply's data.
  wavebreak.channel = (page, name, questionOf, receive = () => {}) => {
    channels.set(name, { number: 0, recent: [], receive });
    wavebreak.listeners.push((state) => {
      if (state.page !== page) return;
      const question = questionOf(state);
      if (!wavebreak.same(question, channels.get(name).question)) ask(name, question);
    });
  };

  callbacks.replied = (reply) => {
    const channel = reply && channels.get(reply.channel);
    if (!channel || reply.number !== channel.number) return;
    if (reply.problem) return mark(reply.channel, "failed", reply.problem);
    channel.recent = [{ question: channel.question, reply }, ...channel.recent].slice(0, REMEMBERED);
    show(reply.channel, reply);
  };

  function show(name, reply) {
    for (const [id, text] of Object.entries(reply.text)) document.getElementById(id).textContent = text;
    for (const [id, children] of Object.entries(reply.children)) wavebreak.setProps(id, { children });
    for (const [id, figure] of Object.entries(reply.figures)) wavebreak.draw(id, figure);
    mark(name, "ready");
    channels.get(name).receive(reply.data);
  }

  // Dash's own hook, and the only place where it reports a request that never arrived.
  wavebreak.callbackResolved = (callback, { error }) => {
    if (!error || callback.clientside_function) return;
    const { id } = callback.inputs[0];
    const name = id.replace(/-request$/, "");
    if (channels.get(name)?.status === "waiting") mark(name, "failed", OFFLINE);
    else if (id === "address") wavebreak.refuseLink("The server cannot be reached. Reload to try again.");
  };

  wavebreak.actions.retry = (name) => ask(name, channels.get(name).question);
  window.addEventListener("online", () => {
    for (const [name, { status }] of channels) if (status === "failed") wavebreak.actions.retry(name);
  });
})();
