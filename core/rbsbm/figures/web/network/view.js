// The network in a page. Its choices and its camera outlast a new selection, level or name.

const keptChoices = new Map(); // by network, so that they also outlast a visit to another page

class NetworkView {
  constructor(body, spec) {
    const zoomButton = (text, title, onclick) => Object.assign(html("button", { type: "button", title, "aria-label": title }, text), { onclick });
    const zoom = html(
      "div",
      { class: "rb-zoom" },
      zoomButton("+", "Zoom in", () => this.zoom(1.6)),
      zoomButton("−", "Zoom out", () => this.zoom(1 / 1.6)),
      zoomButton("All", "Show it all", () => this.showAll()),
    );
    this.toolbar = html("div", { class: "rb-toolbar" });
    this.panels = html("div", { class: "rb-panels" });
    this.tooltip = html("div", { class: "rb-tooltip", hidden: "" });
    this.stage = html("div", { class: "rb-stage" }, this.panels, zoom, this.tooltip);
    this.legend = html("div", { class: "rb-legend", role: "group", "aria-label": "Legend", tabindex: 0 });
    this.notes = html("p", { class: "rb-notes" });
    const main = html("div", { class: "rb-main", style: spec.height && `--height:${spec.height}px` }, this.stage, this.legend);
    body.replaceChildren(this.toolbar, main, this.notes);
    Object.assign(this, { body, spec, key: spec.key + !spec.lit, choices: firstChoices(spec) });
    const kept = !spec.lit && keptChoices.get(spec.key);
    if (kept) Object.assign(this, kept);
  }

  update(spec, view) {
    const [before, { choices }] = [this.spec, this];
    const first = firstChoices(spec);
    const has = (name) => !name || spec.variables.some((variable) => variable.name === name);
    for (const key of ["colour", "beside", "size", "shape"]) {
      if (!has(choices[key]) || choices[key] === firstChoices(before)[key]) choices[key] = first[key];
    }
    if (!spec.layouts[choices.layout] && choices.layout !== "bubbles") choices.layout = spec.layout;
    if (spec.selected !== before.selected) choices.selected = spec.selected;
    const isRegrouped = spec.variables[0].codes.some((code, node) => code !== before.variables[0].codes[node]);
    if (isRegrouped) Object.assign(choices, { hidden: {}, opened: new Set() });
    Object.assign(this, { spec, view });
    if (!spec.lit) keptChoices.set(spec.key, { spec, choices });
    this.body.style.setProperty("--paper", view.theme.paper);
    const menus = JSON.stringify([spec.variables.map(({ name }) => name), choices.colour, choices.shape]);
    if (!spec.lit && menus !== this.menus) this.refill(this.toolbar, toolbarElements(this));
    this.menus = menus;
    this.rebuild(!this.camera || (isRegrouped && !!this.scene.layout.discs));
  }

  choose(changes) {
    const isReframed = ["layout", "beside"].some((key) => key in changes) || ("steps" in changes && changes.steps !== this.choices.steps);
    if ("colour" in changes && this.choices.shape === this.choices.colour) {
      changes.shape = ""; // shapes only echoed the old colours
      this.toolbar.querySelector("[data-focus=shape]").value = "";
    }
    Object.assign(this.choices, changes);
    this.rebuild(isReframed);
  }

  // Keeps the keyboard's focus on the control that takes the place of the focused one.
  refill(element, children) {
    const focused = element.contains(document.activeElement) && document.activeElement;
    element.replaceChildren(...children);
    const twin = focused && [...element.querySelectorAll("[data-focus]")].find((each) => each.dataset.focus === focused.dataset.focus);
    if (focused) (twin ?? element).focus({ preventScroll: true });
  }

  rebuild(isReframed) {
    this.scene = sceneOf(this.spec, this.choices);
    const { colourings } = this.scene;
    this.stage.parentElement.classList.toggle("rb-compact", !!this.spec.lit || colourings.length > 1);
    if (this.panels.childElementCount !== colourings.length) {
      const label = "The network. Arrow keys move it, plus and minus zoom, and 0 shows it all.";
      const canvases = colourings.map(() => html("canvas"));
      const panel = (canvas) => html("div", { class: "rb-panel", tabindex: 0, role: "application", "aria-label": label }, canvas, html("b"));
      this.panels.replaceChildren(...canvases.map(panel));
      for (const canvas of canvases) steer(canvas, this);
    }
    if (isReframed) this.showAll();
    else this.paint();
    const sections = legendOf(this.scene, this.frame.growth, this.view.theme);
    const switches = legendElements(sections, this.choices, this.view, () => this.rebuild(false));
    this.refill(this.legend, [...selectionElements(this), ...switches]);
  }

  get size() {
    const { clientWidth, clientHeight } = this.panels.firstChild;
    return [Math.max(clientWidth, 100), Math.max(clientHeight, 100)];
  }

  showAll() {
    this.camera = cameraOn(this.scene, this.scene.nodes, ...this.size);
    this.homeScale = cameraOn(this.scene, this.spec.order.filter((node) => this.scene.layout.x[node] !== null), ...this.size).scale;
    this.paint();
  }

