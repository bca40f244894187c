// What every page shares.
"use strict";

// A form marked data-keep-draft keeps what was sent until a page has answered it. If the login
// had expired or the connection dropped, the form comes back filled in. Before that it gets a
// "draft" event with the values, so that an editor of rows can add the rows that they need.
function keepDraft(user) {
  const key = `draft:${user}`;
  const draft = JSON.parse(sessionStorage.getItem(key));
  sessionStorage.removeItem(key);

  const form = document.querySelector("form[data-keep-draft]");
  if (!form) return;
  const page = location.pathname + location.search;
  const skipped = ["password", "file", "hidden", "submit", "button"];
  const boxes = () => [...form.elements].filter((box) => box.name && !skipped.includes(box.type));

  if (draft?.page === page && !document.querySelector(".alert-success")) {
    const sent = new URLSearchParams(draft.values);
    form.dispatchEvent(new CustomEvent("draft", { detail: sent }));
    fillIn(boxes(), sent);
    form.dispatchEvent(new Event("change"));
  }
  form.addEventListener("submit", () => {
    const names = new Set(boxes().map((box) => box.name));
    const values = [...new FormData(form)].filter(([name]) => names.has(name));
    sessionStorage.setItem(key, JSON.stringify({ page, values }));
  });
}

function fillIn(boxes, sent) {
  const unused = new Map(boxes.map((box) => [box.name, sent.getAll(box.name)]));
  for (const box of boxes) {
    const values = unused.get(box.name);
    if (box.type === "checkbox" || box.type === "radio") box.checked = values.includes(box.value);
    else if (box.multiple) for (const one of box.options) one.selected = values.includes(one.value);
    else if (values.length) box.value = values.shift();
  }
}

// A double click sends a form once. Otherwise it would start two campaigns or issue two revisions.
// After a while the same may be sent again, since a download or a lost request leaves the page.
const SENT_ONCE_MS = 10000;
let lastSent = null;
addEventListener("pageshow", () => { lastSent = null; });
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  const values = String(new URLSearchParams(new FormData(form)));
  const isSame = lastSent?.form === form && lastSent.button === event.submitter && lastSent.values === values;
  if (isSame && event.timeStamp - lastSent.at < SENT_ONCE_MS) event.preventDefault();
  else lastSent = { form, button: event.submitter, values, at: event.timeStamp };
});

// The server draws its charts narrower for a phone.
const phone = matchMedia("(max-width: 575px)");
function tellScreen() {
  document.cookie = `screen=${phone.matches ? "phone" : "wide"}; path=/; max-age=31536000; samesite=lax`;
}
phone.addEventListener("change", tellScreen);
tellScreen();

// "/" goes to the search box, unless it is being typed into something.
document.addEventListener("keydown", (event) => {
  const box = document.querySelector(".site-search input");
  if (!box || event.key !== "/" || event.ctrlKey || event.metaKey) return;
  if (event.target.closest("input, textarea, select")) return;
  event.preventDefault();
  box.focus();
});

// On a phone a list's rows are cards, in which each value needs its heading beside it.
function labelCells(table) {
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent.trim());
  for (const row of table.tBodies[0].rows) {
    const [title, ...others] = [...row.cells].filter((cell) => !cell.matches(".tick"));
    title.classList.add("is-title");
    for (const cell of others) {
      const words = cell.textContent.trim();
      const speaksForItself = cell.querySelector(".state, .btn") || !headings[cell.cellIndex];
      if (words === "" || words === "—") cell.classList.add("is-blank");
      else if (!speaksForItself) cell.dataset.label = headings[cell.cellIndex];
    }
  }
  table.classList.add("cards");
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".panel:has(> .table-foot) table").forEach(labelCells);
  if (document.body.dataset.user) keepDraft(document.body.dataset.user);
  document.querySelector("form[method=post] .is-invalid")?.focus();
});
