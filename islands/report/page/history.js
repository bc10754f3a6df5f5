// Each island's best value over the run, with the migrants that it received.

const PLOT = { left: 80, right: 985, top: 12, bottom: 335 };
const islandColour = (island) => `hsl(${(210 + island * 137.5) % 360} 65% 42%)`;

function drawHistory() {
  for (const key of document.querySelectorAll("[data-island]")) {
    key.style.background = islandColour(Number(key.dataset.island));
  }
  const svg = byId("progress");
  svg.replaceChildren();
  svg.toggleAttribute("hidden", !data.history.length);
  if (!data.history.length) return;
  const values = data.history.map((event) => event.value).sort((one, other) => one - other);
  const margin = Math.max(1, (values.at(-1) - values[0]) / 25);
  const [low, high] = [values[0] - margin, values.at(-1) + margin];
  const seconds = Math.max(0.1, data.history.at(-1).seconds, Number(svg.dataset.seconds));
  const x = (time) => PLOT.left + ((PLOT.right - PLOT.left) * time) / seconds;
  const y = (value) => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (value - low)) / (high - low);

  for (const value of multiples(roundStep(Math.max(1, (high - low) / 8)), low, high)) {
    addSvg(svg, "path", { class: "rule", d: `M${PLOT.left} ${y(value)}H${PLOT.right}` });
    addSvg(svg, "text", { class: "right", x: PLOT.left - 6, y: y(value) }, value.toLocaleString("en"));
  }
  for (const time of multiples(roundStep(seconds / 10), 0, seconds)) {
    addSvg(svg, "text", { class: "centred", x: x(time), y: PLOT.bottom + 16 }, `${Number(time.toPrecision(6))} s`);
  }
  const islands = new Set(data.history.map((event) => event.island));
  for (const island of [...islands].sort((one, other) => one - other)) drawProgress(svg, island, x, y);
  for (const event of data.history.filter(({ kind }) => kind === "migration")) {
    const d = diamond(x(event.seconds), y(event.value), 4);
    const mark = addSvg(svg, "path", { class: "migration", d, fill: islandColour(event.source ?? event.island) });
    const from = event.source === null ? "" : ` from island ${event.source}`;
    addSvg(mark, "title", {}, `${event.seconds.toFixed(1)} s: island ${event.island} received ${event.value}${from}`);
  }
}

function drawProgress(svg, island, x, y) {
  const steps = data.history.filter((event) => event.island === island && event.kind === "improvement");
  for (const feasible of [false, true]) {
    const pieces = steps.map((step, index) => {
      const next = steps[index + 1];
      const onward = next ? `H${x(next.seconds)}V${y(next.value)}` : `H${PLOT.right}`;
      return step.feasible === feasible ? `M${x(step.seconds)} ${y(step.value)}${onward}` : "";
    });
    const look = { class: feasible ? "progress" : "progress late", stroke: islandColour(island) };
    if (pieces.some(Boolean)) addSvg(addSvg(svg, "path", { ...look, d: pieces.join("") }), "title", {}, `island ${island}`);
  }
}
