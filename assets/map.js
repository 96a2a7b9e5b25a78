// Joins an empty map to a layer of values (components/maps.py), as a Plotly figure.
"use strict";

(() => {
  const { byId, element } = wavebreak;
  const GREY = "#e3e5e8";
  const CLEAR = "rgba(0,0,0,0)";
  /** @param {string} colour */
  const flat = (colour) => ({ colorscale: [[0, colour], [1, colour]], showscale: false });
  /** @param {string} text */
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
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

  // The inverse of `daily_layer` in components/explore/layers.py.
  wavebreak.unpack = async ({ packed, days }) => {
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const codes = new Int16Array(await new Response(stream).arrayBuffer());
    for (let at = 0; at < codes.length; at++) if (at % days) codes[at] += codes[at - 1];
    return (region, day) => {
      const code = codes[region * days + day];
      const decade = Math.max(0, Math.floor((code - 10) / 90));
      return ((code - 90 * decade) * 10 ** decade) / 10;
    };
  };

  wavebreak.mapFigure = (map, layer, selected = []) => {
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
      marker: { line: { color: layer.border ?? "white", width: 0.5 } },
      ...style,
    });
    const data = Object.entries(map.views).flatMap(([geo, regions]) => [
      trace(geo, regions.filter((region) => layer.values[region] !== null), {
        colorscale: layer.colours,
        zmin: layer.extent[0],
        zmax: layer.extent[1],
        showscale: geo === "geo",
        colorbar: { ...LEGEND, ...layer.legend },
      }),
      trace(geo, regions.filter((region) => layer.values[region] === null), flat(layer.blank ?? GREY)),
      trace(geo, regions.filter((region) => selected.includes(map.codes[region])), {
        ...flat(CLEAR),
        marker: { line: { color: "#111", width: 1.6 } },
      }),
    ]);
    const layout = { ...map.layout, meta: layer.title };
    if (layer.values.includes(null)) {
      const key = { text: `Grey: ${layer.absent?.toLowerCase() ?? "no value"}`, x: 0, y: 1, showarrow: false };
      layout.annotations = [...(layout.annotations ?? []), key];
    }
    const caption = layer.source ? { title: layer.finding ?? layer.title, subtitle: layer.unit ?? "", source: layer.source } : undefined;
    // A view with no region to draw would otherwise show the whole world.
    return { data: data.filter(({ locations }) => locations.length), layout, map, layer, caption };
  };
})();
