// One panel of the network, on any surface.

const ARROWS_FROM = 2; // the radius of a mark, in pixels, below which arrows would bury it
const LINK_GREY = "#8c939d";
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

const traceLine = (x1, y1, x2, y2) => (pen) => {
  pen.moveTo(x1, y1);
  pen.lineTo(x2, y2);
};

// `shape` is a polygon around the origin, or nothing for a circle.
const traceMark = (x, y, radius, shape) => (pen) => {
  if (!shape) return pen.arc(x, y, radius, 0, 2 * Math.PI);
  shape.forEach(([dx, dy], corner) => pen[corner ? "lineTo" : "moveTo"](x + radius * dx, y + radius * dy));
  pen.closePath();
};

const shapeOf = (spec, variable, code) => (variable.entries[code].absent ? null : spec.shapes[code % spec.shapes.length]);

function paintLink(surface, [x1, y1, x2, y2], radius, kind, style) {
  const [bendX, bendY] = [(x1 + x2) / 2 - (y2 - y1) * kind.bend, (y1 + y2) / 2 + (x2 - x1) * kind.bend];
  const reach = Math.hypot(x2 - bendX, y2 - bendY);
  if (kind.directed && radius >= ARROWS_FROM && 2 * reach > radius) {
    const [dx, dy, length] = [(x2 - bendX) / reach, (y2 - bendY) / reach, Math.min(2 + radius, 1 + 4.5 * Math.min(style.width, 1.2)) + style.width];
    const [tipX, tipY] = [x2 - dx * (radius + 0.5), y2 - dy * (radius + 0.5)];
    const head = traceMark(tipX, tipY, length, [[0, 0], [-dx - 0.36 * dy, -dy + 0.36 * dx], [-dx + 0.36 * dy, -dy - 0.36 * dx]]);
    surface.path(head, { fill: style.stroke, opacity: Math.min(1.6 * style.opacity, 0.9) });
    [x2, y2] = [tipX - dx * length, tipY - dy * length];
  }
  const curve = (pen) => {
    pen.moveTo(x1, y1);
    pen.quadraticCurveTo(bendX, bendY, x2, y2);
  };
  surface.path(kind.bend ? curve : traceLine(x1, y1, x2, y2), { ...style, dash: kind.dash });
}

function paintLinks(surface, scene, frame, colouring, theme) {
  const { kinds } = scene;
  const { links, lit } = scene.spec;
  const { source, target } = links;
  const { x, y } = frame;
  const thinning = clamp(1.7 - 0.3 * Math.log10(frame.links.length + 1), 0.5, 1.1);
  const widthOf = (link) => thinning * (links.width?.[link] ?? 1);
  const lengthOf = (link) => Math.min(Math.hypot(x[source[link]] - x[target[link]], y[source[link]] - y[target[link]]), frame.width / 2);
  const ink = frame.links.reduce((sum, link) => sum + lengthOf(link) * widthOf(link), 1);
  const usual = clamp(0.3 * Math.sqrt((frame.width * frame.height) / ink) - 0.08, 0.07, 0.7);
  const isBackdrop = lit || (scene.near && !scene.choices.steps);
  const paint = (link, opacity, plain) => {
    const [from, to, kind] = [source[link], target[link], kinds[links.kind?.[link] ?? 0]];
    const stroke = kind.isPlain ? plain : kind.colour;
    paintLink(surface, [x[from], y[from], x[to], y[to]], frame.radius[to], kind, { stroke, opacity, width: widthOf(link) });
  };
  for (const link of frame.links.filter((each) => !frame.isOwn(each)).reverse()) {
    const code = colouring.codes[source[link]];
    const isTinted = !isBackdrop && code === colouring.codes[target[link]];
    paint(link, isBackdrop ? 0.35 * usual : usual, isTinted ? colouring.entries[code].colour : LINK_GREY);
  }
  const own = frame.links.filter(frame.isOwn);
  for (const link of own) paint(link, clamp(4 / Math.sqrt(own.length), 0.15, 0.8), theme.ink);
}

function paintNodes(surface, scene, frame, colouring, theme) {
  const { spec, shaping } = scene;
  const { x, y, radius } = frame;
  const outline = { stroke: theme.paper, width: clamp(0.2 * (radius[frame.inView[frame.inView.length >> 1]] - 1.2), 0, 0.8) || 0 };
  const markOf = (node, extra = 0) => traceMark(x[node], y[node], radius[node] + extra, shaping && shapeOf(spec, shaping, shaping.codes[node]));
  const backToFront = [...frame.inView].reverse();
  for (const node of backToFront.filter(scene.isFaded)) surface.path(markOf(node), { fill: LINK_GREY, opacity: 0.28 });
  for (const node of backToFront.filter((each) => !scene.isFaded(each))) {
    if (node === scene.selected) surface.path(markOf(node, 3), { fill: theme.ink });
    const slices = colouring.pies?.[node];
    if (!slices) surface.path(markOf(node), { fill: colouring.entries[colouring.codes[node]].colour, ...outline });
    const whole = slices?.reduce((sum, [, share]) => sum + share, 0);
    let angle = -Math.PI / 2;
    for (const [code, share] of slices ?? []) {
      const slice = (pen) => {
        pen.moveTo(x[node], y[node]);
        pen.arc(x[node], y[node], radius[node], angle, (angle += (2 * Math.PI * share) / whole));
        pen.closePath();
      };
      surface.path(slice, { fill: colouring.entries[code].colour, ...outline });
    }
  }
}

function paintBubbles(surface, scene, { toX, toY, scale }, theme) {
  for (const [code, x, y, radius] of scene.bubbles) {
    const bubble = traceMark(toX(x), toY(y), radius * scale);
    surface.path(bubble, { fill: scene.spec.variables[0].entries[code].colour, stroke: theme.paper, width: 1.5 });
  }
}

function paintPanel(surface, scene, frame, colouring, theme) {
  const { toX, toY, width, height } = frame;
  for (const { axis, at, text } of scene.layout.grid ?? []) {
    const line = axis ? traceLine(0, toY(at), width, toY(at)) : traceLine(toX(at), 0, toX(at), height);
    surface.path(line, { stroke: LINK_GREY, width: 0.7, opacity: 0.3 });
    surface.text(text, ...(axis ? [2, toY(at) - 7] : [toX(at) + 3, height - 7]), { size: 10, colour: theme.ink });
  }
  for (const { ends: [x1, y1, x2, y2], share } of scene.bundles) {
    const style = { stroke: LINK_GREY, width: 0.4 + (scene.bubbles.length > 30 ? 3 : 13) * share, opacity: 0.15 + 0.45 * Math.sqrt(share) };
    surface.path(traceLine(toX(x1), toY(y1), toX(x2), toY(y2)), style);
  }
  paintLinks(surface, scene, frame, colouring, theme);
  paintBubbles(surface, scene, frame, theme);
  paintNodes(surface, scene, frame, colouring, theme);
  if (scene.choices.labels) paintLabels(surface, scene, frame, colouring, theme);
}
