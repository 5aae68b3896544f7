// Saving a figure. Each kind gives an SVG element, and the PNG is that picture on a canvas.

function save(blob, name) {
  const url = URL.createObjectURL(blob);
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

async function download(picture, title, format, theme) {
  const name = `${title.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase() || "figure"}.${format}`;
  const [x, y, width, height] = picture.getAttribute("viewBox").split(" ");
  picture.prepend(svg("rect", { x, y, width, height, fill: theme.paper }));
  const markup = new XMLSerializer().serializeToString(picture);
  if (format === "svg") return save(new Blob([markup], { type: "image/svg+xml" }), name);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(markup)}`;
  await image.decode();
  const canvas = html("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => save(blob, name));
}
