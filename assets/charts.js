// Clicking, hovering and saving charts.
{
  // A network's "nodes" trace carries its links in meta, and its "lit" trace shows some of them.
  const light = (plot, node) => {
    const nodes = plot.data.findIndex((trace) => trace.name === "nodes");
    const lit = plot.data.findIndex((trace) => trace.name === "lit");
    if (nodes < 0 || lit < 0 || plot.litNode === node) return;
    plot.litNode = node;
    const { x, y, meta } = plot.data[nodes];
    const near = node === null ? [] : meta.links.filter((link) => link.includes(node));
    const path = (along) => near.flatMap(([one, other]) => [along[one], along[other], null]);
    const chosen = node === null ? null : [...new Set([node, ...near.flat()])];
    Plotly.restyle(plot, { x: [path(x), x], y: [path(y), y], selectedpoints: [null, chosen] }, [lit, nodes]);
  };

  const listen = (plot) => {
    plot.listening = true;
    plot.on("plotly_click", ({ points: [point] }) => hypercredit.follow(plot, point.customdata));
    plot.on("plotly_hover", ({ points: [point] }) => {
      plot.classList.toggle("clickable", point.customdata != null && !!plot.closest("[data-click]"));
      // After Plotly's own hover handling, which a redraw from inside it would break.
      if (point.data.name === "nodes") setTimeout(light, 0, plot, point.pointIndex);
    });
    plot.on("plotly_react", () => (plot.litNode = null));
    plot.on("plotly_unhover", () => {
      plot.classList.remove("clickable");
      setTimeout(light, 0, plot, null);
    });
  };

  addEventListener("pointermove", ({ target }) => {
    const plot = target.closest?.(".js-plotly-plot");
    if (plot?.on && !plot.listening) listen(plot);
  }, true);

  const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%{", "&#37;{");

  // The saved picture carries its title and source, since it travels without the page.
  addEventListener("click", ({ target }) => {
    const button = target.closest("[data-save]");
    if (!button) return;
    const card = button.closest(".card");
    const plot = card.querySelector(".js-plotly-plot");
    const format = JSON.parse(button.dataset.save);
    const layout = structuredClone(plot.layout);
    const { source, file } = hypercredit.status;
    // A shock's chart may be paused at any round, so it also says which shock and which round.
    const round = document.querySelector(".workbench #round")?.textContent;
    const shock = round && `${document.querySelector(".lead").textContent} ${round}`;
    const perLine = new RegExp(`\\S.{0,${Math.floor(plot.clientWidth / (0.5 * layout.font.size))}}(?=\\s|$)`, "g");
    const lines = [source, shock].flatMap((text) => text?.match(perLine) ?? []);
    const room = (layout.showlegend ? 92 : 58) + 1.4 * layout.font.size * lines.length;
    layout.margin = { ...layout.margin, l: layout.margin.l + 16, t: layout.margin.t + room };
    layout.title = {
      text: literal(card.querySelector("h2").textContent),
      subtitle: { text: lines.map(literal).join("<br>") },
      x: 0.02, y: 1, yanchor: "top", pad: { t: 26 },
    };
    const size = { width: plot.clientWidth + 16, height: plot.clientHeight + room, scale: format === "png" ? 2 : 1 };
    Plotly.downloadImage({ data: plot.data, layout }, { format, filename: file.replace("*", card.id), ...size });
  });
}
