// The grid of readings. It shows at once what the site will conclude, in the same exact arithmetic.
"use strict";

const PLACES = 60;
const ORDER = ["pass", "conditional_pass", "incomplete", "conditional_fail", "fail"];
const TONES = { pass: "good", conditional_pass: "warn", incomplete: "plain" };

// A decimal as a whole number of 10^-PLACES, with the places that it was written to.
function parseDecimal(typed) {
  const plain = typed.trim().replace("−", "-").replace(",", ".");
  const [, sign, whole, fraction = "", power = 0] =
    plain.match(/^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,2}))?$/i) ?? [];
  const places = fraction.length - power;
  if (sign === undefined || places > PLACES) return null;
  return { units: BigInt(sign + whole + fraction) * 10n ** BigInt(PLACES - places), places };
}

function decimalText(units, places) {
  const digits = (units < 0n ? -units : units).toString().padStart(PLACES + 1, "0");
  const fraction = places > 0 ? `.${digits.slice(-PLACES).slice(0, places)}` : "";
  return (units < 0n ? "-" : "") + digits.slice(0, -PLACES) + fraction;
}

function judge(point, reading) {
  if (!reading) return { verdict: "incomplete" };
  const error = reading.units - point.nominal.units;
  const size = error < 0n ? -error : error;
  return {
    error: decimalText(error, Math.max(reading.places, point.nominal.places)),
    share: `${((100n * size + point.limit - 1n) / point.limit).toLocaleString("en")}%`,
    verdict: point.zones.find(([, end]) => size <= end)?.[0] ?? "fail",
  };
}

function watchReadings(form) {
  const labels = JSON.parse(form.dataset.labels);
  const points = [...form.querySelectorAll("tr[data-nominal]")].map((row) => ({
    nominal: parseDecimal(row.dataset.nominal),
    limit: parseDecimal(row.dataset.limit).units,
    zones: JSON.parse(row.dataset.zones).map(([name, end]) => [name, parseDecimal(end).units]),
    boxes: [...row.querySelectorAll("input")],
  }));
  const boxes = points.flatMap((point) => point.boxes);

  const badge = (verdict, text = labels[verdict]) => Object.assign(document.createElement("span"), {
    className: `state state-${TONES[verdict] ?? "bad"}`, textContent: text,
  });

  const show = (box, point) => {
    const reading = parseDecimal(box.value);
    const judged = judge(point, reading);
    if (box.shown !== box.value) {
      const error = box.parentElement.nextElementSibling;
      const share = error.nextElementSibling;
      error.textContent = judged.error ?? "";
      share.textContent = judged.share ?? "";
      const mark = reading ? badge(judged.verdict) : badge("fail", form.dataset.unreadable);
      share.nextElementSibling.replaceChildren(box.value.trim() ? mark : "");
      box.shown = box.value;
    }
    return { units: reading?.units, verdict: judged.verdict };
  };

  const summarise = (stage, results) => {
    const worst = ORDER.findLast((verdict) => results.some((each) => each.verdict === verdict));
    const read = results.filter((each) => each.verdict !== "incomplete").length;
    const progress = form.dataset.progress.replace("#", read);
    form.querySelector(`[data-summary="${stage}"]`).replaceChildren(badge(worst), ` ${progress}`);
  };

  const review = () => {
    const [found, left] = [0, 1].map((stage) => points.map((point) => show(point.boxes[stage], point)));
    const isAdjusted = left.some((each, row) => each.units !== undefined && each.units !== found[row].units);
    summarise("as_found", found);
    summarise("as_left", isAdjusted ? left : found);
    form.querySelector("[data-adjusted]").hidden = !isAdjusted;
  };

  // What is typed outlives a closed tab or an expired login, until the site has said that it is saved.
  const key = `grid:${document.body.dataset.user}:${form.dataset.draft}`;
  const kept = JSON.parse(localStorage.getItem(key));
  if (kept?.some(Boolean) && !("sent" in form.dataset)) {
    boxes.forEach((box, place) => { box.value = kept[place] ?? ""; });
    form.querySelector("[data-restored]").hidden = false;
  }
  form.querySelector("[data-discard]").addEventListener("click", () => {
    localStorage.removeItem(key);
    location.replace(location.href);
  });
  form.querySelector("[data-cells]").addEventListener("input", (event) => {
    event.target.classList.remove("is-invalid");
    localStorage.setItem(key, JSON.stringify(boxes.map((box) => box.value)));
    review();
  });
  form.addEventListener("change", review);
  review();
}

watchReadings(document.getElementById("readings"));
