// Forms marked data-entry-form keep what is typed until the site has confirmed it.
//
// The typing is stored in the browser together with the form's idempotency key. So it can be sent
// again after a dropped connection, a new login or a reload, and is still logged only once.
"use strict";

(() => {
  const RETRY_MS = 4000;
  const FORMS = "form[data-entry-form]";
  const retries = new Map();

  const storeName = (form) => `entry:${document.body.dataset.user}:${form.dataset.entryForm}:${form.id}`;
  const boxes = (form) => [...form.elements].filter((box) => box.name && box.name !== "csrfmiddlewaretoken" && box.type !== "file");
  const forget = (form) => localStorage.removeItem(storeName(form));

  function keep(form) {
    const values = Object.fromEntries([...new FormData(form)].filter(([, value]) => !(value instanceof File)));
    delete values.csrfmiddlewaretoken;
    localStorage.setItem(storeName(form), JSON.stringify(values));
  }

  function restore(form) {
    const values = JSON.parse(localStorage.getItem(storeName(form)));
    if (!values) return false;
    for (const box of boxes(form)) {
      if (box.type === "radio") box.checked = box.value === values[box.name];
      else if (box.name in values) box.value = values[box.name];
    }
    return true;
  }

  // A page from the browser's cache holds a key that may have been used.
  function renewKey(form) {
    form.elements.key.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
  }

  function tell(form, name) {
    for (const notice of form.querySelectorAll("[data-notice]")) notice.hidden = notice.dataset.notice !== name;
    form.querySelector(".saved")?.remove();
    form.querySelector("[data-login]").search = new URLSearchParams({ next: location.pathname + location.search });
  }

  function stopRetrying(form) {
    clearTimeout(retries.get(form));
    retries.delete(form);
  }

  function reveal(form) {
    const tab = document.getElementById(form.closest("[role=tabpanel]")?.getAttribute("aria-labelledby"));
    if (tab) bootstrap.Tab.getOrCreateInstance(tab).show();
  }

  function focusFirst(form) {
    const candidates = [".is-invalid", ".grid input", "select, input:not([type=hidden])"];
    const box = candidates.map((selector) => form.querySelector(selector)).find(Boolean);
    box?.focus();
    box?.select?.();
  }

  function on(name, handle) {
    document.addEventListener(name, (event) => {
      const form = event.target.closest?.(FORMS);
      const isOfAPart = name.startsWith("htmx:") && event.target !== form; // such as a list of suggestions
      if (form && !isOfAPart) handle(form, event);
    });
  }

  on("input", (form) => {
    stopRetrying(form);
    keep(form);
  });

  on("click", (form, event) => {
    if (!event.target.matches("[data-discard]")) return;
    forget(form);
    form.reset();
    renewKey(form);
    tell(form, null);
  });

  on("keydown", (form, event) => {
    const inNote = event.target.matches("textarea");
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey || (inNote && !event.shiftKey))) {
      event.preventDefault();
      form.requestSubmit();
    }
  });

  on("htmx:beforeRequest", (form) => {
    stopRetrying(form);
    keep(form);
    for (const box of boxes(form)) box.readOnly = true; // the answer replaces the form
  });

  on("htmx:afterRequest", (form, { detail: { xhr } }) => {
    if (xhr.status === 200) return;
    for (const box of boxes(form)) box.readOnly = false;
    if (xhr.status === 0 || xhr.status > 500) {
      tell(form, "offline");
      retries.set(form, setTimeout(() => form.requestSubmit(), RETRY_MS));
    } else {
      tell(form, xhr.status === 401 ? "login" : "refused");
    }
  });

  on("htmx:afterSwap", (form) => {
    if ("saved" in form.dataset) forget(form);
    else keep(form);
    focusFirst(form);
  });

  document.addEventListener("shown.bs.tab", ({ target }) => {
    // Arrow keys move along the tabs; a click or an access key goes on into the form.
    if (!target.matches(":focus-visible")) focusFirst(document.querySelector(`${target.dataset.bsTarget} form`));
  });

  function followLink() {
    const form = document.getElementById(location.hash.slice(1));
    if (!form?.matches(FORMS)) return;
    reveal(form);
    focusFirst(form);
    history.replaceState(null, "", location.pathname + location.search);
  }

  for (const form of document.querySelectorAll(FORMS)) {
    renewKey(form);
    if (restore(form)) {
      tell(form, "restored");
      reveal(form);
    }
  }
  addEventListener("hashchange", followLink);
  followLink();
})();
