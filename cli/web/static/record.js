// The record at the cursor: its source, its bits or its source text, and its fields.
import { fieldView } from "./fields.js";
import { byId, clock, element } from "./page.js";

function source(record) {
  if (record.line === null) return `${record.file}, byte ${record.byte_offset}, edition ${record.edition}`;
  return `${record.file}, ${record.sheet ? `sheet ${record.sheet}, row` : "line"} ${record.line}`;
}

function doubts(record) {
  return [
    record.status !== "ok" && `Flagged: ${record.status.replaceAll("_", " ")}.`,
    !record.verified && "The layout of this record is not verified.",
    record.version_inferred && "The system version is inferred.",
    record.split && "A ring buffer wrote the end of this record at the start of the file.",
    record.note && `Not understood: ${record.note}.`,
    ...record.other_versions.map((other) => `${source(other.record)} disagrees: ${other.differences}.`),
  ].filter(Boolean);
}

export function showRecord(record) {
  const text = [record.headings, record.text].filter(Boolean).join("\n");
  byId("record").replaceChildren(
    element("h2", {}, `${clock(record.time)} ${record.name}`),
    element("div", { class: "top" },
      element("p", { class: "muted", title: `SHA-256 ${record.dump}` }, source(record)),
      record.hex === null && element("p", { class: "muted" }, "An export has no bytes. This is its text."),
      doubts(record).map((each) => element("p", { class: "warning" }, each))),
    ...(record.hex === null ? [element("pre", { class: "bits", tabindex: 0 }, text)] : []),
    ...fieldView(record));
}
