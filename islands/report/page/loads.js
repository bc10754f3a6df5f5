// Counts through time: the portions in a cell, and a team's people at work against those on shift.

const LOAD_STRIP = 18, TEAM_ROW = 52;

// The area under steps of [time, count], from the level `floor` up. The last count is 0.
function stepsPath(steps, floor, pixelsEach) {
  const first = Math.max(0, firstWhere(steps, ([time]) => time > view.from) - 1);
  const last = firstWhere(steps, ([time]) => time > view.to);
  const stride = Math.ceil((last - first) / (4 * chart.width));
  let path = `M${chart.left} ${floor}`;
  for (let at = first; at < last; at += stride) {
    const [time, count] = steps[at];
    path += `H${clippedX(time).toFixed(1)}V${(floor - pixelsEach * count).toFixed(1)}`;
  }
  return `${path}H${clippedX(steps.at(-1)?.[0] ?? view.from)}V${floor}z`;
}

function drawCellLoad(svg, { owner: machine, top, body }) {
  const [floor, full] = [top + body + LOAD_STRIP - PADDING, LOAD_STRIP - 2 * PADDING];
  addSvg(svg, "path", { class: "load", d: stepsPath(machine.load, floor, full / machine.capacity) });
  addSvg(svg, "path", { class: "capacity", d: `M${chart.left} ${floor - full}H${chart.width}` });
  addSvg(svg, "text", { class: "note", x: 0, y: floor - full / 2 }, `load of ${machine.capacity}`);
}

function drawHeadCount(svg, { owner: team, top, body }) {
  const floor = top + body - PADDING;
  const each = (body - 5 * PADDING) / Math.max(team.size, team.mostAtWork);
  drawSpans(svg, "on-shift", team.shifts, floor - team.size * each, team.size * each);
  addSvg(svg, "path", { class: "at-work", fill: team.colour, d: stepsPath(team.atWork, floor, each) });
  const short = team.shortages.filter(([start, end]) => end > view.from && start < view.to);
  const boxes = short.map(([start, end, people, present]) => boxBetween(start, end, floor - people * each, (people - present) * each));
  if (boxes.length) addSvg(svg, "path", { class: "too-many", d: boxes.map(rectangle).join("") });
  addSvg(svg, "text", { class: "note", x: 0, y: top + body / 2 + 14 }, `team of ${team.size}`);
}

function describeHeadCount(team, time) {
  const atWork = team.atWork[firstWhere(team.atWork, ([since]) => since > time) - 1]?.[1] ?? 0;
  const shift = team.shifts[firstWhere(team.shifts, ([, end]) => end > time)];
  return [`${team.id} at ${clockTime(time)}`, `${atWork} at work, ${shift?.[0] <= time ? team.size : 0} on shift`];
}
