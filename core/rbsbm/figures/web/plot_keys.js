// The keyboard's way to whatever a click picks in a chart: arrow keys step through it, and Enter picks.

function plotStops(spec) {
  const stops = spec.data.flatMap((trace, curveNumber) =>
    (trace.customdata ?? []).flatMap((item, index) =>
      Array.isArray(item)
        ? item.map((pick, column) => ({ pick, row: item.length, point: { curveNumber, xval: column, yval: index } }))
        : [{ pick: item, point: { curveNumber, pointNumber: index } }],
    ),
  );
  const ticks = Object.entries(spec.ticks ?? {}).flatMap(([axis, picks]) => picks.map((pick) => ({ pick, axis })));
  return [...stops, ...ticks].filter((stop) => stop.pick);
}

function addPlotKeys(body, spec, view) {
  const stops = view.clickable ? plotStops(spec) : [];
  // A chart that scrolls sideways needs the focus too.
  if (!stops.length && spec.minWidth <= body.clientWidth) return body.removeAttribute("tabindex");
  const label = stops.length ? "Chart. Arrow keys step through it, and Enter selects." : "Chart";
  fill(body, { tabindex: 0, role: stops.length ? "application" : "group", "aria-label": label }, []);
  const clear = () => {
    Plotly.Fx.unhover(body);
    body.querySelector(".rb-stop")?.classList.remove("rb-stop");
  };
  body.onblur = () => {
    if (body.stop !== undefined) clear();
  };
  body.removeEventListener("keydown", body.keys);
  body.keys = (event) => {
    const stop = stops[body.stop];
    const step = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: stop?.row ?? 1, ArrowUp: -(stop?.row ?? 1) }[event.key];
    if (event.key === "Enter" && stop) view.pick(stop.pick);
    if (!step || !stops.length) return;
    event.preventDefault();
    clear();
    body.stop = stop ? (body.stop + step + stops.length) % stops.length : 0;
    const { pick, point, axis } = stops[body.stop];
    if (point) Plotly.Fx.hover(body, [point]);
    else [...body.querySelectorAll(`.${axis}tick`)].find((tick) => tick.dataset.pick === pick)?.classList.add("rb-stop");
  };
  body.addEventListener("keydown", body.keys);
}
