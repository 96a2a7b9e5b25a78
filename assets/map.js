// Joins an empty map to a layer of values (components/maps.py), as a Plotly figure.
"use strict";

(() => {
  const { byId, element } = wavebreak;
  const GREY = "#d3d7dc";
  const BORDER = "#7d8794";
  const CLEAR = "rgba(0,0,0,0)";
  /** @param {string} colour */
  const flat = (colour) => ({ colorscale: [[0, colour], [1, colour]], showscale: false });
  /** @param {string} text */
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  // Black on white, to show against any fill
  const OUTLINES = [{ color: "white", width: 3.6 }, { color: "#111", width: 1.6 }].map((line) => ({ ...flat(CLEAR), marker: { line } }));
  const LEGEND = {
    x: 0, y: 0.6, xanchor: "left", len: 0.5, thickness: 10, outlinewidth: 0, tickformat: ",~r",
    tickfont: { size: 11 },
  };

  // What a click on the map does, for those who cannot click.
  wavebreak.regionChooser = (id, map, label, verb, choose) => {
    const holder = byId(id);
    if (holder.dataset.map === map.urls.geo) return;
    holder.dataset.map = map.urls.geo;
    const regions = map.codes.map((value, at) => element("option", { value }, map.names[at])).sort((a, b) => a.text.localeCompare(b.text));
    const list = element("select", { ariaLabel: label }, ...regions);
    holder.replaceChildren(list, element("button", { className: "button", onclick: () => choose(list.value) }, verb));
  };

  // The inverse of `daily_layer` and `r_layer` in components/explore/layers.py.
  wavebreak.unpack = async ({ packed, days, hundredths }) => {
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const codes = new Int16Array(await new Response(stream).arrayBuffer());
    for (let at = 0; at < codes.length; at++) if (at % days) codes[at] += codes[at - 1];
    return (region, day) => {
      const code = codes[region * days + day];
      if (hundredths) return code / 100;
      const decade = Math.max(0, Math.floor((code - 10) / 90));
      return ((code - 90 * decade) * 10 ** decade) / 10;
    };
  };

  // An end of the scale that some region passes says so, in a saved picture too.
  /** @param {Layer} layer */
  function openEnds({ values, extent, legend, reach, dated }) {
    if (!reach || !legend.ticktext) return {};
    const ticktext = [...legend.ticktext];
    if (values.some((value) => value !== null && value > extent[1])) ticktext[ticktext.length - 1] += dated ? "<br>or later" : " or more";
    if (values.some((value) => value !== null && value < extent[0])) ticktext[0] += dated ? "<br>or sooner" : " or less";
    return { ticktext };
  }

  wavebreak.plain = plain;
  wavebreak.mapFigure = (map, layer, selected = [], outline = null) => {
    /** @param {number} region */
    const hover = (region) =>
      [`<b>${plain(map.names[region])}</b>`, `${layer.title}: ${plain(layer.text[region])}`, plain(layer.notes?.[region] ?? "")]
        .filter(Boolean)
        .join("<br>");
    /** @type {(geo: string, regions: number[], style: object) => Trace & {locations: string[], [attribute: string]: unknown}} */
    const trace = (geo, regions, style) => ({
      type: "choropleth",
      geo,
      geojson: map.urls[geo],
      featureidkey: "properties.code",
      locations: regions.map((region) => map.codes[region]),
      z: regions.map((region) => layer.values[region] ?? 0),
      text: regions.map(hover),
      hoverinfo: "text",
      marker: { line: { color: layer.border ?? BORDER, width: 0.4 } },
      ...style,
    });
    /** @type {(geo: string, code: string) => boolean} */
    const isOutlined = (geo, code) => selected.includes(code) && !(geo === "geo" && outline?.regions.includes(code));
    const blank = [...layer.values.keys()].filter((region) => layer.values[region] === null);
    const gaps = layer.gaps ?? [{ words: "", colour: layer.blank ?? GREY, regions: blank }];
    const data = Object.entries(map.views).flatMap(([geo, regions]) => [
      trace(geo, regions.filter((region) => layer.values[region] !== null), {
        colorscale: layer.colours,
        zmin: layer.extent[0],
        zmax: layer.extent[1],
        showscale: geo === "geo",
        colorbar: { ...LEGEND, ...layer.legend, ...openEnds(layer) },
      }),
      ...gaps.map((gap) => trace(geo, regions.filter((region) => gap.regions.includes(region)), flat(gap.colour))),
      ...OUTLINES.map((style) => trace(geo, regions.filter((region) => isOutlined(geo, map.codes[region])), style)),
    ]);
    if (outline) data.push(...OUTLINES.map((style) => trace("geo", [], { ...style, geojson: outline.url, locations: [outline.code], z: [0], hoverinfo: "skip" })));
    const layout = { ...map.layout, meta: layer.title };
    if (layer.values.includes(null)) {
      const swatches = layer.gaps?.map(({ words, colour }) => `<span style="color:${colour};font-size:15px">■</span> ${plain(words)}`);
      const text = swatches?.join("<br>") ?? `Grey: ${layer.absent?.toLowerCase() ?? "no value"}`;
      const key = { text, x: 0, y: 1, align: "left", font: { size: 11 }, showarrow: false };
      layout.annotations = [...(layout.annotations ?? []), key];
    }
    const caption = layer.source ? { title: layer.finding ?? layer.title, subtitle: layer.unit ?? "", source: layer.source } : undefined;
    // A view with no region to draw would otherwise show the whole world.
    return { data: data.filter(({ locations }) => locations.length), layout, map, layer, caption };
  };
})();
