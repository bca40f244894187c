// Hides the fields that do not apply. They are disabled too, so what they hold is not sent.
"use strict";

for (const form of document.querySelectorAll("form:has([data-show-when])")) {
  const valueOf = (name) => form.elements[name]?.value;
  const update = () => {
    for (const box of form.querySelectorAll("[data-show-when]")) {
      const conditions = Object.entries(JSON.parse(box.dataset.showWhen));
      const applies = conditions.some(([name, values]) => values.includes(valueOf(name)));
      box.disabled = !applies;
      box.closest(".field").hidden = !applies;
    }
    for (const box of form.querySelectorAll("[data-units]")) {
      box.nextElementSibling.textContent = JSON.parse(box.dataset.units)[valueOf("indicator")];
    }
  };
  form.addEventListener("change", update);
  form.addEventListener("htmx:afterSettle", update);
  update();
}
