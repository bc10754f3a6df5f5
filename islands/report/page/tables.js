// The tables of late jobs and of changes. They sort, they filter, and each job leads to the chart.

const jobNamed = new Map(jobs.map((job) => [job.id, job]));
const tables = data.tables;
const inReadingOrder = new Intl.Collator("en", { numeric: true }).compare;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

for (const table of Object.values(tables)) {
  table.jobColumn = table.header.indexOf("job");
  table.rows = table.texts.map((texts, index) => ({ texts, index, job: jobNamed.get(texts[table.jobColumn]) }));
}

const causeOf = (row) => row.texts.at(-2);

// A dropped job is not in the plan, so only its name can be searched.
function isFound(table, row) {
  if (view.matches === null) return true;
  return row.job ? isWanted(row.job) : folded(row.texts[table.jobColumn]).includes(folded(byId("search").value.trim()));
}

function drawLate() {
  const cause = byId("cause").value;
  writeRows(tableRows("late", "Late jobs", (row) => !cause || causeOf(row) === cause, [cause && `only those that waited most for ${cause}`]));
}

function drawChanges() {
  const [{ kinds, owners }, kind, { choice }] = [tables.changes, byId("kind").value, view];
  const names = new Set(choice.owners.map((owner) => (owner.team ?? owner).id));
  const person = choice.isOnePerson ? choice.owners[0] : null;
  const namesPerson = (row) => person.team.size === 1 || row.texts.some((text) => text.split(/[,;] | with /).includes(person.id));
  const isChosen = (row) => choice.isEveryone || (owners[row.index].some((name) => names.has(name)) && (!person || namesPerson(row)));
  const remarks = [kind && `only "${kind}"`, !choice.isEveryone && `only ${choice.name}`];
  const changed = tableRows("changes", "Changes", (row) => (!kind || kinds[row.index] === kind) && isChosen(row), remarks);
  byId("later-table").replaceChildren();
  writeRows((function* () {
    yield* changed;
    yield* tableRows("later", "Jobs late or later", () => true, []);
  })());
}

function* tableRows(name, title, passes, remarks) {
  const [table, parent] = [tables[name], byId(`${name}-table`)];
  const rows = sorted(table, table.rows.filter((row) => isFound(table, row) && passes(row)));
  const cut = (rows.length > MOST_LISTED || table.count > table.rows.length) && `the first ${grouped(Math.min(rows.length, MOST_LISTED))} rows`;
  parent.replaceChildren();
  if (cut) addHtml(parent, "p", { class: "explanation" }, `These are ${cut}. Filter them, or see the workbook.`);
  else if (rows.length < table.count) addHtml(parent, "p", { class: "count" }, `${grouped(rows.length)} of ${grouped(table.count)}`);
  if (!table.count) addHtml(parent, "p", {}, "None.");
  if (!rows.length) return;
  const element = addHtml(parent, "table", { class: "listing cards sortable" });
  const [head, labels] = [addHtml(element, "thead"), table.header.map(capitalised)];
  addSheetHead(head, labels.length, title, [...remarks, cut && `only ${cut}`]);
  addHeadings(addHtml(head, "tr"), table, labels);
  const body = addHtml(element, "tbody");
  for (const { texts, job } of rows.slice(0, MOST_LISTED)) {
    const cell = addCells(addHtml(body, "tr"), labels, texts)[table.jobColumn];
    if (job) {
      cell.replaceChildren();
      addHtml(cell, "button", { class: "link" }, job.id).onclick = () => showInChart(job);
    }
    yield;
  }
}

function addHeadings(row, table, labels) {
  labels.forEach((label, column) => {
    const order = table.sort?.column === column ? { "aria-sort": table.sort.way > 0 ? "ascending" : "descending" } : {};
    addHtml(addHtml(row, "th", order), "button", { class: "link" }, label).onclick = () => {
      table.sort = { column, way: table.sort?.column === column ? -table.sort.way : 1 };
      refresh();
    };
  });
}

function sorted({ sort, keys }, rows) {
  if (!sort) return rows;
  const { column, way } = sort;
  const byNumber = (one, other) => (keys[column][one.index] ?? -1e300) - (keys[column][other.index] ?? -1e300);
  const byText = (one, other) => inReadingOrder(one.texts[column], other.texts[column]);
  return rows.sort((one, other) => way * (keys[column] ? byNumber : byText)(one, other));
}
