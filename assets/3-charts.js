// Draws figures into the holders that `graph` in components/theme.py lays out.
"use strict";

(() => {
  const { byId } = wavebreak;
  const CONFIG = {
    displaylogo: false,
    scrollZoom: false,
    showSendToCloud: false,
    topojsonURL: "geo/", // Or Plotly fetches a world map from its own servers.
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "toImage", "pan2d"],
  };
  const PAD = 12;
  const SMALLEST_SAVED = { width: 560, height: 340 };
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

  /** @type {(holder: HTMLElement, isZoomed: boolean) => void} */
  function offerReset(holder, isZoomed) {
    holder.parentElement?.querySelector(".unzoom")?.toggleAttribute("hidden", !isZoomed);
  }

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
        // A toolbar would cover a chart's legend. A map has a corner to spare.
        const config = { ...CONFIG, displayModeBar: layout.geo ? "hover" : false };
        if (!isNew && layout.geo) Plotly.Fx.loneUnhover(plot); // Or a label would outlive its figure.
        const drawn = await Plotly.react(plot, data.map((trace) => ({ ...trace })), { ...structuredClone(layout), ...size }, config);
        if (!isNew) continue;
        drawn.on("plotly_click", ({ points }) => clicks.get(holder.id)?.(points[0]));
        drawn.on("plotly_relayout", (change) => offerReset(holder, Object.keys(change).some((key) => key.endsWith("range[0]"))));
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
  wavebreak.actions.resetZoom = (id) => {
    const holder = byId(id);
    const figure = wavebreak.figureIn(id);
    if (!figure || !holder.firstElementChild) return;
    Plotly.purge(holder.firstElementChild);
    holder.replaceChildren();
    offerReset(holder, false);
    wavebreak.draw(id, figure);
  };

  // Plotly cannot wrap text, so it is cut into lines of about the width.
  /** @type {(text: string, size: number, width: number) => string[]} */
  function wrapped(text, size, width) {
    const letters = Math.max(10, Math.floor((width - 2 * PAD) / (0.56 * size)));
    return (text.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S{${letters}}`, "g")) ?? []).map(wavebreak.plain);
  }

  // On the page the caption is HTML, and Outlook has its own. A file needs it inside the picture.
  /** @type {(id: string, figure: Figure) => Caption} */
  function captionToSave(id, { caption, layout }) {
    if (caption?.title) return caption;
    const [title, unit] = ["title", "unit"].map((part) => document.getElementById(`${id}-${part}`)?.textContent ?? "");
    const name = wavebreak.unescaped(layout.meta ?? "");
    return { title: title || name, subtitle: title ? `${name}. ${unit}` : "", source: caption?.source || "Wavebreak" };
  }

  wavebreak.actions.saveChart = (file) => {
    const [id, format] = file.split(".");
    const figure = wavebreak.figureIn(id);
    const plot = /** @type {(Element & {_fullLayout?: {_size: Margin}}) | null} */ (byId(id).firstElementChild);
    if (!figure || !plot?._fullLayout) return wavebreak.say("There is no chart to save yet.");
    const { l, r, t, b } = plot._fullLayout._size;
    const width = Math.max(byId(id).clientWidth, SMALLEST_SAVED.width);
    const caption = captionToSave(id, figure);
    const [title, subtitle, source] = CAPTION.map((part) => wrapped(caption[part], part === "title" ? 15 : 11, width));
    const [below, above] = [PAD + 15 * source.length, PAD + 20 * title.length + 15 * subtitle.length + 6];
    const left = { xref: "paper", x: 0, xanchor: "left", xshift: -l, yref: "paper", yanchor: "top", align: "left", showarrow: false };
    const small = { size: 11, color: "#566273" };
    const layout = structuredClone(figure.layout);
    layout.margin = { ...layout.margin, l: l + PAD, r: r + PAD, t: t + above, b: b + below };
    layout.annotations = [
      ...(layout.annotations ?? []),
      { ...left, text: title.join("<br>"), y: 1, yshift: t + above - PAD, font: { size: 15, weight: 600 } },
      { ...left, text: subtitle.join("<br>"), y: 1, yshift: t + above - PAD - 20 * title.length, font: small },
      { ...left, text: source.join("<br>"), y: 0, yshift: -b, font: small },
    ];
    const height = Math.max(byId(id).clientHeight, SMALLEST_SAVED.height) + above + below;
    const options = { format, width, height, scale: format === "png" ? 2 : 1, filename: `wavebreak-${id}` };
    Plotly.downloadImage({ data: figure.data, layout, config: CONFIG }, options);
  };
  wavebreak.onClick = (id, handle) => clicks.set(id, handle);
})();
