// Tables of boxes that behave as a spreadsheet does.
"use strict";

const boxesOf = (row) => [...row.querySelectorAll("input")].filter((box) => box.offsetParent);
const rowsOf = (table) => [...table.tBodies[0].rows].filter((row) => row.querySelector("input"));

function addRow(table) {
  const row = rowsOf(table).at(-1).cloneNode(true);
  for (const box of row.querySelectorAll("input")) box.value = "";
  table.tBodies[0].append(row);
}

function moveTo(box) {
  box?.focus();
  box?.select();
}

function navigate(table, event) {
  const box = event.target;
  const rows = rowsOf(table);
  const row = rows.indexOf(box.closest("tr"));
  const column = boxesOf(rows[row]).indexOf(box);
  const at = (down, right) => rows[row + down] && boxesOf(rows[row + down])[column + right];
  const isAtStart = box.selectionStart === 0;
  const isAtEnd = box.selectionEnd === box.value.length;

  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) box.form.requestSubmit();
  else if (event.key === "Enter" && box.form.querySelector("[data-downwards]:checked")) moveTo(at(1, 0));
  else if (event.key === "Enter") {
    // A scanner ends with Enter, which must go on to the next cell and never send the form.
    const boxes = [...table.querySelectorAll("input")];
    const later = boxes.slice(boxes.indexOf(box) + 1);
    moveTo(later.find((next) => "usual" in next.dataset && !next.readOnly && next.offsetParent));
  } else if (event.key === "ArrowDown") moveTo(at(1, 0));
  else if (event.key === "ArrowUp") moveTo(at(-1, 0));
  else if (event.key === "ArrowLeft" && isAtStart && !event.shiftKey) moveTo(at(0, -1));
  else if (event.key === "ArrowRight" && isAtEnd && !event.shiftKey) moveTo(at(0, 1));
  else return;
  event.preventDefault();
}

// A spreadsheet quotes a cell that holds a tab or a line break.
function splitCells(text) {
  const cells = /"((?:[^"]|"")*)"(\t|\n)|([^\t\n]*)(\t|\n)/g;
  const lines = [[]];
  for (const match of text.replace(/\r\n?/g, "\n").replace(/\n*$/, "\n").matchAll(cells)) {
    lines.at(-1).push((match[1]?.replaceAll('""', '"') ?? match[3]).replace(/\s+/g, " ").trim());
    if ((match[2] ?? match[4]) === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

function paste(table, event) {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  const lines = splitCells(text);
  const start = event.target.closest("tr");
  const row = rowsOf(table).indexOf(start);
  const column = boxesOf(start).indexOf(event.target);
  if ("grows" in table.dataset) while (rowsOf(table).length <= row + lines.length) addRow(table);

  const rows = rowsOf(table).slice(row, row + lines.length).map((each) => boxesOf(each).slice(column));
  const fits = lines.every((cells, line) => !cells.slice(rows[line]?.length ?? 0).some(Boolean));
  const notice = event.target.form.querySelector("[data-notice]");
  if (notice) Object.assign(notice, { hidden: fits, textContent: table.dataset.tooMany });
  if (!fits && notice) return;
  rows.forEach((boxes, line) => lines[line].slice(0, boxes.length).forEach((cell, place) => {
    // What differs from a saved cell is sent, for the site to refuse: it is never dropped unseen.
    if (boxes[place].readOnly && (!cell || cell === boxes[place].value)) return;
    Object.assign(boxes[place], { value: cell, readOnly: false });
  }));
  table.dispatchEvent(new Event("input", { bubbles: true }));
}

for (const table of document.querySelectorAll("[data-cells]")) {
  table.addEventListener("keydown", (event) => navigate(table, event));
  table.addEventListener("paste", (event) => paste(table, event));
  if (!("grows" in table.dataset)) continue;
  table.addEventListener("input", () => {
    if (boxesOf(rowsOf(table).at(-1)).some((box) => box.value)) addRow(table);
  });
  table.closest("form").addEventListener("draft", (event) => {
    const needed = event.detail.getAll(table.querySelector("input").name).length;
    while (rowsOf(table).length < needed) addRow(table);
  });
}

for (const saved of document.querySelectorAll("[data-saved-draft]")) {
  localStorage.removeItem(`grid:${document.body.dataset.user}:${saved.dataset.savedDraft}`);
}
