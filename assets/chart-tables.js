// Any chart as a table, made from the figure that was drawn.
"use strict";

(() => {
  const { element, shortDate } = wavebreak;
  const NUMBER = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 3 });
  const PERCENT = new Intl.NumberFormat("en-GB", { style: "percent" });
  const LONGEST_DAILY = 120;

  // Plotly's text is a little HTML, in which users' words are escaped.
  /** @param {string} text */
  const words = (text) => new DOMParser().parseFromString(String(text).replaceAll("<br>", " · "), "text/html").body.textContent ?? "";
  wavebreak.unescaped = words;

  /** @type {(value: Datum | undefined, axis?: Axis) => string} */
  function written(value, axis) {
    if (value === null || value === undefined) return "–";
    if (typeof value === "string") return /^\d{4}-\d\d-\d\d$/.test(value) ? shortDate(value) : words(value);
    return (axis?.tickformat?.endsWith("%") ? PERCENT : NUMBER).format(value >= 10 ? Math.round(value) : value);
  }

  /** @param {Trace} trace */
  const sideways = (trace) => typeof trace.y?.[0] === "string";
  /** @type {(trace: Trace) => Datum[]} */
  function placesOf(trace) {
    const { x, y = [], x0 = "", dx = 0 } = trace;
    return (sideways(trace) ? y : x) ?? y.map((_value, at) => new Date(Date.parse(x0) + at * dx).toISOString().slice(0, 10));
  }

  /** @type {(trace: Trace) => Datum[]} */
  function valuesOf(trace) {
    const { x = [], y = [], base = 0 } = trace;
    if (!sideways(trace)) return trace.customdata ?? y;
    return x.map((length, row) => (length === null ? null : Number(length) + (Array.isArray(base) ? base[row] : base)));
  }

  // A band is two traces: its lower edge, and then its upper edge, filled. A floating bar is a range too.
  /** @param {Figure} figure */
  function columnsOf({ data, layout }) {
    return data.flatMap((trace, at) => {
      if (data[at + 1]?.fill === "tonexty") return [];
      const axis = trace.yaxis === "y2" ? { tickformat: "%" } : layout[sideways(trace) ? "xaxis" : "yaxis"];
      const values = valuesOf(trace);
      const isBand = trace.fill === "tonexty";
      const lows = isBand ? data[at - 1].y : Array.isArray(trace.base) ? trace.base : values;
      const text = values.map((value, row) => [...new Set([written(lows?.[row], axis), written(value, axis)])].join(" to "));
      const owner = isBand && data.slice(at).find((each) => each.hovertemplate)?.name;
      const title = trace.name || (isBand ? ["Range", owner].filter(Boolean).join(": ") : (layout.meta ?? "Value"));
      const places = placesOf(trace);
      return { title: words(title), cells: new Map(places.map((place, row) => [place, text[row]])), values: values.map(Number), places, isBand };
    });
  }

  /** @type {(figure: Figure) => Table} */
  function seriesTable(figure) {
    const columns = columnsOf(figure);
    let places = [...new Set(columns.flatMap((column) => column.places))];
    const daily = figure.data.some((trace) => trace.dx);
    if (daily) places.sort();
    if (daily && places.length > LONGEST_DAILY) {
      const peaks = columns.filter(({ isBand }) => !isBand).map(({ values, places: own }) => own[values.indexOf(Math.max(...values))]);
      places = places.filter((place, at) => at % 7 === 0 || peaks.includes(place));
    }
    const axis = figure.layout[figure.data.some(sideways) ? "yaxis" : "xaxis"];
    const first = daily ? (places.length < columns[0].places.length ? "Each week, and each peak" : "Date") : axis?.title?.text || "Name";
    return [[first, ...columns.map(({ title }) => title)], places.map((place) => [written(place), ...columns.map(({ cells }) => cells.get(place) ?? "–")])];
  }

  // On a scatter of policies, each mark's hover text says it all.
  /** @type {(figure: Figure) => Table} */
  function marksTable({ data }) {
    const marks = new Set(data.flatMap((trace) => (trace.hoverinfo === "text" ? (trace.hovertext ?? []) : [])));
    return [["Policy"], [...marks].map((text) => [words(text)])];
  }

  wavebreak.actions.readChart = (id) => {
    const figure = wavebreak.figureIn(id);
    if (!figure?.data.length) return wavebreak.say("There is no chart to read yet.");
    const holder = element("div", { className: "scroll", tabIndex: 0 });
    if (figure.map && figure.layer) wavebreak.regionTable(holder, figure.map, { shown: figure.layer }, "shown");
    else if (figure.table) wavebreak.table(holder, figure.table);
    else wavebreak.table(holder, figure.data.some((trace) => trace.hoverinfo === "text" && !sideways(trace)) ? marksTable(figure) : seriesTable(figure));
    const title = words(figure.layout.meta ?? "The chart's figures");
    /** @type {HTMLButtonElement} */
    const close = element("button", { className: "button", onclick: () => dialog.close() }, "Close");
    const dialog = element("dialog", { ariaLabel: title, onclose: () => dialog.remove() }, element("div", { className: "policy" }, element("h2", {}, title), close), holder);
    document.body.appendChild(dialog).showModal();
  };
})();
