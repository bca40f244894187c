// The form of an analysis: tables that grow and shrink, and inputs that only some choices need.
"use strict";

(() => {
  const form = document.querySelector("#analysis, #import");

  function renumber(editor) {
    editor.querySelectorAll("tbody th").forEach((cell, index) => (cell.textContent = index + 1));
  }

  function addRow(editor) {
    const row = editor.querySelector("template").content.firstElementChild.cloneNode(true);
    editor.querySelector("tbody").append(row);
    renumber(editor);
    showWhatApplies();
    return row;
  }

  // A condition reads "choice=a,b", or "number=+" for a number above zero.
  function holds(condition) {
    const [name, wanted] = condition.split("=");
    const value = form.elements[name].value;
    return wanted === "+" ? Number(value) > 0 : wanted.split(",").includes(value);
  }

  function showWhatApplies() {
    for (const input of form.querySelectorAll("[data-shown-when]")) {
      input.closest(".field").hidden = !input.dataset.shownWhen.split(" ").every(holds);
    }
    for (const cell of form.querySelectorAll("[data-cell-when]")) {
      cell.hidden = !cell.dataset.cellWhen.split(" ").every(holds);
    }
  }

  form.addEventListener("click", ({ target }) => {
    const editor = target.closest("[data-rows]");
    if (target.matches("[data-add-row]")) {
      addRow(editor).querySelector("input, select").focus();
    } else if (target.matches("[data-remove-row]")) {
      target.closest("tr").remove();
      renumber(editor);
      editor.querySelector("[data-add-row]").focus();
    }
  });

  // Enter in a table moves down a row, as in a spreadsheet, and does not send the form.
  form.addEventListener("keydown", (event) => {
    const editor = event.target.closest("[data-rows]");
    if (event.key !== "Enter" || !editor || !event.target.matches("input")) return;
    event.preventDefault();
    const next = event.target.closest("tr").nextElementSibling ?? addRow(editor);
    next.querySelector("input, select").focus();
  });

  // Messages count the rows that were filled in, so the page must count the same ones.
  form.addEventListener("submit", () => {
    for (const row of form.querySelectorAll("[data-rows] tbody tr")) {
      if (![...row.querySelectorAll("input, select")].some((box) => box.value.trim())) row.remove();
    }
  });

  // A draft that is about to be put back may need more rows, or fewer, than the page has.
  form.addEventListener("draft", ({ detail: sent }) => {
    for (const editor of form.querySelectorAll("[data-rows]")) {
      const name = editor.querySelector("template").content.querySelector("input, select").name;
      editor.querySelector("tbody").replaceChildren();
      const rows = Math.max(sent.getAll(name).length, 1);
      for (let row = 0; row < rows; row++) addRow(editor);
    }
  });

  // A mean time and its rate say the same, so typing one empties the other.
  for (const mean of form.querySelectorAll("[data-mean]")) {
    const rate = form.elements[mean.dataset.mean];
    mean.addEventListener("input", () => (rate.value = ""));
    rate.addEventListener("input", () => (mean.value = ""));
  }

  form.addEventListener("input", showWhatApplies);
  form.addEventListener("change", showWhatApplies);
  showWhatApplies();
})();
