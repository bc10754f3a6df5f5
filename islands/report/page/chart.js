// The Gantt chart. Only what is in sight is drawn, so its cost does not grow with the plan.

const ROW = 24, LANE = 13, MOST_LANES = 14, PADDING = 2, AXIS = 36;
const DRAWN_BEYOND_SIGHT = 1200;
const SHEET = { width: 1500, height: 820, most: 50 };
const MOST_SEPARATE_BARS = 3000; // more are merged into a few paths
const MOST_DUE_LINES = 3, MOST_MACHINES_AROUND = 40;
const TICK_ROOM = 64, DAY_ROOM = 90;
const DAY = 86400;
const CLOCK_STEPS = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200];

const chart = { rows: [], height: 0, left: 0, width: 0, overlay: null };

const scale = () => (chart.width - chart.left) / (view.to - view.from);
const xOf = (time) => chart.left + (time - view.from) * scale();
const clippedX = (time) => Math.min(chart.width, Math.max(chart.left, xOf(time)));
const timeAt = (x) => view.from + (x - chart.left) / scale();
const inSight = (time) => time >= view.from && time <= view.to;
const byJob = () => view.tab === "jobs";
const byPerson = () => view.tab === "people";
const byMachine = () => view.tab === "machines";
const isTeam = (owner) => owner.shifts !== undefined;
const rectangle = ({ x, y, width, height }) => `M${x.toFixed(1)} ${y}h${width.toFixed(1)}v${height}h${(-width).toFixed(1)}z`;

function layOutRows() {
  const [chosen, { isEveryone }] = [new Set(view.choice.owners), view.choice];
  const isShown = (bar) => isOnDay(bar) && chosen.has(bar.machine);
  const isListed = (job) => isWanted(job) && ((view.day === null && isEveryone) || job.bars.some(isShown));
  const withItsPeople = (team) => {
    const members = team.people.filter((person) => chosen.has(person));
    const hasRow = members.length ? team.size > 1 && !view.choice.isOnePerson : isEveryone;
    return hasRow ? [team, ...members] : members;
  };
  // Among many machines, a followed job's own are shown alone, in the order of its steps.
  const route = isEveryone && machines.length > MOST_MACHINES_AROUND && followedJob()?.bars.map((bar) => bar.machine);
  const owners = byJob() ? jobs.filter(isListed) : byPerson() ? teams.flatMap(withItsPeople) : [...new Set(route || chosen)];
  chart.height = 0;
  chart.rows = owners.map((owner) => {
    const lanes = Math.min(MOST_LANES, byJob() ? owner.lots : owner.lanes);
    const body = isTeam(owner) ? TEAM_ROW : Math.max(ROW, lanes * LANE + 2 * PADDING);
    const strips = (owner.kind === "shared" ? LOAD_STRIP : 0) + (showsOldPlan() ? OLD_STRIP : 0);
    const row = { owner, top: chart.height, body, height: body + strips };
    chart.height += row.height;
    return row;
  });
  const longest = owners.reduce((name, owner) => (owner.id.length > name.length ? owner.id : name), "");
  chart.left = Math.min(220, innerWidth / 4, Math.max(80, textWidth(longest, 12) + 24));
}

function boxBetween(start, end, y, height) {
  const x = clippedX(start);
  return { x, y, width: Math.max(1, clippedX(end) - x), height };
}

function boxOf(bar, row) {
  const [lane, lanes] = byJob() ? [bar.lot - 1, bar.job.lots] : [bar.lane, bar.lanes];
  const height = (row.body - 2 * PADDING) / lanes;
  return boxBetween(bar.start, bar.end, row.top + PADDING + lane * height, height);
}

function rowsBetween(top, bottom) {
  const first = firstWhere(chart.rows, (row) => row.top + row.height > top);
  return chart.rows.slice(first, firstWhere(chart.rows, (row) => row.top > bottom));
}

