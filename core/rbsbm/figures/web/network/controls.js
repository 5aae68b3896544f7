// The controls around the network. Each changes one of the view's choices.

const LAYOUT_TITLES = { links: "By links", map: "On the map", groups: "By community", bubbles: "Bubbles" };

function chooser(network, label, key, options) {
  const box = html("select", { "data-focus": key }, ...options.map(([value, text]) => html("option", { value }, text)));
  box.value = network.choices[key];
  box.onchange = () => network.choose({ [key]: key === "steps" ? Number(box.value) : box.value });
  return html("label", {}, html("span", {}, label), box);
}

function searchBox(network) {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const box = html("input", { type: "search", placeholder: "Name or id", autocomplete: "off", "data-focus": "search" });
  const results = html("div", { class: "rb-results", hidden: "", "aria-live": "polite" });
  let texts;
  box.oninput = () => {
    const { spec } = network;
    const wanted = plain(box.value.trim());
    texts ??= spec.id.map((id, node) => `\n${plain(nameOf(spec, node))}\n${plain(id)}\n`);
    const matching = (text) => spec.order.filter((node) => texts[node].includes(text)).slice(0, 8);
    const found = [...new Set([`\n${wanted}\n`, `\n${wanted}`, wanted].flatMap(matching))].slice(0, 8);
    const buttons = found.map((node) => {
      const button = html("button", { type: "button" }, html("bdi", {}, nameOf(spec, node)));
      button.onclick = () => {
        [box.value, results.hidden] = ["", true];
        box.focus();
        network.goTo(node);
      };
      return button;
    });
    results.replaceChildren(...(found.length ? buttons : ["No node has this name or id."]));
    results.hidden = !wanted;
  };
  const search = html("div", { class: "rb-search" }, html("label", {}, html("span", {}, "Find a node"), box), results);
  search.onkeydown = (event) => {
    const stops = [box, ...(results.hidden ? [] : results.children)];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === box) stops[1]?.click();
    else if (event.key === "Escape") results.hidden = true;
    else return;
    event.preventDefault();
  };
  return search;
}

function toolbarElements(network) {
  const { spec, choices } = network;
  const variables = spec.variables.map(({ name }) => [name, name]);
  const layouts = Object.entries(LAYOUT_TITLES).filter(([key]) => key === "bubbles" || spec.layouts[key]);
  const labels = Object.assign(html("input", { type: "checkbox", "data-focus": "labels" }), { checked: choices.labels });
  labels.onchange = () => network.choose({ labels: labels.checked });
  return [
    searchBox(network),
    chooser(network, "Layout", "layout", layouts),
    chooser(network, "Colour", "colour", variables),
    chooser(network, "Beside it", "beside", [["", "Nothing"], ...variables]),
    chooser(network, "Size", "size", [["", "Links"], ...variables]),
    chooser(network, "Shape", "shape", [["", "Circles"], ...variables]),
    ...(spec.links.weight ? [weightSlider(network)] : []),
    html("label", { class: "rb-switch" }, labels, "Labels"),
  ];
}

// It steps through quantiles, since weights are often skewed.
function weightSlider(network) {
  const { weight, kind } = network.spec.links;
  const sorted = Float64Array.from(weight.filter((_, link) => network.spec.kinds[kind?.[link] ?? 0].scale.length)).sort();
  const stops = [...new Set(Array.from({ length: 51 }, (_, step) => sorted[Math.floor((step * (sorted.length - 1)) / 50)]))];
  const slider = html("input", { type: "range", min: 0, max: stops.length - 1, "data-focus": "weight" });
  slider.value = Math.max(0, stops.findIndex((stop) => stop >= network.choices.leastWeight));
  const title = html("span");
  const describe = () => (title.textContent = `Weight from ${+stops[slider.value].toPrecision(4)}`);
  describe();
  slider.oninput = () => {
    describe();
    network.choose({ leastWeight: slider.valueAsNumber ? stops[slider.value] : 0 });
  };
  return html("label", {}, title, slider);
}

// At the head of the legend: what is selected or opened, and how to undo it.
function selectionElements(network) {
  const { spec, choices, scene } = network;
  const button = (text, changes) =>
    Object.assign(html("button", { type: "button", class: "rb-action" }, text), { onclick: () => network.choose(changes) });
  const parts = [];
  if (scene.selected !== null) {
    const reach = chooser(network, "Show", "steps", [[0, "All nodes"], [1, "Its neighbours"], [2, "Two steps away"]]);
    parts.push(html("p", {}, html("bdi", {}, nameOf(spec, scene.selected)), button("clear", { selected: null, steps: 0 })), reach);
  }
  if (choices.layout === "bubbles") {
    parts.push(html("p", {}, "Open a bubble", ...(choices.opened.size ? [button("close all", { opened: new Set() })] : [])));
    const closed = scene.bubbles.map(([code]) => html("option", { value: code }, spec.variables[0].entries[code].text));
    const box = html("select", { "aria-label": "Open a bubble", "data-focus": "open" }, html("option", {}, "Click one, or choose"), ...closed);
    box.onchange = () => network.open(Number(box.value));
    parts.push(box);
  }
  return parts;
}

// Dragging, pinching, the wheel with Ctrl, and keys.
function steer(canvas, network) {
  const pointers = new Map();
  let travelled = 0;
  const placeOf = (event) => {
    const { left, top } = canvas.parentElement.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const panel = canvas.parentElement;
  panel.onpointerdown = (event) => {
    pointers.set(event.pointerId, placeOf(event));
    panel.setPointerCapture(event.pointerId);
    travelled = 0;
  };
  panel.onpointermove = (event) => {
    const [now, before] = [placeOf(event), pointers.get(event.pointerId)];
    if (!before) return network.hover(panel, now);
    pointers.set(event.pointerId, now);
    travelled += Math.hypot(now[0] - before[0], now[1] - before[1]);
    const other = [...pointers.values()].find((place) => place !== now);
    const apart = (place) => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
    if (other) network.zoom(apart(now) / apart(before), other);
    else if (travelled > 4) network.pan(now[0] - before[0], now[1] - before[1]);
  };
  panel.onpointerup = panel.onpointercancel = (event) => pointers.delete(event.pointerId);
  panel.onpointerleave = () => network.hover(panel, null);
  panel.onclick = (event) => travelled <= 4 && network.click(placeOf(event));
  panel.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // the wheel alone scrolls the page
    event.preventDefault();
    network.zoom(Math.exp(clamp(-event.deltaY / 100, -0.35, 0.35)), placeOf(event));
  };
  panel.onkeydown = (event) => {
    const move = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (move) network.pan(...move);
    else if (factor) network.zoom(factor);
    else if (event.key === "0") network.showAll();
    else if (event.key === "Escape") network.choose({ selected: null, steps: 0 });
    else return;
    event.preventDefault();
  };
}
