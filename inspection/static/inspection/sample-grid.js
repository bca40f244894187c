// The grid of a sample. Its marks are only hints: the site judges what is saved.
"use strict";

const grid = document.getElementById("sample-grid");
if (grid) {
  const key = `grid:${document.body.dataset.user}:${grid.dataset.draft}`;
  const rows = [...grid.querySelectorAll("tr[data-place]")];
  const openBoxes = (row) => [...row.querySelectorAll("input:not([readonly])")];

  const typed = () => Object.fromEntries(rows.flatMap((row) => {
    const filled = openBoxes(row).filter((box) => box.value.trim());
    const cells = Object.fromEntries(filled.map((box) => [box.dataset.name, box.value]));
    return filled.length ? [[row.dataset.place, cells]] : [];
  }));

  const mark = (box, isMarked, why) => {
    box.classList.toggle("is-outside", isMarked);
    box.title = isMarked ? why : "";
  };

  const review = () => {
    let outside = 0;
    for (const box of grid.querySelectorAll("[data-lower], [data-upper]")) {
      const value = parseFloat(box.value.replace(",", ".").replace("−", "-"));
      const isOutside = value < Number(box.dataset.lower) || value > Number(box.dataset.upper);
      mark(box, isOutside, grid.dataset.outside);
      outside += isOutside;
    }
    const seen = new Set();
    for (const box of grid.querySelectorAll('[data-name="unit"]')) {
      const serial = box.value.trim().toLowerCase();
      mark(box, seen.has(serial), grid.dataset.repeated);
      if (serial) seen.add(serial);
    }
    const cells = typed();
    grid.querySelector("[data-filled]").textContent = Object.keys(cells).length;
    const count = grid.querySelector("[data-outside-count]");
    if (count) count.textContent = outside;
    return cells;
  };

  // What is typed outlives a closed tab or an expired login, until the site has said that it is saved.
  const keep = (cells) => {
    if (Object.keys(cells).length) localStorage.setItem(key, JSON.stringify(cells));
    else localStorage.removeItem(key);
  };
  const kept = JSON.parse(localStorage.getItem(key)) ?? {};
  for (const row of rows) {
    for (const box of openBoxes(row)) box.value ||= kept[row.dataset.place]?.[box.dataset.name] ?? "";
  }
  keep(review());

  grid.addEventListener("input", (event) => {
    event.target.classList.remove("is-invalid");
    keep(review());
  });

  // A range of serials fills the column from its cell down, and overwrites nothing.
  grid.addEventListener("change", async ({ target: box }) => {
    const text = box.value;
    if (box.dataset.name !== "unit" || !/\d.*(\.\.|…| to |[-‐‑–—−]).*\d/.test(text)) return;
    const answer = await fetch(`${grid.dataset.serials}?${new URLSearchParams({ text })}`);
    const { serials = [], error } = await answer.json();
    if (box.value !== text || (!error && serials.length < 2)) return;
    const column = [...grid.querySelectorAll('[data-name="unit"]')];
    const below = column.slice(column.indexOf(box)).slice(0, serials.length);
    const fits = below.length === serials.length && below.slice(1).every((each) => !each.value && !each.readOnly);
    const fault = error ?? (fits ? "" : grid.dataset.noRoom);
    Object.assign(grid.querySelector("[data-notice]"), { hidden: !fault, textContent: fault });
    if (fault) return;
    below.forEach((each, row) => (each.value = serials[row]));
    keep(review());
  });
  grid.addEventListener("submit", () => { grid.elements.cells.value = JSON.stringify(typed()); });
  const empty = [...grid.querySelectorAll("[data-usual]:not([readonly])")].find((box) => !box.value);
  (grid.querySelector(".is-invalid") ?? empty)?.focus();
}