function rowsInSight() {
  const top = -byId("chart").getBoundingClientRect().top;
  return rowsBetween(top - DRAWN_BEYOND_SIGHT, top + innerHeight + DRAWN_BEYOND_SIGHT);
}

function barAt(x, y) {
  const [row] = rowsBetween(y, y);
  if (!row || x < chart.left) return undefined;
  const level = (bar) => y >= boxOf(bar, row).y && y <= boxOf(bar, row).y + boxOf(bar, row).height;
  const within = (pixels) => barsBetween(row.owner, timeAt(x - pixels), timeAt(x + pixels)).find(level);
  return within(0) ?? within(3);
}

function ticks() {
  const least = TICK_ROOM / scale();
  if (!hasClock) return multiples(roundStep(Math.max(1, least)), view.from, view.to);
  const seconds = Math.max(1, least) * data.secondsPerUnit;
  return clockMultiples(CLOCK_STEPS.find((step) => step >= seconds) ?? daysStep());
}

const daysStep = () => DAY * Math.ceil(((DAY_ROOM / scale()) * data.secondsPerUnit) / DAY);

function clockMultiples(step) {
  const [from, to] = [view.from, view.to].map((time) => data.origin + time * data.secondsPerUnit);
  return multiples(step, from, to).map((seconds) => (seconds - data.origin) / data.secondsPerUnit);
}

function drawAxis(axis) {
  axis.replaceChildren();
  axis.setAttribute("viewBox", `0 0 ${chart.width} ${AXIS}`);
  const showsHours = !hasClock || (TICK_ROOM / scale()) * data.secondsPerUnit <= CLOCK_STEPS.at(-1);
  for (const time of ticks().filter((tick) => showsHours && xOf(tick) < chart.width - 18)) {
    addSvg(axis, "text", { class: "centred", x: xOf(time), y: 27 }, clockTime(time));
  }
  if (hasClock) drawDays(axis, showsHours);
  else addSvg(axis, "text", { class: "day", x: chart.left, y: 10 }, `time (${data.unit})`);
  drawNowOnAxis(axis);
}

function drawDays(axis, showsHours) {
  const midnights = clockMultiples(daysStep());
  if (!midnights.length || xOf(midnights[0]) > chart.left + DAY_ROOM) midnights.unshift(view.from);
  for (const time of midnights.filter((midnight) => xOf(midnight) < chart.width - DAY_ROOM)) {
    addSvg(axis, "text", { class: "day", x: xOf(time), y: showsHours ? 10 : 27 }, dayName(time));
  }
}

