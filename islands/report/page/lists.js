// A work list for each machine, which prints on a page of its own.

const MOST_LISTED = 5000;
const COLUMNS = ["Setup first", "Start", "End", "Job", "Step", "Lot", "Portions", "Comes from", "Goes to", "Job due", "Done"];

function drawLists() {
  const lists = byId("lists");
  lists.replaceChildren();
  const chosen = machines[byId("machine").value];
  let room = MOST_LISTED;
  for (const machine of chosen ? [chosen] : machines) {
    const listed = machine.bars.filter((bar) => isOnDay(bar) && isWanted(bar.job));
    if (listed.length && room > 0) drawList(lists, machine, listed.slice(0, room));
    room -= listed.length;
  }
  if (room === MOST_LISTED) addHtml(lists, "p", {}, "No work matches.");
  if (room < 0) {
    const note = `These are the first ${MOST_LISTED} of ${MOST_LISTED - room} operations. Choose a day or a machine.`;
    lists.prepend(addHtml(lists, "p", { class: "explanation" }, note));
  }
}

function drawList(parent, machine, listed) {
  const section = addHtml(parent, "section", { class: "work-list" });
  addHtml(section, "h2", {}, machine.id);
  const table = addHtml(section, "table");
  const heading = addHtml(addHtml(table, "thead"), "tr");
  for (const column of COLUMNS) addHtml(heading, "th", {}, column);
  const body = addHtml(table, "tbody");
  let day = null;
  for (const bar of listed) {
    if (hasClock && dayName(bar.start) !== day) {
      day = dayName(bar.start);
      addHtml(addHtml(body, "tr", { class: "new-day" }), "td", { colspan: COLUMNS.length }, day);
    }
    const row = addHtml(body, "tr", { class: bar.late ? "work late" : "work" });
    for (const cell of cellsOf(bar)) addHtml(row, "td", {}, cell);
  }
}

function cellsOf(bar) {
  const { job } = bar;
  const joinsRun = bar.machine.kind === "batch" && bar.lanes > 1;
  return [
    bar.setup ? span(bar.setup) : "",
    clockTime(bar.start),
    instant(bar.end, bar.start),
    job.id,
    joinsRun ? `${stepName(bar)} (${bar.lanes} lots in one run)` : stepName(bar),
    `${bar.lot} of ${job.lots}`,
    bar.portions,
    machineOfStep(job, bar.lot, bar.step - 1),
    machineOfStep(job, bar.lot, bar.step + 1),
    job.due === null ? "" : instant(job.due, bar.start),
    "☐",
  ];
}

function machineOfStep(job, lot, step) {
  job.route ??= new Map(job.bars.map((bar) => [`${bar.lot} ${bar.step}`, bar.machine.id]));
  return job.route.get(`${lot} ${step}`) ?? "";
}
