// Small builders. Users' text reaches the page only as text nodes and attribute values.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== null) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Text that selects something when clicked, if the page has anything to select.
function pickable(text, pick, view) {
  // Text with isolates of its own is ours, and so runs from left to right.
  const label = html("bdi", { dir: text.includes("\u2068") ? "ltr" : null }, text);
  return pick && view.clickable ? html("button", { type: "button", "data-pick": pick }, label) : label;
}

function swatch(colour) {
  return html("span", { class: "rb-swatch", style: `background:${colour}` });
}

// The text colour, background colour and font around an element.
function themeOf(element) {
  const style = getComputedStyle(element);
  const [red, green, blue] = style.color.match(/[\d.]+/g).map(Number);
  return { ink: style.color, paper: red + green + blue > 382 ? "#11151c" : "#ffffff", font: style.fontFamily };
}

// A #rrggbb colour moved toward the text colour, until it is legible as text.
function legible(colour, theme) {
  const ink = theme.ink.match(/[\d.]+/g).map(Number);
  const mixed = [0, 1, 2].map((i) => 0.72 * parseInt(colour.substr(1 + 2 * i, 2), 16) + 0.28 * ink[i]);
  return `rgb(${mixed.map(Math.round)})`;
}
