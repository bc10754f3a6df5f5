// What the reader is told of the thing under the pointer.

const MOST_COMPANIONS = 5;

function describe(bar) {
  const { job, machine } = bar;
  const when = `${dated(bar.start)} to ${instant(bar.end, bar.start)}`;
  const lines = [
    `${job.id}: ${stepName(bar)} on ${machine.id}`,
    `${when} (${span(bar.end - bar.start)})`,
    `lot ${bar.lot} of ${job.lots}, ${bar.portions} portions, family ${data.families[bar.family]}`,
    ...job.labels.map(([name, text]) => `${name}: ${text}`),
  ];
  if (bar.team) {
    const until = bar.attendedUntil < bar.end ? `, for the first ${span(bar.attendedUntil - bar.start)}` : "";
    lines.push(`by ${whoDoes(bar)}${until}`);
  }
  if (bar.maxWait !== undefined) lines.push(`after a wait of ${span(bar.wait)}; the limit is ${span(bar.maxWait)}`);
  if (bar.note) lines.push(bar.note);
  if (data.old && (bar.old?.changed ?? true)) lines.push(bar.old ? `was ${oldPlace(bar.old, bar.start)}` : "not in the old plan");
  if (bar.setup) lines.push(`after a setup of ${span(bar.setup)}`);
  if (machine.kind !== "unit") {
    const inside = companions(bar);
    const load = inside.reduce((sum, other) => sum + other.portions, 0);
    const others = inside.filter((other) => other !== bar).map((other) => `${other.job.id} lot ${other.lot}`);
    const more = others.length > MOST_COMPANIONS ? ` and ${others.length - MOST_COMPANIONS} more` : "";
    const company = others.length ? `, with ${others.slice(0, MOST_COMPANIONS).join(", ")}${more}` : "";
    lines.push(`${machine.kind === "batch" ? "run" : "load at the start"}: ${load} of ${machine.capacity}${company}`);
  }
  const due = job.due === null ? "" : `, due ${instant(job.due, bar.start)}`;
  lines.push(`job complete ${instant(job.end, bar.start)}${due}${isLate(job) ? `: ${span(job.end - job.due)} late` : ""}`);
  return lines;
}

function oldPlace(old, beside) {
  const where = machines[old.machine] ? `on ${machines[old.machine].id}` : "on another machine";
  return `${where}${old.team === null ? "" : ` with ${old.team}`}, ${instant(old.start, beside)} to ${instant(old.end, old.start)}`;
}

// The job to follow, and the lines to show.
function thingAt(x, y) {
  const [[row], bar, time] = [rowsBetween(y, y), barAt(x, y), timeAt(x)];
  if (bar) return { job: bar.job, lines: describe(bar.whole ?? bar) };
  if (!row || x < chart.left) return {};
  if (isTeam(row.owner)) return { lines: describeHeadCount(row.owner, Math.floor(time)) };
  const [old] = showsOldPlan() && y >= row.top + row.height - OLD_STRIP ? barsBetween(row.owner.old, time, time) : [];
  if (!old) return {};
  const name = old.job?.id ?? old.dropped;
  const fate = !old.successor ? "dropped" : old.changed ? `now on ${old.successor.machine.id} at ${instant(old.successor.start, old.start)}` : "unchanged";
  return { job: old.job, lines: [`${name} in the old plan`, oldPlace(old, old.start), fate] };
}

function hover(event, { job, lines } = {}) {
  const tooltip = byId("tooltip");
  follow(job);
  tooltip.hidden = !lines;
  if (!lines) return;
  tooltip.replaceChildren();
  for (const line of lines) addHtml(tooltip, "div", {}, line);
  const beside = (at, size, room) => `${Math.max(0, at + size + 32 < room ? at + 14 : at - size - 14)}px`;
  tooltip.style.left = "0";
  tooltip.style.left = beside(event.clientX, tooltip.offsetWidth, innerWidth);
  tooltip.style.top = beside(event.clientY, tooltip.offsetHeight, innerHeight);
}
