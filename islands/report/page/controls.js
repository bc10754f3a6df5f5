// Tabs, search, days, zoom and drag: what changes the view, and the start of the page.

const NARROWEST_VIEW = 5, ZOOM = 1.6, DRAG_PIXELS = 4;
const MOST_BARS_AT_FIRST = 1000; // a larger plan opens on its first day, or on the day of now

const showsChart = () => byMachine() || byJob() || byPerson();
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function refresh() {
  document.body.dataset.showing = view.tab;
  for (const part of document.querySelectorAll("[data-for]")) {
    part.toggleAttribute("hidden", !part.dataset.for.split(" ").includes(view.tab));
  }
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.setAttribute("aria-pressed", tab.dataset.tab === view.tab);
  }
  byId("tooltip").hidden = true;
  if (showsChart()) {
    layOutRows();
    drawChart();
  }
  if (view.tab === "lists") drawLists();
  if (view.tab === "history") drawHistory();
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

function search() {
  const query = byId("search").value.trim();
  const found = query ? jobsMatching(query) : [];
  view.matches = query ? new Set(found) : null;
  byId("found").value = query ? `${found.length} of ${jobs.length} jobs` : "";
  const first = found.find((job) => job.bars.length)?.bars[0];
  if (first && !found.some((job) => barsBetween(job, view.from, view.to).some(isOnDay))) {
    chooseDay(days.length > 1 ? days.findLast((day) => day.start <= first.start) : undefined);
  }
  refresh();
}

function pointIn(event) {
  const frame = byId("chart").getBoundingClientRect();
  return [event.clientX - frame.left, event.clientY - frame.top];
}

function listenToChart(svg) {
  let drag = null;
  svg.onpointerdown = (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, from: view.from, moved: false };
    svg.setPointerCapture(event.pointerId);
  };
  svg.onpointermove = (event) => {
    if (!drag) return hover(event, thingAt(...pointIn(event)));
    drag.moved ||= Math.abs(event.clientX - drag.x) > DRAG_PIXELS;
    if (!drag.moved) return;
    hover(event);
    look(drag.from - (event.clientX - drag.x) / scale(), view.to - view.from);
    redrawSoon();
  };
  svg.onpointerup = (event) => {
    const bar = barAt(...pointIn(event));
    if (drag && !drag.moved && bar) {
      byId("search").value = byId("search").value === bar.job.id ? "" : bar.job.id;
      search();
      hover(event, thingAt(...pointIn(event)));
    }
    drag = null;
  };
  svg.onpointercancel = () => (drag = null);
  svg.onpointerleave = (event) => event.pointerType === "mouse" && hover(event);
  svg.addEventListener("wheel", turnWheel, { passive: false });
}

function turnWheel(event) {
  if (event.ctrlKey || event.metaKey) {
    zoom(ZOOM ** -Math.max(-1, Math.min(1, event.deltaY / 60)), timeAt(pointIn(event)[0]));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    look(view.from + event.deltaX / scale(), view.to - view.from);
    redrawSoon();
  } else return;
  event.preventDefault();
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
  byId("machine").onchange = refresh;
  byId("old-plan")?.addEventListener("change", refresh);
  byId("search").oninput = search;
  byId("zoom-in").onclick = () => zoom(ZOOM);
  byId("zoom-out").onclick = () => zoom(1 / ZOOM);
  byId("print").onclick = () => print();
  addEventListener("beforeprint", () => showsChart() && drawSheets());
  addEventListener("afterprint", () => byId("sheets").replaceChildren());
  addEventListener("resize", redrawSoon);
  addEventListener("scroll", () => chart.height > DRAWN_BEYOND_SIGHT && redrawSoon());
}

offer(byId("day"), "All days", days.map((day) => day.name));
offerLists(byId("machine"));
listenToChart(byId("chart"));
listenToControls();
const today = days.find((day) => day.lastStart >= (data.now ?? -Infinity)) ?? days.at(-1);
chooseDay(days.length > 1 && bars.length > MOST_BARS_AT_FIRST ? today : undefined);
refresh();
