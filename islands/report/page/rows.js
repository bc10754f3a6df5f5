// Long lists are written a part at a time, so that a key press never waits for thousands of rows.

const ROWS_AT_FIRST = 150, ROWS_A_TURN = 250, TYPING_PAUSE = 150;
let unwritten = [].values(), nextTurn;

// `rows` is a generator that writes one row for each yield. It takes the place of any that is under way.
function writeRows(rows) {
  clearTimeout(nextTurn);
  unwritten = rows;
  writeSome(ROWS_AT_FIRST, TYPING_PAUSE);
}

function writeSome(count, pause = 10) {
  let done = false;
  for (let written = 0; written < count && !done; written++) done = unwritten.next().done;
  document.body.toggleAttribute("aria-busy", !done);
  if (!done) nextTurn = setTimeout(writeSome, pause, ROWS_A_TURN);
}

const writeTheRest = () => writeSome(Infinity);

// On a phone a row is a card, and each cell says what it is.
function addCells(row, labels, texts) {
  return texts.map((text, at) => addHtml(row, "td", { "data-label": labels[at] }, text));
}

// A table's head is repeated on each printed page, so it says what the sheet is and what it leaves out.
function addSheetHead(head, columns, title, remarks) {
  const query = byId("search").value.trim();
  const lines = [data.name, ...remarks, query && `only jobs that match "${query}"`, data.now !== null && `holds from ${dated(data.now)}`];
  const cell = addHtml(addHtml(head, "tr", { class: "sheet-head" }), "td", { colspan: columns });
  addHtml(cell, "b", {}, title);
  addHtml(cell, "span", {}, lines.filter(Boolean).join("; "));
}
