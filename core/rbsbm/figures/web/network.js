// The network. vis-network zooms, pans, hit-tests and shows tooltips. Edges and nodes are painted
// from the spec, because an object for each edge would make thousands of them slow.

const FADED = "rgba(140,147,157,0.22)";

// The discs and pie slices of one node: [colour, from, to], in turns.
function slicesOf(spec, node) {
  if (spec.lit && !spec.lit[node]) return [[FADED, 0, 1]];
  let from = 0;
  return spec.nodes.shares[node].map(([community, share]) => [spec.legend[community].colour, from, (from += share)]);
}

function slicePath(x, y, radius, from, to) {
  const point = (turn) => `${x + radius * Math.sin(2 * Math.PI * turn)} ${y - radius * Math.cos(2 * Math.PI * turn)}`;
  const arc = (turn) => `A${radius} ${radius} 0 0 1 ${point(turn)}`;
  return `M${x} ${y}L${point(from)}${arc((from + to) / 2)}${arc(to)}Z`;
}

// All that is drawn, as SVG paths and texts: the canvas and the saved picture show the same scene.
function sceneOf(spec, theme) {
  const { x, y, radius } = spec.nodes;
  const fills = new Map();
  x.forEach((_, node) => {
    const size = spec.lit?.[node] ? Math.max(radius[node], 14) : radius[node];
    for (const [colour, from, to] of slicesOf(spec, node)) {
      fills.set(colour, (fills.get(colour) ?? "") + slicePath(x[node], y[node], size, from, to));
    }
  });
  const edges = spec.sources.map((source, edge) => [source, spec.targets[edge]]);
  const texts = spec.legend.filter((entry) => entry.at).map((entry) => ({ text: entry.number, at: entry.at, size: 22 }));
  const opacity = Math.min(0.4, Math.max(0.1, 9 / Math.sqrt(edges.length))) * (spec.lit ? 0.5 : 1);
  const strokes = [{ edges, colour: "#8c939d", opacity }];
  if (spec.selected !== null) {
    const node = spec.selected;
    strokes.push({ edges: edges.filter((ends) => ends.includes(node)), colour: theme.ink, opacity: 0.8 });
    texts.push({ text: spec.nodes.name[node], at: [x[node], y[node] - 2 * radius[node]], size: 15 });
  }
  return { fills, strokes, texts };
}

function paint(context, scene, spec, theme, scale) {
  const { x, y } = spec.nodes;
  context.save();
  context.lineWidth = 0.9 / scale;
  for (const { edges, colour, opacity } of scene.strokes) {
    Object.assign(context, { strokeStyle: colour, globalAlpha: opacity });
    for (const [source, target] of edges) {
      context.beginPath();
      context.moveTo(x[source], y[source]);
      context.lineTo(x[target], y[target]);
      context.stroke();
    }
  }
  context.globalAlpha = 1;
  for (const [colour, path] of scene.fills) {
    context.fillStyle = colour;
    context.fill(new Path2D(path));
  }
  Object.assign(context, { fillStyle: theme.ink, strokeStyle: theme.paper, lineWidth: 4 / scale });
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  for (const { text, at, size } of scene.texts) {
    context.font = `600 ${size / scale}px ${theme.font}`;
    context.strokeText(text, ...at);
    context.fillText(text, ...at);
  }
  context.restore();
}

function networkPicture(scene, spec, theme) {
  const { x, y } = spec.nodes;
  const [left, top, width, height] = spec.bounds;
  const unit = Math.max(width, height) / 900;
  const legend = spec.legend.filter((entry) => entry.at);
  const box = [left, top, width + 320 * unit, Math.max(height, (legend.length + 1) * 22 * unit)];
  const line = ([source, target]) => `M${x[source]} ${y[source]}L${x[target]} ${y[target]}`;
  const halo = { "text-anchor": "middle", stroke: theme.paper, "stroke-width": 4 * unit, "paint-order": "stroke" };
  return svg(
    "svg",
    { viewBox: box.join(" "), width: box[2] / unit, height: box[3] / unit, "font-family": theme.font, fill: theme.ink },
    ...scene.strokes.map(({ edges, colour, opacity }) =>
      svg("path", { d: edges.map(line).join(""), stroke: colour, opacity, "stroke-width": 0.7 * unit }),
    ),
    ...[...scene.fills].map(([colour, d]) => svg("path", { d, fill: colour })),
    ...scene.texts.map(({ text, at, size }) => svg("text", { x: at[0], y: at[1], "font-size": size * unit, ...halo }, text)),
    ...legend.map((entry, row) => {
      const place = { x: left + width, y: top + (row + 1) * 22 * unit, "font-size": 14 * unit };
      return svg("text", place, svg("tspan", { fill: entry.colour }, "● "), entry.title);
    }),
  );
}

