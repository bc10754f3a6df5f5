// What the chart shows beside its bars: hours, pauses, waits, pins, the old plan, and the line at now.

const TEAM_LINE = 3, OLD_STRIP = 11;

function drawHours(svg, { owner, top, height }) {
  const hours = owner.team ?? owner;
  drawSpans(svg, "closed", hours.closed, top, height);
  drawSpans(svg, "down", hours.down, top, height);
}

// Each kind of mark is one path for the whole row.
function drawMarks(svg, row, shown, dense) {
  const paths = new Map();
  const add = (look, path) => paths.set(look, (paths.get(look) ?? "") + path);
  for (const bar of shown) {
    const hasLine = data.tellsTeamsApart && bar.team && !dense && !byPerson();
    if (!(hasLine || bar.note) || !isWanted(bar.job)) continue;
    const { y, height } = boxOf(bar, row);
    const part = (look, [start, end], top = y, tall = height) => {
      const until = Math.min(end, bar.end);
      if (start < view.to && until > Math.max(start, view.from)) add(look, rectangle(boxBetween(start, until, top, tall)));
    };
    const line = Math.min(TEAM_LINE, height / 3);
    if (hasLine) part(`attended|${bar.team.colour}`, [bar.start, bar.attendedUntil], y + height - line, line);
    for (const pause of bar.pauses ?? []) part("paused", pause);
    if (bar.heldUntil > view.from && bar.end < view.to) add("held", rectangle(boxBetween(bar.end, bar.heldUntil, y, height)));
    if (bar.pastClosing) part("past-closing", bar.pastClosing);
    if (!inSight(bar.start)) continue;
    const x = xOf(bar.start);
    if (bar.nearLimit) add(bar.wait > bar.maxWait ? "wait long" : "wait", `M${x - 5} ${y - 2}h10l-5 9z`);
    if (bar.pinned) add("pin", `M${x - 4} ${y + height / 2}a4 4 0 1 0 8 0a4 4 0 1 0 -8 0`);
  }
  for (const [key, d] of paths) {
    const [look, fill] = key.split("|");
    addSvg(svg, "path", fill ? { class: look, d, fill } : { class: look, d });
  }
}

const showsOldPlan = () => Boolean(byId("old-plan")?.checked) && !byPerson();

// A strip under the row. What has changed keeps its family's colour, and the rest is grey.
function drawOldPlan(svg, { owner, top, height }) {
  const paths = new Map();
  let covered = -Infinity;
  for (const old of barsBetween(owner.old, view.from, view.to)) {
    if (!old.changed && Math.abs(xOf(old.end) - covered) < 1) continue;
    covered = xOf(old.end);
    const look = `old${old.changed ? " changed" : ""}${isWanted(old.job) ? "" : " dim"}`;
    const key = `${look}|${(old.changed && data.colours[old.successor?.family]) || "#fff"}`;
    paths.set(key, (paths.get(key) ?? "") + rectangle(oldBoxOf(old, { top, height })));
  }
  for (const [key, d] of paths) addSvg(svg, "path", { class: key.split("|")[0], fill: key.split("|")[1], d });
}

const oldBoxOf = (old, { top, height }) => boxBetween(old.start, old.end, top + height - OLD_STRIP, OLD_STRIP - 3);

function drawNow(svg, rows) {
  if (!rows.length || data.now === null || data.now <= view.from) return;
  const [top, bottom] = [rows[0].top, rows.at(-1).top + rows.at(-1).height];
  addSvg(svg, "path", { class: "past", d: rectangle(boxBetween(view.from, data.now, top, bottom - top)) });
  if (inSight(data.now)) addSvg(svg, "path", { class: "now", d: `M${xOf(data.now)} ${top}V${bottom}` });
}

function drawNowOnAxis(axis) {
  if (data.now === null || !inSight(data.now)) return;
  const x = xOf(data.now);
  addSvg(axis, "path", { class: "now", d: `M${x} 16V${AXIS}` });
  addSvg(axis, "text", { class: "now centred", x, y: 10 }, `now ${clockTime(data.now)}`);
}
