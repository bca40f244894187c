// Keeps the comparison honest about the form above it, and in view when it arrives.
"use strict";

(() => {
  const form = document.getElementById("planner");
  const bearsOnNoFigure = ["instrument_type", "code", "name", "grounds", "place", "failure_definition", "check_schedule"];

  form.addEventListener("input", ({ target }) => {
    const notice = document.getElementById("outdated");
    if (notice && !bearsOnNoFigure.includes(target.name)) notice.hidden = false;
  });

  form.addEventListener("htmx:afterSettle", ({ target }) => {
    if (target === form) form.querySelector(".is-invalid, #comparison")?.focus();
    if (target === form && !form.querySelector(".is-invalid")) {
      form.querySelector(".alert-danger, #comparison")?.scrollIntoView({ block: "nearest" });
    }
  });
})();
