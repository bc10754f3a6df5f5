// A work list for each machine and each person, which prints on a page of its own.

const MOST_LISTED = 5000;
const listOwners = { "All machines": machines, "All people": people };

const stepCell = (bar) => stepName(bar) + (isInRun(bar) ? ` (${bar.lanes} lots in one run)` : "");
const isInRun = (bar) => bar.machine.kind === "batch" && bar.lanes > 1;
const CELLS = {
  "Setup first": (bar) => (bar.setup ? span(bar.setup) : ""),
  Start: (bar) => clockTime(bar.start),
  End: (bar) => instant(bar.end, bar.start),
  "Free at": (task) => instant(task.end, task.start),
  Machine: (bar) => bar.machine.id,
  Job: (bar) => bar.job.id,
  Step: stepCell,
  Lot: (bar) => `${bar.lot} of ${bar.job.lots}`,
  Portions: (bar) => bar.portions,
  Who: whoDoes,
  With: (task, person) => task.people.filter((other) => other !== person).map((other) => other.id).join(", "),
  "Runs until": (task) => (task.whole.end > task.end ? instant(task.whole.end, task.start) : ""),
  "Comes from": (bar) => machineOfStep(bar.job, bar.lot, bar.step - 1),
  "Goes to": (bar) => machineOfStep(bar.job, bar.lot, bar.step + 1),
  "Job due": (bar) => (bar.job.due === null ? "" : instant(bar.job.due, bar.start)),
  Note: (bar) => bar.note ?? "",
  Done: (bar) => (data.now !== null && bar.start < data.now && bar.end <= data.now ? "☑" : "☐"),
};
const WHAT = ["Job", "Step", "Lot", "Portions"];
const MACHINE_COLUMNS = ["Setup first", "Start", "End", ...WHAT, "Who", "Comes from", "Goes to", "Job due", "Note", "Done"];
const PERSON_COLUMNS = ["Start", "Free at", "Machine", ...WHAT, "With", "Runs until", "Comes from", "Goes to", "Note", "Done"];
const ONLY_IF_FILLED = ["Who", "With", "Runs until", "Note"];

function offerLists(select) {
  select.choices = [];
  for (const [everyone, owners] of Object.entries(listOwners)) {
    const named = owners.map((owner) => [owner.id, [owner]]);
    for (const [name, chosen] of owners.length ? [[everyone, owners], ...named] : []) {
      addHtml(select, "option", { value: select.choices.push(chosen) - 1 }, name);
    }
  }
}

function drawLists() {
  const lists = byId("lists");
  lists.replaceChildren();
  let room = MOST_LISTED;
  for (const owner of byId("machine").choices[byId("machine").value]) {
    const listed = owner.bars.filter((bar) => isOnDay(bar) && isWanted(bar.job));
    if (listed.length && room > 0) drawList(lists, owner, listed.slice(0, room));
    room -= listed.length;
  }
  if (room === MOST_LISTED) addHtml(lists, "p", {}, "No work matches.");
  if (room < 0) {
    const note = `These are the first ${MOST_LISTED} of ${MOST_LISTED - room} operations. Choose a day or one list.`;
    lists.prepend(addHtml(lists, "p", { class: "explanation" }, note));
  }
}

function drawList(parent, owner, listed) {
  const isNeeded = (column) => !ONLY_IF_FILLED.includes(column) || listed.some((bar) => CELLS[column](bar, owner));
  const columns = (owner.team ? PERSON_COLUMNS : MACHINE_COLUMNS).filter(isNeeded);
  const section = addHtml(parent, "section", { class: "work-list" });
  addHtml(section, "h2", {}, owner.id);
  const table = addHtml(section, "table");
  const heading = addHtml(addHtml(table, "thead"), "tr");
  for (const column of columns) addHtml(heading, "th", {}, column);
  const body = addHtml(table, "tbody");
  let day = null;
  for (const bar of listed) {
    if (hasClock && dayName(bar.start) !== day) {
      day = dayName(bar.start);
      addHtml(addHtml(body, "tr", { class: "new-day" }), "td", { colspan: columns.length }, day);
    }
    const look = ["work", (bar.late || bar.pastClosing) && "late", bar.nearLimit && "near-limit"];
    const row = addHtml(body, "tr", { class: look.filter(Boolean).join(" ") });
    for (const column of columns) addHtml(row, "td", {}, CELLS[column](bar, owner));
  }
}

function machineOfStep(job, lot, step) {
  job.route ??= new Map(job.bars.map((bar) => [`${bar.lot} ${bar.step}`, bar.machine.id]));
  return job.route.get(`${lot} ${step}`) ?? "";
}
