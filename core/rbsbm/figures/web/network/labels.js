// Labels that never overlap each other, and cover as few nodes as they can.

const LABEL_CELL = 3;
const FEW_NODES = 130; // each of so few matters: all get a name, and none may be hidden
const MOST_NAMED_COMMUNITIES = 24;

class LabelRoom {
  constructor(width, height) {
    Object.assign(this, { width, height, columns: Math.floor(width / LABEL_CELL) + 1, rows: Math.floor(height / LABEL_CELL) + 1 });
    this.taken = new Uint8Array(this.columns * this.rows);
    this.inked = new Uint8Array(this.columns * this.rows);
  }

  // The share of a box's cells that are set in `grid`. With `mark`, it sets them.
  share(grid, x, y, width, height, mark = false) {
    const cell = (value, count) => Math.max(0, Math.min(count - 1, Math.floor(value / LABEL_CELL)));
    const [left, right] = [cell(x - width / 2, this.columns), cell(x + width / 2, this.columns)];
    const [top, bottom] = [cell(y - height / 2, this.rows), cell(y + height / 2, this.rows)];
    let count = 0;
    for (let row = top; row <= bottom; row++) {
      for (let index = row * this.columns + left; index <= row * this.columns + right; index++) {
        count += grid[index];
        if (mark) grid[index] = 1;
      }
    }
    return count / ((right - left + 1) * (bottom - top + 1));
  }

  // The best free middle among [x, y, cost], where hiding nodes under the whole label costs 1.
  claim(spots, width, height, dearest = Infinity) {
    let best = null;
    for (const [x, y, cost] of spots) {
      const isInside = x >= width / 2 && y >= height / 2 && x + width / 2 <= this.width && y + height / 2 <= this.height;
      if (!isInside || this.share(this.taken, x, y, width, height)) continue;
      const total = cost + this.share(this.inked, x, y, width, height);
      if (total < dearest) [best, dearest] = [[x, y], total];
    }
    if (best) this.share(this.taken, ...best, width, height, true);
    return best;
  }
}

function spotsAround(x, y, reach, cost) {
  const ring = (share) =>
    Array.from({ length: 12 }, (_, hour) => {
      const angle = (hour * Math.PI) / 6;
      return [x + reach * share * Math.sin(angle), y - reach * share * Math.cos(angle), cost * share];
    });
  return [[x, y, 0], ...[0.15, 0.3, 0.5, 0.75, 1].flatMap(ring)];
}

function paintCommunityNames(surface, room, scene, frame, theme) {
  const { entries } = scene.spec.variables[0];
  const places = scene.anchors
    .map(([community, x, y]) => [entries[community], frame.toX(x), frame.toY(y)])
    .filter(([, x, y]) => x >= 0 && y >= -10 && x <= frame.width && y <= frame.height);
  const isCrowded = places.length > (MOST_NAMED_COMMUNITIES * frame.width * frame.height) / 560000;
  const [size, reach] = !isCrowded ? [12.5, scene.layout.discs ? 30 : 130] : [places.length > 40 ? 9.5 : 11, 14];
  for (const [entry, x, y] of places) {
    for (const text of isCrowded ? [entry.number] : [entry.label, entry.number]) {
      const [width, height] = [textWidth(text, size, true) + 0.8 * size, 1.45 * size];
      const spot = room.claim(spotsAround(x, y, reach, frame.inView.length > FEW_NODES ? 0.16 : 0.05), width, height);
      if (!spot) continue;
      const [middle, level] = spot;
      if (Math.abs(level - y) > 36 || Math.abs(middle - x) > 24 + width / 2) {
        surface.path(traceLine(x, y, middle, level + (Math.sign(y - level) * height) / 2), { stroke: theme.ink, width: 0.6 });
      }
      const pill = (pen) => {
        pen.arc(middle + (width - height) / 2 + 2, level, height / 2, -Math.PI / 2, Math.PI / 2);
        pen.arc(middle - Math.max((width - height) / 2 + 2, 0), level, height / 2, Math.PI / 2, 1.5 * Math.PI);
        pen.closePath();
      };
      surface.path(pill, { fill: theme.paper, opacity: 0.9, stroke: entry.colour, width: 1.4 });
      surface.text(text, middle, level, { size, colour: theme.ink, bold: true, centred: true });
      break;
    }
  }
  return places.length > MOST_NAMED_COMMUNITIES;
}

function paintLabels(surface, scene, frame, colouring, theme) {
  const { spec, selected, near } = scene;
  const { x, y, radius, inView } = frame;
  const room = new LabelRoom(frame.width, frame.height);
  for (const node of inView) room.share(room.inked, x[node], y[node], 1.6 * radius[node], 1.6 * radius[node], true);
  const label = (node, cover) => {
    const style = { size: 11.5, colour: theme.ink, halo: theme.paper, centred: true, bold: node === selected };
    const name = clipped(nameOf(spec, node), node === selected ? 60 : 22);
    const [width, height, small] = [textWidth(name, style.size, style.bold) + 2, style.size + 1, textWidth(name, 9.5)];
    const [across, up] = [radius[node] + width / 2 + 2, radius[node] + height / 2 + 1];
    const beside = [[across, 0], [-across, 0], [0, -up], [0, up]].map(([dx, dy], i) => [x[node] + dx, y[node] + dy, i / 100]);
    const inside = radius[node] >= 6 && !colouring.pies?.[node] && small <= 1.55 * radius[node] && room.claim([[x[node], y[node], 0]], small, 7);
    const spot = inside || room.claim(beside, width, height, cover);
    if (spot) surface.text(name, ...spot, inside ? { size: 9.5, centred: true, colour: colouring.entries[colouring.codes[node]].ink } : style);
    return spot ? name.length : 0;
  };
  if (inView.includes(selected)) label(selected, Infinity);
  const namesCommunities = (colouring === spec.variables[0] && !spec.lit) || scene.bubbles.length > 0;
  const isFull = namesCommunities && (!near || scene.bubbles.length > 0) && paintCommunityNames(surface, room, scene, frame, theme);
  const wanted = inView.filter((node) => node !== selected && !scene.isFaded(node));
  const isFew = wanted.length <= FEW_NODES;
  let letters = isFull ? 0 : ((isFew ? 1500 : spec.letters * Math.min(frame.zoom, 3)) * frame.width * frame.height) / 560000;
  for (const node of wanted.slice(0, Math.max(letters / 2, FEW_NODES))) {
    if (letters > 0) letters -= label(node, near || !isFew ? 2 : 0.12);
  }
}
