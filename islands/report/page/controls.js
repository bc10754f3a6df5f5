// Tabs, search, days and zoom: what changes the view, and the start of the page.

const NARROWEST_VIEW = 5, ZOOM = 1.6;
const MOST_BARS_AT_FIRST = 1000; // a larger plan opens on its first day, or on the day of now

const showsChart = () => byMachine() || byJob() || byPerson();

function refresh() {
  document.body.dataset.showing = view.tab;
  for (const part of document.querySelectorAll("[data-for]")) {
    part.toggleAttribute("hidden", !part.dataset.for.split(" ").includes(view.tab));
  }
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.setAttribute("aria-pressed", tab.dataset.tab === view.tab);
  }
  byId("tooltip").hidden = true;
  offerChoices();
  writeRows([].values());
  if (showsChart()) {
    layOutRows();
    drawChart();
  }
  if (view.tab === "lists") drawLists();
  if (view.tab === "late") drawLate();
  if (view.tab === "changes") drawChanges();
  if (view.tab === "history") drawHistory();
  remember();
}

let frameAsked = false;
function redrawSoon() {
  if (frameAsked) return;
  frameAsked = true;
  requestAnimationFrame(() => {
    frameAsked = false;
    if (showsChart()) drawChart();
  });
}

function look(from, length) {
  const [first, last] = data.limits;
  const width = Math.min(last - first, Math.max(NARROWEST_VIEW, length));
  view.from = Math.min(last - width, Math.max(first, from));
  view.to = view.from + width;
}

function zoom(factor, anchor = (view.from + view.to) / 2) {
  const length = Math.max(NARROWEST_VIEW, (view.to - view.from) / factor);
  look(anchor - ((anchor - view.from) * length) / (view.to - view.from), length);
  redrawSoon();
}

function chooseDay(day) {
  view.day = day ?? null;
  byId("day").value = days.indexOf(day);
  const { start, end } = day ?? data;
  look(start - (end - start) / 100, (end - start) * 1.02);
}

// A job's whole name finds that job alone; anything else finds parts of names and families.
function jobsMatching(query) {
  const named = jobs.filter((job) => job.id === query);
  if (named.length) return named;
  const wanted = folded(query);
  const families = data.families.map((family) => folded(family).includes(wanted));
  const hasName = (job) => (job.folded ??= folded([job.id, ...job.labels.map(([, text]) => text)].join("\n"))).includes(wanted);
  return jobs.filter((job) => hasName(job) || job.bars.some((bar) => families[bar.family]));
}

function search({ keepsView = false } = {}) {
  const query = byId("search").value.trim();
  const found = query ? jobsMatching(query) : [];
  view.matches = query ? new Set(found) : null;
  byId("found").value = query ? `${found.length} of ${jobs.length} jobs` : "";
  const [job, first] = [followedJob(), found.find((each) => each.bars.length)?.bars[0]];
  if (first && job && days.length > 1 && (!keepsView || !job.bars.every((bar) => isOnDay(bar)))) lookAtJob(job);
  else if (first && !found.some((each) => barsBetween(each, view.from, view.to).some((bar) => isOnDay(bar)))) {
    chooseDay(days.length > 1 ? days.findLast((day) => day.since <= first.start) : undefined);
  }
  refresh();
}

// All its steps, on however many days they are.
function lookAtJob(job) {
  const day = days.find((each) => each.since <= job.bars[0].start && job.end <= each.until);
  const [start, length] = [job.bars[0].start, job.end - job.bars[0].start];
  chooseDay(day);
  if (!day) look(start - length / 20, length * 1.1);
}

function showInChart(job) {
  Object.assign(view, { tab: "machines", choice: allMachines });
  byId("search").value = job.id;
  search();
  byId("controls").scrollIntoView();
}

function offer(select, everything, names) {
  addHtml(select, "option", { value: -1 }, everything);
  names.forEach((name, value) => addHtml(select, "option", { value }, name));
  select.hidden = names.length < 2;
}

function listenToControls() {
  const then = (change) => (event) => {
    change(event.target);
    refresh();
  };
  for (const tab of document.querySelectorAll("[data-tab]")) tab.onclick = then(() => (view.tab = tab.dataset.tab));
  byId("day").onchange = then((select) => chooseDay(days[select.value]));
  byId("zoom-fit").onclick = then(() => chooseDay(view.day ?? undefined));
  for (const link of document.querySelectorAll("[data-go]")) link.onclick = then(() => (view.tab = link.dataset.go));
  byId("machine").onchange = then((select) => (view.choice = choices[select.value]));
  for (const id of ["cause", "kind"]) byId(id)?.addEventListener("change", refresh);
  byId("old-plan")?.addEventListener("change", refresh);
  byId("search").oninput = () => search();
  byId("zoom-in").onclick = () => zoom(ZOOM);
  byId("zoom-out").onclick = () => zoom(1 / ZOOM);
  byId("print").onclick = () => print();
  addEventListener("beforeprint", () => (showsChart() ? drawSheets() : writeTheRest()));
  addEventListener("afterprint", () => byId("sheets").replaceChildren());
  addEventListener("resize", redrawSoon);
  addEventListener("scroll", () => chart.height > DRAWN_BEYOND_SIGHT && redrawSoon());
}

offer(byId("day"), "All days", days.map((day) => day.name));
if (tables.late) offerTexts(byId("cause"), "Any cause", tables.late.rows.map(causeOf).sort(inReadingOrder));
if (tables.changes) offerTexts(byId("kind"), "All changes", tables.changes.kinds);
listenToChart(byId("chart"));
listenToControls();
const today = days.find((day) => day.end > (data.now ?? -Infinity)) ?? days.at(-1);
const usualDay = days.length > 1 && bars.length > MOST_BARS_AT_FIRST ? today : undefined;
chooseDay(recall() ? days[byId("day").value] : usualDay);
search();