function drawChart() {
  const svg = byId("chart");
  chart.width = Math.max(chart.left + 100, svg.parentElement.clientWidth);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${chart.width} ${chart.height + ROW}`);
  drawAxis(byId("axis"));
  drawRows(svg, rowsInSight());
  if (!chart.rows.length) addSvg(svg, "text", { x: chart.left, y: ROW / 2 }, "No job matches.");
  if (!byJob() && view.matches?.size <= MOST_DUE_LINES) for (const job of view.matches) drawDueLine(svg, job);
  chart.overlay = addSvg(svg, "g");
}

// For printing: whole rows on each sheet, under an axis of its own.
function drawSheets() {
  const [sheets, widthOnScreen] = [byId("sheets"), chart.width];
  sheets.replaceChildren();
  chart.width = SHEET.width;
  let top = 0;
  while (top < chart.height && sheets.childElementCount < SHEET.most) {
    const rows = rowsBetween(top, top + SHEET.height).filter((row) => row.top + row.height <= top + SHEET.height);
    const bottom = rows.at(-1).top + rows.at(-1).height;
    const sheet = addHtml(sheets, "div");
    drawAxis(addSvg(sheet, "svg"));
    drawRows(addSvg(sheet, "svg", { viewBox: `0 ${top} ${SHEET.width} ${bottom - top}` }), rows);
    top = bottom;
  }
  if (top < chart.height) addHtml(sheets, "p", {}, "More rows follow. Choose a day, or search, to print them.");
  chart.width = widthOnScreen;
}

function drawRows(svg, rows) {
  const shown = rows.map((row) => barsBetween(row.owner, view.from, view.to));
  const dense = shown.reduce((count, some) => count + some.length, 0) > MOST_SEPARATE_BARS;
  if (!byJob()) for (const row of rows) drawHours(svg, row);
  drawGrid(svg, rows);
  rows.forEach((row, index) => {
    drawName(svg, row);
    if (byJob()) drawAllowedTime(svg, row);
    else if (byMachine()) drawMachine(svg, row);
    else if (isTeam(row.owner)) drawHeadCount(svg, row);
    if (showsOldPlan()) drawOldPlan(svg, row);
    (dense ? drawMerged : drawBars)(svg, row, shown[index]);
    drawMarks(svg, row, shown[index], dense);
    if (byJob()) drawJobMarks(svg, row);
  });
  drawNow(svg, rows);
}

function drawGrid(svg, rows) {
  if (!rows.length) return;
  const bottom = rows.at(-1).top + rows.at(-1).height;
  const down = ticks().map((time) => `M${Math.round(xOf(time)) + 0.5} ${rows[0].top}V${bottom}`);
  const across = rows.map((row) => `M0 ${row.top + row.height - 0.5}H${chart.width}`);
  addSvg(svg, "path", { class: "rule", d: [...down, ...across].join("") });
}

function drawName(svg, { owner, top, body }) {
  const look = byJob() && isLate(owner) ? "name late-name" : isTeam(owner) ? "name team-name" : "name";
  const name = addSvg(svg, "text", { class: look, x: 0, y: top + body / 2 }, fitted(owner.id, chart.left - 8, 12));
  addSvg(name, "title", {}, owner.id);
}

// Spans in order, as one path. Those that end within a pixel already covered add nothing.
function drawSpans(svg, look, spans, y, height) {
  let [path, covered] = ["", -Infinity];
  for (let at = firstWhere(spans, ([, end]) => end > view.from); spans[at]?.[0] < view.to; at++) {
    const [start, end] = spans[at];
    if (xOf(end) < covered + 1) continue;
    covered = xOf(end);
    path += rectangle({ x: clippedX(start), y, width: clippedX(end) - clippedX(start), height });
  }
  if (path) addSvg(svg, "path", { class: look, d: path });
}

function drawMachine(svg, row) {
  if (row.owner.kind === "shared") drawCellLoad(svg, row);
  else drawSpans(svg, view.matches ? "setup dim" : "setup", row.owner.setups, row.top + row.body / 2 - 4, 8);
}

function drawAllowedTime(svg, { owner: job, top, body }) {
  const [from, to] = [job.release, Math.max(job.due ?? job.end, job.release)].map(clippedX);
  addSvg(svg, "path", { class: "allowed", d: `M${from} ${top + body / 2}H${to}` });
}

function drawJobMarks(svg, { owner: job, top, body }) {
  const y = top + body / 2;
  if (inSight(job.release)) addSvg(svg, "path", { class: "release", d: `M${xOf(job.release)} ${y}l-7 -5v10z` });
  if (job.due !== null && inSight(job.due)) addSvg(svg, "path", { class: "due", d: diamond(xOf(job.due), y, 6) });
  if (job.due > view.to && job.end < timeAt(chart.width - 150)) {
    addSvg(svg, "text", { class: "note right", x: chart.width, y: y - 6 }, `due ${instant(job.due, view.to)} →`);
  }
}

function drawDueLine(parent, job) {
  if (job.due === null || !inSight(job.due)) return;
  const x = xOf(job.due);
  const y = Math.max(0, byId("axis").getBoundingClientRect().bottom - byId("chart").getBoundingClientRect().top);
  const side = x > chart.width / 2 ? { class: "due right", x: x - 4 } : { class: "due", x: x + 4 };
  addSvg(parent, "path", { class: "due-line", d: `M${x} 0V${chart.height}` });
  addSvg(parent, "text", { ...side, y: y + ROW / 2 }, `${job.id} due ${clockTime(job.due)}`);
}

// Lots of one job in one run are told apart by a count, not by lines through their caption.
const isOneWithItsRun = (bar) => !byJob() && isInRun(bar) && (byPerson() || !bar.machine.mix);

const fillOf = (bar) => (bar.isSetup ? "#c4c8cf" : data.colours[bar.family]);

function drawBars(svg, row, shown) {
  for (const bar of shown) {
    if (bar.end < view.from) continue;
    const box = boxOf(bar, row);
    const thin = box.width < 6 || isOneWithItsRun(bar);
    const look = ["bar", thin && "thin", bar.late && "late", !isWanted(bar.job) && "dim"];
    addSvg(svg, "rect", { ...box, class: look.filter(Boolean).join(" "), fill: fillOf(bar) });
  }
  for (const bar of shown.filter(({ end }) => end >= view.from)) {
    const box = boxOf(bar, row);
    const run = { ...box, y: row.top + PADDING, height: row.body - 2 * PADDING };
    const opensRun = !byJob() && isInRun(bar) && bar.lane === 0;
    const dim = isWanted(bar.job) ? "" : " dim";
    if (opensRun && box.width >= 6) addSvg(svg, "rect", { ...run, class: `run${dim}${bar.late ? " late" : ""}` });
    if (bar.isSetup) drawCaption(svg, box, `set up ${bar.machine.id}`, dim);
    else if (!isOneWithItsRun(bar)) drawCaption(svg, box, byMachine() ? bar.job.id : bar.machine.id, dim);
    else if (opensRun) drawCaption(svg, run, byPerson() ? bar.machine.id : `${bar.job.id} ×${bar.lanes}`, dim);
  }
}

function drawCaption(svg, box, name, dim) {
  const room = box.width - 2;
  if (box.height < SMALL_PRINT || room < SMALL_PRINT) return;
  const small = box.height < 12 || textWidth(name, 11) > room;
  const lines = small ? smallLines(name, room, box.height) : [name];
  lines.forEach((line, index) => {
    const y = box.y + box.height / 2 + SMALL_PRINT * (index - (lines.length - 1) / 2);
    addSvg(svg, "text", { x: box.x + box.width / 2, y, class: `caption${small ? " small" : ""}${dim}` }, line);
  });
}

function drawMerged(svg, row, shown) {
  const paths = new Map();
  const covered = [];
  for (const bar of shown) {
    const lane = byJob() ? bar.lot : bar.lane;
    const standsOut = bar.late || view.matches?.has(bar.job);
    if (xOf(bar.end) < covered[lane] + 1 && !standsOut) continue;
    covered[lane] = xOf(bar.end);
    const look = `${fillOf(bar)}|dense${bar.late ? " late" : ""}${isWanted(bar.job) ? "" : " dim"}`;
    paths.set(look, (paths.get(look) ?? "") + rectangle(boxOf(bar, row)));
  }
  for (const [look, d] of paths) addSvg(svg, "path", { d, fill: look.split("|")[0], class: look.split("|")[1] });
}

// Outline the bars of the job under the pointer, also in the old plan, and show when it is due.
function follow(job) {
  chart.overlay.replaceChildren();
  if (!job || byJob()) return;
  const boxes = rowsInSight().flatMap((row) => {
    const own = (owner) => barsBetween(owner, view.from, view.to).filter((bar) => bar.job === job);
    const old = showsOldPlan() ? own(row.owner.old).map((bar) => oldBoxOf(bar, row)) : [];
    return [...own(row.owner).map((bar) => boxOf(bar, row)), ...old];
  });
  const d = boxes.slice(0, MOST_SEPARATE_BARS).map(rectangle);
  addSvg(chart.overlay, "path", { class: "followed", d: d.join("") });
  drawDueLine(chart.overlay, job);
}
