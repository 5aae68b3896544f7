// A word cloud as SVG text, so that the browser shapes every script and a whole word is clickable.

function drawCloud(body, spec, view) {
  if (!spec.words.length) {
    body.replaceChildren(html("p", { class: "rb-empty" }, "Nothing stands out here."));
    return {};
  }
  const [width, height] = spec.size;
  const ruler = html("canvas").getContext("2d");
  const words = spec.words.map((word) => {
    ruler.font = `600 ${word.size}px ${view.theme.font}`;
    const shrink = Math.min(0.94, word.width / ruler.measureText(word.text).width);
    const place = { x: word.x, y: word.y + 0.21 * word.size, "font-size": word.size * shrink };
    const action = view.clickable ? { "data-pick": word.pick, tabindex: 0, role: "button" } : {};
    const look = word.doubtful ? { fill: "#8a8f98", "font-weight": 400, "font-style": "italic" } : {};
    const tooltip = word.doubtful ? `${word.full}\nMay be chance` : word.full;
    return svg("g", action, svg("title", {}, tooltip), svg("text", { ...place, ...look }, word.text));
  });
  const style = {
    fill: legible(spec.colour, view.theme),
    "font-family": view.theme.font,
    "font-weight": 600,
    "text-anchor": "middle",
  };
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, width: 3 * width, height: 3 * height, ...style }, ...words);
  body.replaceChildren(picture);
  return { picture: () => picture.cloneNode(true) };
}
