// The plan's data, what the reader has chosen to see of it, and helpers for times and elements.
// Users' text only ever reaches the page as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function records(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, index) => {
    const record = {};
    for (const name of names) record[name] = columns[name][index];
    return record;
  });
}

const machines = data.machines;
const jobs = records(data.jobs);
const bars = records(data.bars); // in order of start
const days = data.days.map(([name, start, end, since, until]) => ({ name, start, end, since, until }));

const teams = data.teams;

// An owner is what has a row of bars: a machine, a job or a person.
const asOwner = (owner) => Object.assign(owner, { bars: [], longest: 0, end: -Infinity });

const leaves = (bar) => bar.heldUntil ?? bar.end;

function give(owner, bar) {
  owner.bars.push(bar);
  owner.longest = Math.max(owner.longest, leaves(bar) - bar.start);
  owner.end = Math.max(owner.end, bar.end);
}

for (const owner of [...machines, ...jobs]) asOwner(owner).old = asOwner({});
for (const [index, details] of data.details) Object.assign(bars[index], details);
for (const bar of bars) {
  bar.job = jobs[bar.job];
  bar.machine = machines[bar.machine];
  bar.team = teams[bar.team];
  bar.late = bar.job.due !== null && bar.end > bar.job.due;
  give(bar.job, bar);
  give(bar.machine, bar);
}

// A person's task is the attended part of a `whole` bar, or its setup.
function attendance(whole, person) {
  (whole.people ??= []).push(person);
  const lane = whole.machine.kind === "batch" ? {} : { lane: 0, lanes: 1 };
  return { ...whole, whole, end: whole.attendedUntil, heldUntil: undefined, ...lane };
}

function setupTask([index, start, end], person) {
  const { job, lot, step, machine, family } = bars[index];
  return { job, lot, step, machine, family, start, end, whole: bars[index], isSetup: true, people: [person], lane: 0, lanes: 1 };
}

for (const team of teams) {
  asOwner(team).people = team.people.map(([id, tasks]) => {
    const person = asOwner({ id, team, lanes: 1 });
    for (const task of tasks) give(person, Array.isArray(task) ? setupTask(task, person) : attendance(bars[task], person));
    return person;
  });
}
const people = teams.flatMap((team) => team.people);
const whoDoes = (bar) => (bar.people ?? []).map((person) => person.id).join(", ");

// An entry of the old plan has a `successor` unless it was dropped.
for (const old of data.old ? records(data.old) : []) {
  const successor = bars[old.successor];
  Object.assign(old, { successor, job: successor?.job });
  if (successor) successor.old = old;
  for (const owner of [machines[old.machine], old.job]) if (owner) give(owner.old, old);
}

// `day` and `matches` are null while every day and every job is wanted. `choice` is of machines or of people.
const view = { tab: "machines", from: 0, to: 1, day: null, matches: null, choice: null };

const isWanted = (job) => view.matches === null || view.matches.has(job);
const followedJob = () => (view.matches?.size === 1 ? [...view.matches][0] : null);
// Work that began earlier belongs to a day too.
const isOnDay = (bar, day = view.day) => day === null || (bar.start < day.until && (leaves(bar) > day.since || bar.start >= day.since));
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const grouped = (number) => number.toLocaleString("en");
const isLate = (job) => job.due !== null && job.end > job.due;
const stepName = (bar) => bar.job.steps[bar.step - 1] || `step ${bar.step}`;

// The index of the first item that passes a test which all later items pass too.
function firstWhere(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

function barsBetween(owner, from, to) {
  const first = firstWhere(owner.bars, (bar) => bar.start >= from - owner.longest);
  const last = firstWhere(owner.bars, (bar) => bar.start > to);
  return owner.bars.slice(first, last).filter((bar) => leaves(bar) >= from);
}

// The lots that are in a batch run, or in a cell, when this one starts.
function companions(bar) {
  if (bar.machine.kind === "unit") return [bar];
  return barsBetween(bar.machine, bar.start, bar.start).filter((other) => leaves(other) > bar.start);
}

const hasClock = data.origin !== null;
const dateAt = (time) => new Date(Math.round(data.origin + time * data.secondsPerUnit) * 1000);
const span = (length) => `${length} ${data.unit}`;

const dayNames = new Map();

function dayName(time) {
  const number = Math.floor((data.origin + time * data.secondsPerUnit) / 86400);
  if (!dayNames.has(number)) {
    const [weekday, day, month] = dateAt(time).toUTCString().split(/,? /);
    dayNames.set(number, `${weekday} ${Number(day)} ${month}`);
  }
  return dayNames.get(number);
}

function clockTime(time) {
  if (!hasClock) return String(time);
  return dateAt(time).toUTCString().slice(-12, -4).replace(/:00$/, "");
}

// With its day, unless that is the day of `beside`.
function instant(time, beside) {
  const sameDay = !hasClock || dayName(time) === dayName(beside);
  return sameDay ? clockTime(time) : `${dayName(time)} ${clockTime(time)}`;
}

const dated = (time) => (hasClock ? `${dayName(time)} ${clockTime(time)}` : clockTime(time));

function attach(parent, element, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function addHtml(parent, tag, attributes = {}, text = undefined) {
  return attach(parent, document.createElement(tag), attributes, text);
}

function addSvg(parent, tag, attributes = {}, text = undefined) {
  return attach(parent, document.createElementNS(byId("chart").namespaceURI, tag), attributes, text);
}

// A round step of at least `least`: 1, 2 or 5 times a power of ten.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, count) => (first + count) * step);
}

const diamond = (x, y, size) => `M${x - size} ${y}l${size} ${-size}l${size} ${size}l${-size} ${size}z`;
