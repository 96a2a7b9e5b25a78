// Draws figures into the holders that `graph` in components/theme.py lays out.
"use strict";

(() => {
  const { byId } = wavebreak;
  const CONFIG = {
    displaylogo: false,
    scrollZoom: false,
    showSendToCloud: false,
    topojsonURL: "geo/", // Or Plotly fetches a world map from its own servers.
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "toImage"],
  };
  const CAPTION = /** @type {const} */ (["title", "subtitle", "source"]);
  /** @type {Promise<unknown>} */
  const loaded = new Promise((resolve) => (window.Plotly ? resolve(null) : byId("plotly").addEventListener("load", resolve)));
  /** @type {Map<string, (point: ClickedPoint) => unknown>} */
  const clicks = new Map();
  // Each holder's newest figure, whether that is still to be drawn, and the size of the last drawing
  /** @type {WeakMap<Element, {figure: Figure, due: boolean, busy: boolean, size: string}>} */
  const charts = new WeakMap();

  /** @param {Element} holder */
  const sizeOf = (holder) => `${holder.clientWidth}×${holder.clientHeight}`;
  const resizing = new ResizeObserver((entries) => {
    for (const { target: holder } of entries) {
      const chart = charts.get(holder);
      if (chart && chart.size !== sizeOf(holder)) wavebreak.draw(holder.id, chart.figure);
    }
  });

  /** @type {(holder: HTMLElement, chart: NonNullable<ReturnType<typeof charts.get>>) => Promise<void>} */
  async function drawNewest(holder, chart) {
    try {
      await loaded;
      while (chart.due) {
        chart.due = false;
        resizing.observe(holder);
        chart.size = sizeOf(holder);
        if (!holder.clientWidth || !holder.clientHeight) {
          if (!chart.figure.data.length) holder.replaceChildren(); // What was withdrawn must not linger unseen.
          continue; // Drawn when it is shown again.
        }
        const isNew = !holder.firstElementChild;
        const plot = holder.firstElementChild ?? holder.appendChild(document.createElement("div"));
        const { data, layout } = chart.figure;
        const size = { width: holder.clientWidth, height: holder.clientHeight };
        if (!isNew && layout.geo) Plotly.Fx.loneUnhover(plot); // Or a label would outlive its figure.
        const drawn = await Plotly.react(plot, data.map((trace) => ({ ...trace })), { ...structuredClone(layout), ...size }, CONFIG);
        if (isNew) drawn.on("plotly_click", ({ points }) => clicks.get(holder.id)?.(points[0]));
      }
    } finally {
      chart.busy = false;
    }
  }

  // A figure that arrives while another is being drawn replaces any that was waiting.
  wavebreak.draw = (id, figure) => {
    const holder = byId(id);
    const chart = charts.get(holder) ?? { figure, due: true, busy: false, size: "" };
    const { busy } = chart;
    charts.set(holder, Object.assign(chart, { figure, due: true, busy: true }));
    holder.ariaLabel = figure.layout.meta ?? "Chart";
    for (const part of CAPTION) {
      const line = holder.parentElement?.querySelector(`.chart-${part}`);
      if (line) line.textContent = figure.caption?.[part] ?? "";
    }
    if (!busy) drawNewest(holder, chart).catch(reportError);
  };
  wavebreak.figureIn = (id) => charts.get(byId(id))?.figure;
  wavebreak.actions.saveChart = (file) => {
    const [id, format] = file.split(".");
    const figure = wavebreak.figureIn(id);
    const { clientWidth: width, clientHeight: height } = byId(id);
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
