// Draws figures into the holders that `graph` in components/theme.py lays out.
"use strict";

(() => {
  const CONFIG = {
    displaylogo: false,
    scrollZoom: false,
    showSendToCloud: false,
    topojsonURL: "geo/", // Or Plotly fetches a world map from its own servers.
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "toImage"],
  };
  const loaded = new Promise((resolve) =>
    window.Plotly ? resolve() : document.getElementById("plotly").addEventListener("load", resolve),
  );
  const clicks = new Map();
  const waiting = new Map();

  const resizing = new ResizeObserver((entries) => {
    for (const { target: holder } of entries) {
      const { figure, size } = holder;
      if (figure && size !== sizeOf(holder)) wavebreak.draw(holder.id, figure);
    }
  });
  const sizeOf = (holder) => `${holder.clientWidth}×${holder.clientHeight}`;

  async function drawNewest(holder) {
    await loaded;
    while (waiting.get(holder)) {
      waiting.set(holder, false);
      resizing.observe(holder);
      holder.size = sizeOf(holder);
      if (!holder.clientWidth || !holder.clientHeight) continue; // Drawn when it is shown again.
      const isNew = !holder.firstChild;
      const plot = holder.firstChild ?? holder.appendChild(document.createElement("div"));
      const { data, layout } = holder.figure;
      const size = { width: holder.clientWidth, height: holder.clientHeight };
      if (!isNew && layout.geo) Plotly.Fx.loneUnhover(plot); // Or a label would outlive its figure.
      await Plotly.react(plot, data.map((trace) => ({ ...trace })), { ...structuredClone(layout), ...size }, CONFIG);
      if (isNew) plot.on("plotly_click", ({ points }) => clicks.get(holder.id)?.(points[0]));
    }
    waiting.delete(holder);
  }

  // A figure that arrives while another is being drawn replaces any that was waiting.
  wavebreak.draw = (id, figure) => {
    const holder = document.getElementById(id);
    const busy = waiting.has(holder);
    holder.figure = figure;
    holder.ariaLabel = figure.layout.meta ?? "Chart";
    waiting.set(holder, true);
    if (!busy) drawNewest(holder).catch((error) => (waiting.delete(holder), reportError(error)));
  };
  wavebreak.actions.saveChart = (file) => {
    const [id, format] = file.split(".");
    const { figure, clientWidth: width, clientHeight: height } = document.getElementById(id);
    if (!figure) return wavebreak.say("There is no chart to save yet.");
    // On the page the controls say what a chart shows. A file needs a title.
    const layout = structuredClone(figure.layout);
    layout.title = { text: layout.meta, x: 0.02, y: 1, yanchor: "top", pad: { t: 10 }, font: { size: 14 } };
    layout.margin.t += layout.geo ? 36 : 80;
    const options = { format, width, height: height + 60, scale: format === "png" ? 2 : 1, filename: `wavebreak-${id}` };
    Plotly.downloadImage({ data: figure.data, layout, config: CONFIG }, options);
  };
  wavebreak.onClick = (id, handle) => clicks.set(id, handle);
})();