  paint() {
    clearTimeout(this.pending);
    const { scene } = this;
    const started = performance.now();
    this.frame = frameOf(scene, this.camera, this.homeScale, ...this.size);
    this.painted = this.camera;
    scene.colourings.forEach((colouring, side) => {
      const [canvas, title] = this.panels.children[side].children;
      canvas.style.transform = "";
      title.textContent = scene.colourings.length > 1 ? colouring.name : "";
      paintPanel(new CanvasSurface(canvas, ...this.size), scene, this.frame, colouring, this.view.theme);
    });
    this.notes.textContent = notesOf(scene, this.frame);
    this.isSlow = performance.now() - started > 12;
  }

  // A large network moves as a picture, and is painted again once it rests.
  move(camera) {
    const { painted } = this;
    this.camera = camera;
    this.tooltip.hidden = true;
    const shift = (axis) => `${(painted[axis] - camera[axis]) * camera.scale}px`;
    for (const { firstChild } of this.panels.children) {
      firstChild.style.transform = `translate(${shift("x")}, ${shift("y")}) scale(${camera.scale / painted.scale})`;
    }
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.paint(), this.isSlow ? 140 : 0);
  }

  pan(dx, dy) {
    const { x, y, scale } = this.camera;
    this.move({ x: x - dx / scale, y: y - dy / scale, scale });
  }

  zoom(factor, at = this.size.map((length) => length / 2)) {
    const { x, y, scale: before } = this.camera;
    const scale = clamp(before * factor, this.homeScale / 2, this.scene.layout.grid ? 200 : 12);
    const [dx, dy] = at.map((value, axis) => (value - this.size[axis] / 2) * (1 / before - 1 / scale));
    this.move({ x: x + dx, y: y + dy, scale });
  }

  // The node or the bubble at a point of a panel.
  find([atX, atY]) {
    const { x, y, radius, inView, toX, toY, scale } = this.frame;
    let [node, nearest] = [undefined, 4];
    for (const each of inView) {
      const gap = Math.hypot(x[each] - atX, y[each] - atY) - radius[each];
      if (gap < nearest) [node, nearest] = [each, gap];
    }
    const bubble = this.scene.bubbles.find(([, middle, level, size]) => Math.hypot(toX(middle) - atX, toY(level) - atY) <= size * scale + 2);
    return { node, bubble: bubble?.[0] };
  }

  describe({ node, bubble }) {
    const { spec } = this;
    const community = spec.variables[0];
    if (node === undefined) return [community.entries[bubble].text, `Nodes: ${counted(community.entries[bubble].count)}`, "Click to open"];
    const shares = community.pies?.[node]?.map(([code, share]) => `${community.entries[code].text}\u200e (${Math.round(100 * share)}%)`);
    const classOf = (variable) => variable.entries[variable.codes[node]].text;
    const others = this.scene.keyed.filter((each) => each !== community).map((each) => `${each.name}: ${classOf(each)}`);
    return [nameOf(spec, node), ...(shares ?? [classOf(community)]), ...others, `Links: ${spec.degree[node]}`];
  }

  hover(panel, at) {
    const { tooltip, stage } = this;
    const found = at ? this.find(at) : {};
    tooltip.hidden = found.node === undefined && found.bubble === undefined;
    panel.style.cursor = tooltip.hidden ? "grab" : "pointer";
    if (tooltip.hidden) return;
    tooltip.textContent = this.describe(found).join("\n");
    tooltip.style.left = `${clamp(panel.offsetLeft + at[0] + 12, 0, stage.clientWidth - tooltip.offsetWidth)}px`;
    tooltip.style.top = `${clamp(panel.offsetTop + at[1] + 12, 0, stage.clientHeight - tooltip.offsetHeight)}px`;
  }

  click(at) {
    const { node, bubble } = this.find(at);
    if (node !== undefined) this.select(node);
    else if (bubble !== undefined) this.open(bubble);
    else if (this.choices.selected !== null && !this.choices.steps) this.choose({ selected: null });
  }

  open(bubble) {
    this.choose({ opened: new Set([...this.choices.opened, bubble]) });
  }

  select(node) {
    this.view.pick(`node:${this.spec.id[node]}`);
    this.choices.selected = node;
    // The page answers with this node's own links, so a large network waits for that to be painted once.
    const isAnswered = this.view.clickable && this.isSlow && node !== this.spec.selected && !this.choices.steps;
    if (isAnswered) this.pending = setTimeout(() => this.rebuild(false), 700);
    else this.rebuild(this.choices.steps > 0);
  }

  // Select a node and zoom to it, undoing whatever hides it.
  goTo(node) {
    for (const { name, codes } of this.spec.variables) this.choices.hidden[name]?.delete(codes[node]);
    if (this.scene.layout.x[node] === null) this.choose({ layout: (this.toolbar.querySelector("[data-focus=layout]").value = "links") });
    const { x, y } = this.scene.layout;
    this.camera = { x: x[node], y: y[node], scale: Math.max(this.homeScale * 1.5, 1) };
    this.select(node);
  }
}

function drawNetwork(body, spec, view) {
  if (body.network?.key !== spec.key + !spec.lit) body.network = new NetworkView(body, spec);
  const { network } = body;
  network.update(spec, view);
  return {
    resize: () => network.showAll(),
    dispose: () => clearTimeout(network.pending),
    theme: PRINT_THEME,
    picture: () => {
      network.paint();
      return networkPicture(network.scene, network.frame);
    },
  };
}
