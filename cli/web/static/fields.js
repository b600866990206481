// A table of fields under their bits. A field lights up its bits, and a bit its field.
import { element, reveal } from "./page.js";

/** One text of 0 and 1, with x for a withheld bit. */
function bitsOf(hex, count, parts) {
  const binary = (code, width) => code.toString(2).padStart(width, "0");
  let bits = [...hex].map((digit) => (digit === "x" ? "xxxx" : binary(parseInt(digit, 16), 4))).join("");
  // A withheld hex digit may also hold the last or first bits of a field that is shown.
  for (const { raw, bit_offset: first, bits: width } of parts.flatMap((part) => part.values)) {
    if (Number.isSafeInteger(raw)) bits = bits.slice(0, first) + binary(raw, width) + bits.slice(first + width);
  }
  return bits.slice(0, count);
}

function drawBits(box, bits, first, end) {
  const bytes = [];
  for (let at = 0; at < bits.length; at += 8) {
    const cut = (bit) => Math.min(Math.max(bit, at), at + 8);
    const lit = bits.slice(cut(first), cut(end));
    bytes.push(element("span", { "data-bit": at, title: `byte ${at / 8}, bit ${at}` },
      bits.slice(at, cut(first)), lit && element("mark", {}, lit), bits.slice(cut(end), at + 8)));
  }
  box.replaceChildren(...bytes);
  const mark = box.querySelector("mark");
  if (mark) for (const each of [[...box.querySelectorAll("mark")].at(-1), mark]) reveal(box, each);
}

/**
 * The bits (null without `hex`) and the table. `meaningCell` may put an input in a value's place.
 * Up and down arrows go from field to field, so the table is one stop for the Tab key.
 */
export function fieldView({ parts, hex, bits: count }, meaningCell = (value) => value.meaning) {
  const bits = hex ? bitsOf(hex, count, parts) : "";
  const box = hex ? element("div", { class: "bits", "aria-hidden": "true" }) : null;
  const rows = new Map();

  function light(row) {
    for (const each of rows.keys()) each.classList.toggle("lit", each === row);
    const { bit_offset: first, bits: width } = rows.get(row);
    if (box && first !== null) drawBits(box, bits, first, first + width);
  }

  function tableRow(value) {
    const lit = () => light(row);
    const row = element("tr", { tabindex: rows.size ? -1 : 0, "data-field": value.name, onfocusin: lit, onpointermove: () => row.classList.contains("lit") || lit() },
      element("td", { class: "number muted" }, value.bit_offset),
      element("td", {}, value.name, value.iteration.length > 0 && ` (${value.iteration.join(", ")})`),
      element("td", {}, meaningCell(value)),
      element("td", { class: "number muted", title: `raw code ${value.raw ?? "not shown"}` }, value.raw));
    rows.set(row, value);
    return row;
  }

  function step(event) {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key], all = [...rows.keys()];
    const next = by && all[all.indexOf(event.target.closest("tr")) + by];
    if (!next) return;
    event.preventDefault();
    (next.querySelector("input") ?? next).focus();
  }

  const table = element("div", { class: "scroll", onkeydown: step }, element("table", { class: "fields" },
    element("colgroup", {}, ["offset", "name", "meaning", "code"].map((name) => element("col", { class: name }))),
    parts.map((part) => element("tbody", {},
      element("tr", {}, element("th", { colspan: 4 }, part.title)), part.values.map(tableRow)))));
  if (box) drawBits(box, bits, 0, 0);
  box?.addEventListener("click", (event) => {
    const byte = event.target.closest("[data-bit]");
    if (!byte) return;
    const { left, width } = byte.getBoundingClientRect();
    const bit = Number(byte.dataset.bit) + Math.floor((byte.textContent.length * (event.clientX - left)) / width);
    [...rows].find(([, each]) => each.bit_offset <= bit && bit < each.bit_offset + each.bits)?.[0].focus();
  });
  return [box, table].filter(Boolean);
}
