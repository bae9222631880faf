// Plays the rounds of a shock, or of interbank losses, in the browser. The server sends every frame once, in data-player.
{
  const FRAME_MS = 450;
  const SHOWN = 8;
  const { element } = hypercredit;

  const plotOf = (id) => document.querySelector(`#${id} .js-plotly-plot`);
  // A new figure shows the last round, and the player may be paused at another.
  const matchCharts = () => requestAnimationFrame(() => document.getElementById("player")?.matchCharts());
  const restyle = (plot, name, change) => {
    const trace = plot?.data?.findIndex((one) => (one.meta?.role ?? one.name) === name) ?? -1;
    if (trace < 0) return;
    Plotly.restyle(plot, change, [trace]);
    plot.removeListener("plotly_react", matchCharts);
    plot.on("plotly_react", matchCharts);
  };

  const hardestHit = (film, levels) => {
    const percent = new Intl.NumberFormat(film.language, { minimumFractionDigits: 1, maximumFractionDigits: 1 });
    const hit = film.lenders
      .map((lender, i) => ({ ...lender, level: levels[i], caught: (levels[i] - film.frames[0].levels[i]) * lender.share }))
      .filter((lender) => lender.caught > 0)
      .sort((one, other) => other.caught - one.caught)
      .slice(0, SHOWN);
    if (!hit.length) return [element("li", { className: "none" }, film.nobody)];
    const ends = film.frames.at(-1).levels;
    const most = Math.max(...film.lenders.map(({ share }, i) => (ends[i] - film.frames[0].levels[i]) * share));
    return hit.map(({ name, level, caught }) => {
      const row = element("li", { title: name }, element("span", {}, name), element("b", {}, `${percent.format(100 * level)}%`));
      row.style.setProperty("--bar", `${(100 * caught) / most}%`);
      return row;
    });
  };

  // For each card that has a player: what a frame changes in its charts, and beside them.
  const SCENES = {
    spread: {
      describe: (film, index) => document.getElementById("hardest-list")?.replaceChildren(...hardestHit(film, film.frames[index].levels)),
      draw: (film, index) => {
        const network = plotOf("spread");
        const frames = film.frames.slice(0, index + 1);
        const { levels, links } = frames[index];
        const nodes = network?.data?.find((one) => one.name === "nodes");
        const ends = (axis) => [links.flatMap(([one, other]) => [nodes[axis][one], nodes[axis][other], null])];
        if (nodes) restyle(network, "carrying", { x: ends("x"), y: ends("y") });
        restyle(network, "nodes", { "marker.color": [levels.slice(0, film.drawn)] });
        restyle(plotOf("curve"), "so far", { x: [frames.map((one) => one.round)], y: [frames.map((one) => one.total)] });
      },
    },
    rounds: {
      draw: (film, index) => restyle(plotOf("rounds"), "interbank", { x: [film.frames[index].bars] }),
    },
  };

  hypercredit.draws("player", (holder, film) => {
    clearInterval(holder.timer);
    holder.timer = null;
    const last = film.frames.length - 1;
    const slider = element("input", { type: "range", min: 0, max: last, value: last, ariaLabel: film.words.round });
    const caption = element("output", { id: "round" });
    const button = (name, act) =>
      element("button", { id: name, className: `icon ${name}`, title: film.words[name], ariaLabel: film.words[name], onclick: act });

    const describe = (index) => {
      const frame = film.frames[index];
      slider.value = index;
      slider.ariaValueText = caption.textContent = frame.caption;
      SCENES[film.card].describe?.(film, index);
    };
    const show = (index) => {
      describe(index);
      holder.rewound = index < last;
      SCENES[film.card].draw(film, index);
    };
    const pause = () => {
      clearInterval(holder.timer);
      holder.timer = null;
      play.className = "button primary play";
      play.textContent = film.words.play;
    };
    const step = (by) => {
      pause();
      show(Math.min(last, Math.max(0, slider.valueAsNumber + by)));
    };
    const start = () => {
      document.getElementById(film.card).scrollIntoView({ block: "nearest" });
      if (slider.valueAsNumber === last) show(0);
      play.className = "button primary pause";
      play.textContent = film.words.pause;
      holder.timer = setInterval(() => {
        if (holder.isConnected) show(slider.valueAsNumber + 1);
        if (!holder.isConnected || slider.valueAsNumber === last) pause();
      }, FRAME_MS);
    };
    const play = element("button", { id: "play", onclick: () => (holder.timer ? pause() : start()) });
    slider.oninput = () => step(0);
    holder.replaceChildren(play, button("previous", () => step(-1)), button("next", () => step(1)), slider, caption);
    holder.matchCharts = () => holder.rewound && show(slider.valueAsNumber);
    pause();
    describe(last);
    holder.matchCharts();
  });
}
