// Ticking a list's rows for its bulk actions. Without this script the boxes and buttons still work.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const bar = document.getElementById("selection");
  if (!bar) return;
  const boxes = [...document.querySelectorAll("input[form=selection][name=id]")];
  const wholePage = document.getElementById("select-page");
  const everyPage = bar.elements.matching;
  const count = bar.querySelector("output");
  let last = null;

  const tick = (some, checked) => some.forEach((box) => (box.checked = checked));

  function show() {
    const ticked = boxes.filter((box) => box.checked).length;
    wholePage.checked = ticked === boxes.length;
    wholePage.indeterminate = ticked > 0 && !wholePage.checked;
    if (everyPage && !wholePage.checked) everyPage.checked = false;
    count.value = everyPage?.checked ? count.dataset.all : count.dataset.some.replace("#", ticked);
    bar.classList.toggle("is-active", ticked > 0);
  }

  for (const [place, box] of boxes.entries()) {
    box.addEventListener("click", (event) => {
      if (event.shiftKey && last !== null) {
        tick(boxes.slice(Math.min(last, place), Math.max(last, place)), box.checked);
        boxes[last].checked = box.checked;
      }
      last = place;
      show();
    });
  }
  for (const all of [wholePage, everyPage]) {
    all?.addEventListener("change", () => {
      tick(boxes, all.checked);
      show();
    });
  }
  // The browser ticks the boxes again after "Back".
  window.addEventListener("pageshow", show);
});