function startNetwork(body, spec) {
  const stage = html("div", { class: "rb-stage", style: `height:${spec.height}px` });
  const tooltip = html("div", { class: "rb-tooltip", hidden: "" });
  const legend = html("div", { class: "rb-legend" });
  body.replaceChildren(stage, legend);
  const { x, y, radius } = spec.nodes;
  const outline = ({ id }) => ({ drawNode() {}, nodeDimensions: { width: 2 * radius[id], height: 2 * radius[id] } });
  const network = new vis.Network(
    stage,
    { nodes: x.map((_, id) => ({ id, x: x[id], y: y[id] })) },
    {
      autoResize: false,
      physics: false,
      layout: { improvedLayout: false },
      nodes: { shape: "custom", ctxRenderer: outline },
      interaction: { dragNodes: false, selectable: false },
    },
  );
  stage.append(tooltip);
  const state = { layout: spec.layout, network, legend };
  const nodeAt = (event) => network.getNodeAt({ x: event.offsetX, y: event.offsetY });
  network.on("afterDrawing", (context) => state.paint?.(context));
  network.on("click", ({ pointer }) => state.pick(network.getNodeAt(pointer.DOM)));
  stage.onmouseleave = () => (tooltip.hidden = true);
  stage.onmousemove = (event) => {
    const node = nodeAt(event);
    tooltip.hidden = node === undefined;
    stage.style.cursor = tooltip.hidden ? "grab" : "pointer";
    if (tooltip.hidden) return;
    tooltip.textContent = state.describe(node);
    tooltip.style.left = `${Math.max(0, Math.min(event.offsetX + 12, stage.clientWidth - tooltip.offsetWidth))}px`;
    tooltip.style.top = `${Math.min(event.offsetY + 12, stage.clientHeight - tooltip.offsetHeight)}px`;
  };
  state.fit = () => {
    const [left, top, width, height] = spec.bounds;
    const scale = Math.min(stage.clientWidth / width, stage.clientHeight / height, 1.6);
    network.moveTo({ position: { x: left + width / 2, y: top + height / 2 }, scale });
  };
  // The wheel scrolls the page, unless Ctrl is held.
  stage.addEventListener("wheel", (event) => event.ctrlKey || event.metaKey || event.stopPropagation(), true);
  const zoom = (factor) => () => network.moveTo({ scale: factor * network.getScale() });
  const controls = [["+", "Zoom in", zoom(1.6)], ["−", "Zoom out", zoom(1 / 1.6)], ["All", "Show it all", state.fit]];
  const buttons = controls.map(([text, title, onclick]) => Object.assign(html("button", { title }, text), { onclick }));
  stage.append(html("div", { class: "rb-zoom" }, ...buttons));
  state.fit();
  return state;
}

function drawNetwork(body, spec, view) {
  // A new selection on the same layout keeps the view where the user zoomed it.
  if (body.state?.layout !== spec.layout) {
    body.state?.network.destroy();
    body.state = startNetwork(body, spec);
  }
  const { state } = body;
  const { nodes } = spec;
  const scene = sceneOf(spec, view.theme);
  state.paint = (context) => paint(context, scene, spec, view.theme, state.network.getScale());
  state.pick = (node) => node !== undefined && view.pick(nodes.pick[node]);
  state.describe = (node) => {
    const shares = nodes.shares[node].map(
      ([community, share]) => spec.legend[community].title + (share < 1 ? ` (${Math.round(100 * share)}%)` : ""),
    );
    return [nodes.name[node], ...shares, `Links: ${nodes.degree[node]}`].join("\n");
  };
  body.style.setProperty("--paper", view.theme.paper);
  state.legend.replaceChildren(
    ...spec.legend.map((entry) => html("span", {}, swatch(entry.colour), pickable(entry.title, entry.pick, view))),
  );
  state.network.redraw();
  return {
    resize: () => {
      state.network.setSize("100%", "100%");
      state.fit();
    },
    dispose: () => state.network.destroy(),
    picture: () => networkPicture(scene, spec, view.theme),
  };
}
