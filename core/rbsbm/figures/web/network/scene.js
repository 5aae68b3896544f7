// What the user's choices leave to be drawn, before any zoom: which nodes and links, where and how large.

const nameOf = (spec, node) => (spec.name ?? spec.id)[node];
const counted = (number) => number.toLocaleString("en");

function firstChoices(spec) {
  return {
    layout: spec.layout, // or "bubbles"
    colour: spec.variables[spec.colour].name,
    beside: "", // a second colouring
    size: "",
    shape: spec.variables[spec.shape]?.name ?? "",
    hidden: {}, // by the name of a variable, the codes that are hidden
    opened: new Set(), // bubbles
    hiddenKinds: new Set(),
    leastWeight: 0,
    selected: spec.selected,
    steps: 0, // of the neighbourhood that alone is shown; 0 for all nodes
    labels: true,
  };
}

// The radius of each class when a variable gives the size, in units of the layout.
function classRadii(spec, variable) {
  const largest = spec.radius.reduce((a, b) => Math.max(a, b)) * 0.75;
  const last = Math.max(variable.entries.length - 2, 1);
  return variable.entries.map((entry, code) => largest * (entry.absent ? 0.2 : 0.32 + (0.68 * code) / last));
}

function neighbourhood(spec, links, start, steps) {
  const { source, target } = spec.links;
  const reached = new Uint8Array(spec.id.length);
  reached[start] = 1;
  for (let step = 0; step < steps; step++) {
    const before = reached.slice();
    for (const link of links) if (before[source[link]] || before[target[link]]) reached[source[link]] = reached[target[link]] = 1;
  }
  return reached;
}

// One link for each pair of a bubble and a bubble or node, as wide as the root of the links it stands for.
function bubbleLinks(spec, links, bubbleOf, layout) {
  const { source, target } = spec.links;
  const end = (node) => (bubbleOf(node) === null ? node : -1 - bubbleOf(node));
  const totals = new Map();
  for (const link of links) {
    const [first, second] = [end(source[link]), end(target[link])].sort((a, b) => a - b);
    if (first < 0 && first !== second) totals.set(`${first} ${second}`, (totals.get(`${first} ${second}`) ?? 0) + 1);
  }
  const most = [...totals.values()].reduce((a, b) => Math.max(a, b), 1);
  const place = (at) => (at < 0 ? layout.discs[-1 - at].slice(0, 2) : [layout.x[at], layout.y[at]]);
  return [...totals].map(([pair, total]) => ({ ends: pair.split(" ").map(Number).flatMap(place), share: total / most }));
}

function sceneOf(spec, choices) {
  const variable = (name) => spec.variables.find((each) => each.name === name);
  const hasBubbles = choices.layout === "bubbles";
  const layout = spec.layouts[hasBubbles ? "groups" : choices.layout];
  const colourings = [variable(choices.colour) ?? spec.variables[0], variable(choices.beside)].filter(Boolean);
  const [sizing, shaping] = [variable(choices.size), variable(choices.shape)];
  const keyed = [...new Set([...colourings, shaping, sizing])].filter(Boolean);
  const filters = keyed.filter((each) => choices.hidden[each.name]?.size);
  const { source, target, kind, weight } = spec.links;
  const { codes, entries } = spec.variables[0];

  let shown = Uint8Array.from(layout.x, (x, node) => x !== null && !filters.some((by) => choices.hidden[by.name].has(by.codes[node])));
  const passes = (link) => {
    const index = kind?.[link] ?? 0;
    const isWeak = spec.kinds[index].scale.length && weight[link] < choices.leastWeight;
    return shown[source[link]] && shown[target[link]] && !isWeak && !choices.hiddenKinds.has(index);
  };
  let links = [...source.keys()].filter(passes);
  const selected = choices.selected !== null && shown[choices.selected] ? choices.selected : null;
  const near = selected === null ? null : neighbourhood(spec, links, selected, choices.steps || 1);
  if (near && choices.steps) [shown, links] = [near, links.filter((link) => near[source[link]] && near[target[link]])];

  const present = [...new Set(codes.filter((_, node) => shown[node]))].sort((a, b) => entries[b].count - entries[a].count);
  const isClosed = (code) => hasBubbles && !choices.opened.has(code) && code !== codes[selected];
  const bubbleOf = (node) => (isClosed(codes[node]) ? codes[node] : null);
  const bubbles = present.filter(isClosed).map((code) => [code, ...layout.discs[code]]);
  const bundles = hasBubbles ? bubbleLinks(spec, links, bubbleOf, layout) : [];
  if (hasBubbles) links = links.filter((link) => bubbleOf(source[link]) === null && bubbleOf(target[link]) === null);
  const nodes = spec.order.filter((node) => shown[node] && bubbleOf(node) === null);
  const named = entries.filter((entry) => entry.number && entry.count).length > 1 ? present.filter((code) => entries[code].number) : [];
  const anchors = named.map((code) => [code, ...(isClosed(code) ? layout.discs[code].slice(0, 2) : layout.anchors[code])]);

  const sizes = sizing && classRadii(spec, sizing);
  const radius = sizing ? sizing.codes.map((code) => sizes[code]) : spec.radius;
  const isFaded = (node) => (near ? !near[node] : spec.lit ? !spec.lit[node] : false);
  // A relation that is shown alone needs no marks to tell it from others.
  const isAlone = spec.kinds.length - choices.hiddenKinds.size === 1;
  const kinds = spec.kinds.map((each, index) =>
    isAlone && !each.negative && !choices.hiddenKinds.has(index) ? { ...each, colour: LINK_GREY, dash: [], bend: 0, isPlain: true } : each,
  );
  const drawn = { kinds, nodes, links, bubbles, bundles, anchors, radius, selected, near, isFaded };
  return { spec, choices, layout, colourings, sizing, shaping, keyed, nShown: shown.reduce((a, b) => a + b, 0), ...drawn };
}

