// Edits a system's parts and blocks. The JSON box is what the form sends: the editor reads it on
// arrival and rewrites it after each change. The server does all the checking.
"use strict";

(() => {
  const form = document.getElementById("system-editor");
  const json = form.elements.structure;
  const partList = form.querySelector("[data-list=parts]");

  // The elements of this item, or of the form, but not those of items inside it.
  const own = (item, selector) =>
    [...item.querySelectorAll(selector)].filter(
      (element) => element.parentElement.closest("[data-item], form") === item,
    );
  const asText = (value) => (Array.isArray(value) ? value.join("; ") : (value ?? ""));
  // What is not a number is sent as typed, so that the server can say what is wrong with it.
  const asNumber = (text) => {
    const typed = text.trim();
    return typed === "" ? null : Number.isFinite(Number(typed)) ? Number(typed) : typed;
  };

  // A rate may be given as a mean time instead, which has a key of its own.
  const keyOf = (span) => span.querySelector("[data-given-as]")?.value ?? span.dataset.span;

  function addItem(list, values) {
    const item = document.getElementById(list.dataset.list).content.firstElementChild.cloneNode(true);
    list.append(item);
    for (const box of own(item, "[data-text], [data-number], [data-numbers]")) {
      box.value = asText(values[box.dataset.text ?? box.dataset.number ?? box.dataset.numbers]);
    }
    for (const span of own(item, "[data-span]")) {
      const givenAs = span.querySelector("[data-given-as]");
      if (givenAs && values[span.dataset.span] != null) givenAs.value = span.dataset.span;
      const value = values[keyOf(span)] ?? null;
      const [known, least, most] = span.querySelectorAll("input");
      span.querySelector("select").value = value === null ? "none" : Array.isArray(value) ? "range" : "known";
      if (Array.isArray(value)) [least.value, most.value] = [asText(value[0]), asText(value[1])];
      else known.value = asText(value);
    }
    for (const member of own(item, "[data-member]")) {
      // A block holds on to its part's row, so renaming the part carries over.
      const named = [...partList.children].find((part) => nameOf(part) === values.part);
      member.chosen = values.blocks ? null : (named ?? values.part ?? partList.lastElementChild);
    }
    fillLists(item, values);
    return item;
  }

  function fillLists(item, values) {
    for (const list of own(item, "[data-list]")) {
      const items = values[list.dataset.list];
      list.replaceChildren();
      for (const one of Array.isArray(items) ? items : []) addItem(list, one ?? {});
    }
  }

  const nameOf = (part) => (typeof part === "string" ? part : part.querySelector("input").value.trim());

  function read(item) {
    const values = {};
    const shown = (selector) => own(item, selector).filter((element) => !element.closest("[hidden]"));
    for (const member of own(item, "[data-member]")) if (member.chosen !== null) values.part = nameOf(member.chosen);
    for (const box of shown("[data-text]")) values[box.dataset.text] = box.value.trim() || null;
    for (const box of shown("[data-number]")) values[box.dataset.number] = asNumber(box.value);
    for (const box of shown("[data-numbers]")) {
      const numbers = box.value.split(/,?\s+|;/).filter(Boolean).map(asNumber);
      values[box.dataset.numbers] = numbers.length ? numbers : null;
    }
    for (const span of shown("[data-span]")) {
      const [known, ...range] = [...span.querySelectorAll("input")].map((box) => asNumber(box.value));
      values[keyOf(span)] = { none: null, known: known ?? "", range }[span.querySelector("select").value];
    }
    for (const list of shown("[data-list]")) values[list.dataset.list] = [...list.children].map(read);
    return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
  }

  function showChoices(member) {
    const parts = [...partList.children];
    if (member.chosen !== null && !parts.includes(member.chosen)) parts.push(member.chosen);
    member.choices = [...parts, null];
    const options = parts.map((part) => new Option(nameOf(part) || "…"));
    member.replaceChildren(...options, member.lastElementChild);
    member.selectedIndex = member.choices.indexOf(member.chosen);
  }

  function refresh() {
    for (const label of form.querySelectorAll("[data-for]")) {
      label.hidden = !label.dataset.for.split(" ").includes(label.parentElement.querySelector("select").value);
    }
    for (const member of form.querySelectorAll("[data-member]")) {
      const item = member.closest("[data-item]");
      if (member !== document.activeElement) showChoices(member);
      own(item, "[data-inner]")[0].hidden = member.chosen !== null;
      own(item, "[data-standby]")[0].hidden = !asNumber(own(item, "[data-number=standby]")[0].value);
    }
  }

  function load() {
    try {
      fillLists(form, JSON.parse(json.value) ?? {});
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    refresh();
  }

  function store() {
    refresh();
    json.value = JSON.stringify(read(form), null, 1);
  }

  form.addEventListener("input", ({ target }) => {
    if (target.matches("[data-member]")) {
      target.chosen = target.choices[target.selectedIndex];
      const [inner] = own(target.closest("[data-item]"), "[data-list]");
      if (target.chosen === null && !inner.children.length) addItem(inner, {});
    }
    if (target === json) load();
    else if (!target.name) store();
    form.dispatchEvent(new Event("edited"));
  });

  form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-add], [data-remove]")) return;
    const added = target.matches("[data-add]") && addItem(target.previousElementSibling, {});
    const next = added ? added.querySelector("input, select") : target.closest("[data-list]").nextElementSibling;
    if (!added) target.closest("[data-item]").remove();
    store();
    next.focus();
    form.dispatchEvent(new Event("edited"));
  });

  load();
})();
