// One card for each community: its name, its size, what marks it and who is in it.

function drawCards(body, spec, view) {
  const line = (className, items) =>
    html("div", { class: className }, ...items.map(([text, pick]) => html("span", {}, pickable(text, pick, view))));
  const cards = spec.cards.map((card) =>
    html(
      "div",
      {
        class: card.selected ? "rb-card rb-selected" : "rb-card",
        style: `--colour:${card.colour}`,
        "data-pick": view.clickable ? card.pick : null,
      },
      html("div", { class: "rb-card-head" }, pickable(card.title, card.pick, view), html("small", {}, card.size)),
      line("rb-words", card.covariates),
      line("rb-members", card.members),
    ),
  );
  body.replaceChildren(...cards);
  const selected = body.querySelector(".rb-selected");
  const below = selected && selected.offsetTop + selected.offsetHeight > body.scrollTop + body.clientHeight;
  if (below || selected?.offsetTop < body.scrollTop) body.scrollTop = selected.offsetTop;
  return {};
}
