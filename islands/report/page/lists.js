// A work list for each machine, each person and a followed job, which prints on a page of its own.

const MOST_LISTED = 5000;

const stepCell = (bar) => (bar.isSetup ? "set up for " : "") + stepName(bar) + (isInRun(bar) ? ` (${bar.lanes} lots in one run)` : "");
const isInRun = (bar) => bar.machine.kind === "batch" && bar.lanes > 1;
// Work that began before the chosen day is listed under that day, with the date of its start.
const listedFrom = (bar) => (view.day && !routeShown() ? Math.max(bar.start, view.day.since) : bar.start);
const routeShown = () => (view.choice.isEveryone ? followedJob() : null);
const CELLS = {
  "Setup first": (bar) => (bar.setup ? span(bar.setup) : ""),
  Start: (bar) => instant(bar.start, listedFrom(bar)),
  End: (bar) => instant(bar.end, listedFrom(bar)),
  "Free at": (task) => instant(task.end, listedFrom(task)),
  Machine: (bar) => bar.machine.id,
  Job: (bar) => bar.job.id,
  Step: stepCell,
  Lot: (bar) => `${bar.lot} of ${bar.job.lots}`,
  Portions: (bar) => bar.portions ?? "",
  Who: whoDoes,
  With: (task, person) => task.people.filter((other) => other !== person).map((other) => other.id).join(", "),
  "Runs until": (task) => (!task.isSetup && task.whole.end > task.end ? instant(task.whole.end, task.start) : ""),
  "Comes from": (bar) => machineOfStep(bar, -1),
  "Goes to": (bar) => machineOfStep(bar, 1),
  "Job due": (bar) => (bar.job.due === null ? "" : instant(bar.job.due, bar.start)),
  Note: (bar) => [listedFrom(bar) > bar.start && "goes on from an earlier day", bar.note].filter(Boolean).join("; "),
  Done: (bar) => (data.now !== null && bar.start < data.now && bar.end <= data.now ? "☑" : "☐"),
};
const WHAT = ["Job", "Step", "Lot", "Portions"];
const MACHINE_COLUMNS = ["Setup first", "Start", "End", ...WHAT, "Who", "Comes from", "Goes to", "Job due", "Note", "Done"];
const PERSON_COLUMNS = ["Start", "Free at", "Machine", ...WHAT, "With", "Runs until", "Comes from", "Goes to", "Note", "Done"];
const JOB_COLUMNS = ["Step", "Lot", "Start", "End", "Machine", "Who", "Portions", "Job due", "Note", "Done"];
const ONLY_IF_FILLED = ["Who", "With", "Runs until", "Note"];

function drawLists() {
  const [parent, job] = [byId("lists"), routeShown()];
  parent.replaceChildren();
  const inTurn = (one, other) => one.step - other.step || one.lot - other.lot;
  const listedOf = (owner) => [owner, owner.bars.filter((bar) => isWanted(bar.job) && isOnDay(bar))];
  const lists = job ? [[job, job.bars.toSorted(inTurn)]] : view.choice.owners.map(listedOf).filter(([, listed]) => listed.length);
  const count = lists.reduce((sum, [, listed]) => sum + listed.length, 0);
  const cut = count > MOST_LISTED && `the first ${MOST_LISTED} of ${count} operations`;
  if (!count) addHtml(parent, "p", {}, "No work matches.");
  if (cut) addHtml(parent, "p", { class: "explanation" }, `These are ${cut}. Choose a day or one list.`);
  writeRows(listRows(parent, lists, cut));
}

function* listRows(parent, lists, cut) {
  let room = MOST_LISTED;
  for (const [owner, listed] of lists) {
    const remarks = [
      owner.steps ? "all its steps" : view.day?.name,
      cut && `this printout has only ${cut}`,
      listed.length > room && `this list is cut after ${room} of its ${listed.length} rows`,
    ];
    if (room > 0) yield* rowsOfList(parent, owner, listed.slice(0, room), remarks);
    room -= listed.length;
  }
}

function* rowsOfList(parent, owner, listed, remarks) {
  const isNeeded = (column) => !ONLY_IF_FILLED.includes(column) || listed.some((bar) => CELLS[column](bar, owner));
  const columns = (owner.steps ? JOB_COLUMNS : owner.team ? PERSON_COLUMNS : MACHINE_COLUMNS).filter(isNeeded);
  const section = addHtml(parent, "section", { class: "work-list" });
  addHtml(section, "h2", {}, owner.id);
  const table = addHtml(section, "table", { class: "cards" });
  const head = addHtml(table, "thead");
  addSheetHead(head, columns.length, owner.id, remarks);
  const heading = addHtml(head, "tr");
  for (const column of columns) addHtml(heading, "th", {}, column);
  const body = addHtml(table, "tbody");
  let day = null;
  for (const bar of listed) {
    if (hasClock && dayName(listedFrom(bar)) !== day) {
      day = dayName(listedFrom(bar));
      addHtml(addHtml(body, "tr", { class: "new-day" }), "td", { colspan: columns.length }, day);
    }
    const look = ["work", (bar.late || bar.pastClosing) && "late", bar.nearLimit && "near-limit"];
    const row = addHtml(body, "tr", { class: look.filter(Boolean).join(" ") });
    yield addCells(row, columns, columns.map((column) => CELLS[column](bar, owner)));
  }
}

function machineOfStep({ job, lot, step, isSetup }, turn) {
  job.route ??= new Map(job.bars.map((bar) => [`${bar.lot} ${bar.step}`, bar.machine.id]));
  return isSetup ? "" : (job.route.get(`${lot} ${step + turn}`) ?? "");
}
