// The shift grid behaves like a spreadsheet.
"use strict";

(() => {
  const HOUR_MS = 3600 * 1000;

  function locate(cell) {
    const rows = [...cell.closest("tbody").rows]
      .map((row) => [...row.querySelectorAll("input")])
      .filter((cells) => cells.length);
    const row = rows.findIndex((cells) => cells.includes(cell));
    return { rows, row, column: rows[row].indexOf(cell) };
  }

  function fill(cell, text) {
    if (cell.readOnly) return;
    cell.value = text;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function goTo(cell) {
    cell?.focus();
    cell?.select?.();
  }

  document.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (!cell.matches(".grid input") || event.altKey) return;
    const { rows, row, column } = locate(cell);
    const [above, below] = [rows[row - 1]?.[column], rows[row + 1]?.[column]];
    if (event.ctrlKey || event.metaKey) {
      if (event.code !== "KeyD") return;
      if (above) fill(cell, above.value);
      goTo(below);
    } else if (event.key === "Enter") {
      goTo(event.shiftKey ? above : (below ?? cell.form.querySelector(".btn-primary")));
    } else if (event.key === "ArrowDown" && !cell.list) {
      goTo(below);
    } else if (event.key === "ArrowUp" && !cell.list) {
      goTo(above);
    } else if (event.key === "ArrowLeft" && cell.selectionEnd === 0) {
      goTo(rows[row][column - 1]);
    } else if (event.key === "ArrowRight" && cell.selectionStart === cell.value.length) {
      goTo(rows[row][column + 1]);
    } else {
      return;
    }
    event.preventDefault();
  });

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!event.target.matches(".grid input") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const { rows, row, column } = locate(event.target);
    const block = text.split(/\r?\n/).map((line) => line.split("\t"));
    if (block.some((cells, down) => !rows[row + down]?.[column + cells.length - 1])) {
      alert(event.target.form.dataset.tooLarge);
      return;
    }
    block.forEach((cells, down) => cells.forEach((value, across) => fill(rows[row + down][column + across], value.trim())));
  });

  document.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-whole-shift]")) return;
    const { started_at: start, at: end } = target.form.elements;
    const hours = (end.valueAsNumber - start.valueAsNumber) / HOUR_MS;
    if (!(hours > 0)) return goTo(start);
    const cells = [...target.form.querySelectorAll(".grid [name^=hours-]")];
    const followsFromMeter = (cell) => cell.closest("[data-metered]")?.querySelector("[name^=meter-]")?.value;
    for (const cell of cells) if (!cell.value && !followsFromMeter(cell)) fill(cell, Math.floor(hours * 100) / 100);
    goTo(cells[0]);
  });
})();
