// The network. vis-network holds the nodes, and zooms, pans and finds the one under the mouse.
// Edges are painted straight onto its canvas: an object for each would make thousands of them slow.

const FADED = "rgba(140,147,157,0.28)";

// A slice of a circle as an SVG path; `from` and `to` are in turns.
function slicePath(x, y, radius, from, to) {
  const point = (turn) => {
    const angle = 2 * Math.PI * turn;
    return `${(x + radius * Math.sin(angle)).toFixed(1)} ${(y - radius * Math.cos(angle)).toFixed(1)}`;
  };
  const arc = (turn) => `A${radius} ${radius} 0 0 1 ${point(turn)}`;
  return `M${x} ${y}L${point(from)}${arc((from + to) / 2)}${arc(to)}Z`;
}

// The [colour, path] pairs that make up one node.
function shapesOf(spec, node, theme) {
  const { x, y, radius, shares } = spec.nodes;
  const slice = (size, from = 0, to = 1) => slicePath(x[node], y[node], size, from, to);
  if (spec.lit && !spec.lit[node]) return [[FADED, slice(radius[node])]];
  const size = Math.max(radius[node], spec.leastRadius);
  let from = 0;
  const slices = shares[node].map(([community, share]) => [spec.legend[community].colour, slice(size, from, (from += share))]);
  return node === spec.selected ? [[theme.ink, slice(size + 5)], ...slices] : slices;
}

// All that is drawn, so that the canvas and the saved picture show the same.
function sceneOf(spec, theme) {
  const { x, y, radius, name } = spec.nodes;
  const { selected, edges } = spec;
  const opacity = Math.min(0.3, Math.max(0.1, 9 / Math.sqrt(edges.length))) * (spec.lit ? 0.4 : 1);
  const strokes = [{ edges, colour: "#8c939d", opacity }];
  const texts = spec.legend.filter((entry) => entry.at).map((entry) => ({ text: entry.number, at: entry.at, size: 16 }));
  if (selected !== null) {
    strokes.push({ edges: spec.neighbours.map((other) => [selected, other]), colour: theme.ink, opacity: 0.9 });
    texts.push({ text: name[selected], at: [x[selected], y[selected] - radius[selected] - 4], size: 15 });
  }
  return { nodes: x.map((_, node) => shapesOf(spec, node, theme)), strokes, texts };
}

function painterOf(scene, spec, theme) {
  const { x, y } = spec.nodes;
  return {
    edges(context, scale) {
      for (const { edges, colour, opacity } of scene.strokes) {
        Object.assign(context, { strokeStyle: colour, globalAlpha: opacity, lineWidth: 0.9 / scale });
        for (const [source, target] of edges) {
          context.beginPath();
          context.moveTo(x[source], y[source]);
          context.lineTo(x[target], y[target]);
          context.stroke();
        }
      }
      context.globalAlpha = 1;
    },
    node(context, node) {
      for (const [colour, path] of scene.nodes[node]) {
        context.fillStyle = colour;
        context.fill(new Path2D(path));
      }
    },
    texts(context, scale) {
      Object.assign(context, { fillStyle: theme.ink, strokeStyle: theme.paper, lineWidth: 4 / scale });
      Object.assign(context, { textAlign: "center", textBaseline: "bottom", lineJoin: "round" });
      for (const { text, at, size } of scene.texts) {
        context.font = `600 ${size / scale}px ${theme.font}`;
        context.strokeText(text, ...at);
        context.fillText(text, ...at);
      }
    },
  };
}

function networkPicture(scene, spec, theme) {
  const { x, y } = spec.nodes;
  const [left, top, width, height] = spec.bounds;
  const unit = Math.max(width, height) / 900;
  const legend = spec.legend.filter((entry) => entry.at);
  const box = [left, top, width + 320 * unit, Math.max(height, (legend.length + 1) * 22 * unit)];
  const line = ([source, target]) => svg("line", { x1: x[source], y1: y[source], x2: x[target], y2: y[target] });
  const halo = { "text-anchor": "middle", stroke: theme.paper, "stroke-width": 4 * unit, "paint-order": "stroke" };
  return svg(
    "svg",
    { viewBox: box.join(" "), width: box[2] / unit, height: box[3] / unit, "font-family": theme.font, fill: theme.ink },
    ...scene.strokes.map(({ edges, colour, opacity }) =>
      svg("g", { stroke: colour, "stroke-opacity": opacity, "stroke-width": 0.9 * unit }, ...edges.map(line)),
    ),
    ...scene.nodes.flat().map(([colour, d]) => svg("path", { d, fill: colour })),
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
  const state = { layout: spec.layout, legend };
  const ctxRenderer = ({ ctx, id }) => ({
    drawNode: () => state.painter?.node(ctx, id),
    nodeDimensions: { width: 2 * radius[id], height: 2 * radius[id] },
  });
  const network = new vis.Network(
    stage,
    { nodes: x.map((_, id) => ({ id, x: x[id], y: y[id], size: radius[id] })) },
    {
      autoResize: false,
      physics: false,
      layout: { improvedLayout: false },
      nodes: { shape: "custom", ctxRenderer },
      interaction: { dragNodes: false, selectable: false },
    },
  );
  stage.append(tooltip);
  state.network = network;
  const nodeAt = (event) => network.getNodeAt({ x: event.offsetX, y: event.offsetY });
  network.on("beforeDrawing", (context) => state.painter?.edges(context, network.getScale()));
  network.on("afterDrawing", (context) => state.painter?.texts(context, network.getScale()));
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

async function drawNetwork(body, spec, view) {
  // A new selection on the same layout keeps the view where the user zoomed it.
  if (body.state?.layout !== spec.layout) {
    body.state?.network.destroy();
    body.state = startNetwork(body, spec);
  }
  const { state } = body;
  const { nodes } = spec;
  const scene = sceneOf(spec, view.theme);
  state.painter = painterOf(scene, spec, view.theme);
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
  // A move to nowhere asks for one frame, which it shares with any that is already pending.
  state.network.moveTo({});
  await new Promise(requestAnimationFrame);
  return {
    resize: () => {
      state.network.setSize("100%", "100%");
      state.fit();
    },
    dispose: () => state.network.destroy(),
    picture: () => networkPicture(scene, spec, view.theme),
  };
}
