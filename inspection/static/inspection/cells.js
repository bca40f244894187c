// Forms that a barcode scanner can fill. It needs core/cells.js.
"use strict";

for (const form of document.querySelectorAll("form[data-result]")) {
  const needed = '[name="unit"], [name^="reading_"], [name="count"]';
  const boxes = [...form.querySelectorAll(form.dataset.result === "count" ? `${needed}, [name^="class_"]` : needed)];
  const choices = form.querySelector('[name="conforming"][value="ok"]');
  if (choices) boxes.push(choices);
  form.addEventListener("keydown", (event) => {
    const next = boxes.includes(event.target) && boxes[boxes.indexOf(event.target) + 1];
    if (event.key !== "Enter" || !next) return;
    event.preventDefault();
    moveTo(next);
  });
  if (form.offsetParent && !form.querySelector(".is-invalid")) {
    boxes.find((box) => !box.value)?.focus({ preventScroll: true });
  }
}
