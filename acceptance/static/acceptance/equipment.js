// The equipment picker: typing searches the register, and a tick takes the typed words' place.
"use strict";

for (const picker of document.querySelectorAll("[data-equipment]")) {
  const box = picker.querySelector("textarea");
  const name = `${picker.dataset.equipment}_picked`;
  box.required = false;

  box.addEventListener("input", () => htmx.trigger(picker, "search"));
  picker.addEventListener("change", ({ target }) => {
    if (target.checked) box.value = box.value.replace(/[^,\t\n]*[,\s]*$/, "");
  });

  // A form that comes back filled in needs the boxes that were ticked.
  box.form.addEventListener("draft", ({ detail: sent }) => {
    const boxes = sent.getAll(name).map((value) => Object.assign(document.createElement("input"), { type: "checkbox", name, value }));
    picker.querySelector("[data-choices]").replaceChildren(...boxes);
    setTimeout(() => htmx.trigger(picker, "search"));
  });
}
