// Tables, built from text nodes so that no cell can be markup.
"use strict";

(() => {
  const { element } = wavebreak;

  // Regions without a value go last, whichever way the column is sorted.
  function ordered(values, descending) {
    const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b) : a - b);
    return [...values.keys()].sort((i, j) => {
      const [a, b] = [values[i], values[j]];
      return a === null || b === null ? (a === null) - (b === null) : compare(a, b) * (descending ? -1 : 1);
    });
  }

  // `table` is a Table from service/table.py. A cell that is an object is a button, a list or a number box.
  wavebreak.table = (holder, [header, rows]) => {
    const content = JSON.stringify([header, rows]);
    if (holder.content === content) return;
    holder.content = content;
    function inside(cell) {
      if (typeof cell === "string") return cell;
      if (cell.choose) {
        const options = [...(cell.value === null ? [["", "Choose…"]] : []), ...cell.options];
        const list = element("select", { ariaLabel: cell.label }, ...options.map(([value, label]) => element("option", { value }, label)));
        list.value = cell.value ?? "";
        list.onchange = () => wavebreak.actions[cell.choose](cell.key, list.value);
        return list;
      }
      if (cell.edit) {
        const box = element("input", { type: "number", min: 0, value: cell.value ?? "", ariaLabel: cell.label });
        box.onchange = () => wavebreak.actions[cell.edit](cell.key, box.value === "" ? null : box.valueAsNumber);
        return box;
      }
      const button = element("button", { className: "link", value: JSON.stringify(cell.value) }, cell.label);
      button.dataset.action = cell.action;
      return button;
    }
    const row = ([name, ...cells]) =>
      element("tr", {}, element("th", { scope: "row" }, inside(name)), ...cells.map((cell) => element("td", {}, inside(cell))));
    const head = element("tr", {}, ...header.map((title) => element("th", { scope: "col" }, title)));
    const table = element("table", {}, header.length ? element("thead", {}, head) : "", element("tbody", {}, ...rows.map(row)));
    const focused = [...holder.querySelectorAll("input, button, select")].indexOf(document.activeElement);
    holder.replaceChildren(rows.length ? table : element("p", { className: "note" }, "None."));
    holder.querySelectorAll("input, button, select")[focused]?.focus({ preventScroll: true });
  };

  // `layers` maps a key to {title, values, text}. The table starts sorted by `key`, highest first.
  wavebreak.regionTable = (holder, map, layers, key) => {
    layers = { [key]: layers[key], ...layers }; // The chosen measure first
    const columns = { name: { title: "Region", values: map.names, text: map.names }, ...layers };
    if (holder.sort?.startedBy !== key) holder.sort = { startedBy: key, key, descending: true };
    const { sort } = holder;

    function heading([name, { title }]) {
      function onclick() {
        Object.assign(sort, { key: name, descending: sort.key === name ? !sort.descending : name !== "name" });
        wavebreak.regionTable(holder, map, layers, key);
        holder.querySelector("th[aria-sort] button").focus();
      }
      const ariaSort = sort.key === name ? (sort.descending ? "descending" : "ascending") : null;
      return element("th", { scope: "col", ariaSort }, element("button", { onclick }, title));
    }

    const row = (region) =>
      element(
        "tr",
        {},
        element("th", { scope: "row", title: map.codes[region] }, map.names[region]),
        ...Object.values(layers).map(({ text, notes }) => element("td", { title: notes?.[region] ?? "" }, text[region])),
      );
    const head = element("thead", {}, element("tr", {}, ...Object.entries(columns).map(heading)));
    const body = element("tbody", {}, ...ordered(columns[sort.key].values, sort.descending).map(row));
    holder.replaceChildren(element("table", {}, head, body));
  };
})();