// The camera that shows these nodes and bubbles whole.
function cameraOn(scene, nodes, width, height) {
  const { x, y } = scene.layout;
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [, atX, atY, radius] of [...scene.bubbles, ...nodes.map((node) => [0, x[node], y[node], scene.radius[node]])]) {
    [left, right] = [Math.min(left, atX - radius), Math.max(right, atX + radius)];
    [top, bottom] = [Math.min(top, atY - radius), Math.max(bottom, atY + radius)];
  }
  if (left > right) return { x: 0, y: 0, scale: 1 };
  const scale = Math.min((width - 44) / (right - left), (height - 44) / (bottom - top), scene.layout.grid ? 30 : 3);
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale };
}

// The scene as a camera sees it, in pixels. Marks grow more slowly than the zoom, which opens up crowds.
function frameOf(scene, camera, homeScale, width, height) {
  const { spec, layout } = scene;
  const toX = (value) => (value - camera.x) * camera.scale + width / 2;
  const toY = (value) => (value - camera.y) * camera.scale + height / 2;
  const zoom = camera.scale / homeScale;
  const growth = Math.min(camera.scale, homeScale * zoom ** 0.6, Math.max(homeScale, 1.4));
  const [x, y] = [Float32Array.from(layout.x, toX), Float32Array.from(layout.y, toY)];
  // A few lit nodes among thousands have to be enlarged to be seen.
  const isRare = spec.lit && spec.lit.reduce((a, b) => a + b) < 0.15 * spec.lit.length;
  const least = (node) => (node === scene.selected ? 5 : (isRare && spec.lit[node]) || scene.near?.[node] ? 2.5 : 0.7);
  const radius = Float32Array.from(scene.radius, (value, node) => Math.max(value * growth, least(node)));
  const isIn = (node) => x[node] > -radius[node] && y[node] > -radius[node] && x[node] < width + radius[node] && y[node] < height + radius[node];
  const { source, target } = spec.links;
  const seen = scene.links.filter((link) => isIn(source[link]) || isIn(target[link]));
  const isOwn = (link) => source[link] === scene.selected || target[link] === scene.selected;
  const links = seen.filter((link, rank) => rank < spec.mostLinks || isOwn(link));
  const isThinned = links.length < seen.length || source.length < spec.nLinks;
  return { width, height, toX, toY, scale: camera.scale, zoom, growth, x, y, radius, inView: scene.nodes.filter(isIn), links, isOwn, isThinned };
}

// What a reader must know about this very view.
function notesOf(scene, frame) {
  const { spec, choices } = scene;
  const notes = [scene.layout.note];
  const which = spec.links.weight ? "the strongest" : "a random sample";
  if (scene.bubbles.length) {
    notes.push("A bubble is a community, and its area is its size. A wider line stands for more links.");
    if (spec.links.source.length < spec.nLinks) notes.push(`Lines count ${counted(spec.links.source.length)} of the ${counted(spec.nLinks)} links: ${which}.`);
  } else if (frame.isThinned) {
    notes.push(`${counted(frame.links.length)} of the ${counted(spec.nLinks)} links are drawn: ${which}.`);
  }
  if (scene.nodes.length && !scene.sizing) notes.push("A larger mark has more links.");
  if (scene.nodes.length && scene.colourings.some((each) => each.pies)) notes.push("A mark in slices belongs to several communities.");
  if (frame.links.length && spec.kinds.some((kind) => kind.directed)) {
    const hasAll = frame.links.every((link) => frame.radius[spec.links.target[link]] >= ARROWS_FROM);
    notes.push(`Arrows point to the target${hasAll ? "" : ", where its mark is large enough"}.`);
  }
  if (scene.near) {
    const reach = choices.steps === 2 ? "those within two steps" : "its neighbours";
    notes.push(`${choices.steps ? "Shown" : "In colour"}: \u2068${nameOf(spec, scene.selected)}\u2069 and ${reach}.`);
  }
  if (scene.nShown < spec.id.length) notes.push(`${counted(scene.nShown)} of ${counted(spec.id.length)} nodes are shown.`);
  if (frame.inView.length < scene.nodes.length) notes.push("The view is a detail.");
  if (choices.leastWeight) notes.push(`Links of weight below ${+choices.leastWeight.toPrecision(4)} are hidden.`);
  if (choices.hiddenKinds.size) notes.push(`Hidden: ${[...choices.hiddenKinds].map((index) => spec.kinds[index].text).join(", ")}.`);
  return [...notes, ...spec.notes].join(" ");
}
