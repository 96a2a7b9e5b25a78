// Joins an empty map to a layer of values (components/maps.py), as a Plotly figure.
"use strict";

(() => {
  const GREY = "#e3e5e8";
  const CLEAR = "rgba(0,0,0,0)";
  const flat = (colour) => ({ colorscale: [[0, colour], [1, colour]], showscale: false });
  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const LEGEND = {
    x: 0, y: 0.6, xanchor: "left", len: 0.5, thickness: 10, outlinewidth: 0, tickformat: ",~r",
    tickfont: { size: 11 },
  };

  // What a click on the map does, for those who cannot click.
  wavebreak.regionChooser = (id, map, label, verb, choose) => {
    const { element } = wavebreak;
    const holder = document.getElementById(id);
    if (holder.urls === map.urls.geo) return;
    holder.urls = map.urls.geo;
    const regions = map.codes.map((value, at) => element("option", { value }, map.names[at])).sort((a, b) => a.text.localeCompare(b.text));
    const list = element("select", { ariaLabel: label }, ...regions);
    holder.replaceChildren(list, element("button", { className: "button", onclick: () => choose(list.value) }, verb));
  };

  wavebreak.mapFigure = (map, layer, selected = []) => {
    const hover = (region) =>
      [`<b>${plain(map.names[region])}</b>`, `${layer.title}: ${layer.text[region]}`, layer.notes?.[region]]
        .filter(Boolean)
        .join("<br>");
    const trace = (geo, regions, style) => ({
      type: "choropleth",
      geo,
      geojson: map.urls[geo],
      featureidkey: "properties.code",
      locations: regions.map((region) => map.codes[region]),
      z: regions.map((region) => layer.values[region] ?? 0),
      text: regions.map(hover),
      hoverinfo: "text",
      marker: { line: { color: "white", width: 0.5 } },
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
      trace(geo, regions.filter((region) => layer.values[region] === null), flat(GREY)),
      trace(geo, regions.filter((region) => selected.includes(map.codes[region])), {
        ...flat(CLEAR),
        marker: { line: { color: "#111", width: 1.6 } },
      }),
    ]);
    const layout = { ...map.layout, meta: layer.title };
    if (layer.values.includes(null)) {
      const key = { text: `Grey: ${layer.absent.toLowerCase()}`, x: 0, y: 1, showarrow: false };
      layout.annotations = [...(layout.annotations ?? []), key];
    }
    // A view with no region to draw would otherwise show the whole world.
    return { data: data.filter(({ locations }) => locations.length), layout, map, layer };
  };
})();
