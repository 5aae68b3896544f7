// A table whose names can be clicked. A click on a heading sorts by that column.

function drawTable(body, spec, view) {
  if (!spec.rows) {
    body.replaceChildren(html("p", { class: "rb-empty" }, "None."));
    return {};
  }
  const align = (column) => (column.values ? "rb-number" : null);
  const rows = Array.from({ length: spec.rows }, (_, row) => {
    const cells = spec.columns.map((column) => {
      const colour = column.colours ? [swatch(column.colours[row])] : [];
      const content = html("div", {}, ...colour, pickable(column.texts[row], column.picks?.[row], view));
      return html("td", { class: align(column) }, content);
    });
    return html("tr", {}, ...cells);
  });
  const content = html("tbody", {}, ...rows);
  const headings = spec.columns.map((column) => {
    const button = html("button", { type: "button", title: column.help }, column.title);
    let sign = column.values ? 1 : -1;
    const compare = (a, b) =>
      column.values
        ? column.values[a] - column.values[b]
        : column.texts[a].localeCompare(column.texts[b], undefined, { numeric: true });
    button.onclick = () => {
      sign = -sign;
      content.append(...[...rows.keys()].sort((a, b) => sign * compare(a, b)).map((row) => rows[row]));
    };
    return html("th", { class: align(column) }, button);
  });
  body.replaceChildren(html("table", {}, html("thead", {}, html("tr", {}, ...headings)), content));
  return {};
}
