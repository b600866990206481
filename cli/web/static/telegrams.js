// Telegrams that are pasted or dropped: the tree, its problems, a changed value, the shaped bits.
import { fieldView } from "./fields.js";
import { addFiles, byId, element, fillSelect, markCurrent, post, showError } from "./page.js";

const form = byId("decode-form");
let files = [], settings, shown;

function encode(message, change = {}) {
  const { hex, bits, kind, version } = message;
  return post("encode", new URLSearchParams({ hex, bits, kind, version: version ?? "", ...change }));
}

function valueInput(message, value) {
  if (!("written" in value)) return value.meaning;
  const input = element("input", { value: value.written, "aria-label": value.name, title: `Allowed: ${value.allowed}`, spellcheck: "false" });
  const note = element("div", { class: "muted", role: "status" }, value.written !== value.meaning && value.meaning);
  input.addEventListener("change", async () => {
    try {
      const changed = await encode(message, { bit_offset: value.bit_offset, value: input.value });
      const focused = [...byId("message").querySelectorAll("input")].indexOf(document.activeElement);
      const top = byId("message").querySelector(".scroll").scrollTop;
      if (shown !== message) return;
      Object.assign(message, changed, { origin: message.origin, labels: message.labels, detected: ["changed here"] });
      message.button.replaceChildren(...listEntry(message));
      showMessage(message);
      byId("message").querySelector(".scroll").scrollTop = top;
      byId("message").querySelectorAll("input")[focused]?.focus();
    } catch (error) {
      input.setAttribute("aria-invalid", "true");
      note.className = "error";
      note.textContent = error.message;
    }
  });
  return [input, note];
}

function hexLine(title, id, hex) {
  const copy = element("button", { onclick: () => navigator.clipboard.writeText(hex), "aria-label": `Copy: ${title}` }, "Copy");
  return element("p", {}, element("strong", {}, `${title} `), copy, element("br"), element("span", { class: "mono", id }, hex));
}

function showMessage(message) {
  shown = message;
  markCurrent(byId("messages"), message.button);
  const about = [message.origin, ...Object.entries(message.labels).map((pair) => pair.join(" ")), ...message.detected];
  byId("message").replaceChildren(
    element("h2", {}, message.summary),
    element("div", { class: "top" },
      element("p", { class: "muted" }, about.filter(Boolean).join("; ")),
      message.problems.map((each) => element("p", { class: each.severity },
        `${each.severity}: ${each.bit_offset === null ? "" : `bit ${each.bit_offset}: `}${each.message}`, each.clause && ` (${each.clause})`)),
      message.hex && hexLine(`${message.bits} bits`, "user-bits", message.hex) || null,
      message.shaped && hexLine("Shaped for the air gap", "shaped", message.shaped) || null),
    ...fieldView(message, (value) => valueInput(message, value)));
}

async function choose(message) {
  // Shaping takes a search, so it is done only for the telegram that is looked at.
  if (message.ok && !("shaped" in message) && settings.kinds.includes(message.kind)) {
    message.shaped = (await encode(message)).shaped;
  }
  showMessage(message);
}

const listEntry = (message) => [
  element("span", { class: message.ok ? null : "error" }, message.kind ? message.summary : message.problems[0].message, message.kind && !message.ok ? " (not sound)" : null),
  element("span", { class: "muted" }, ` ${[message.origin, ...Object.values(message.labels)].join(" ")}`),
];

async function decode() {
  showError(null);
  const { messages, more } = await post("decode", addFiles(new FormData(form), files, settings.upload_bytes));
  for (const each of messages) each.button = element("button", { class: "line", onclick: () => choose(each) }, listEntry(each));
  const rest = more && element("p", { class: "warning" }, `Only the first ${messages.length} are shown. zbms decode reads them all.`);
  byId("messages").replaceChildren(...[rest, ...messages.map((each) => each.button)].filter(Boolean));
  if (messages.length) await choose(messages.find((each) => !each.ok) ?? messages[0]);
}

export function drop(dropped) {
  files = dropped;
  form.text.value = "";
  return decode();
}

export function start(given) {
  settings = given;
  fillSelect(form.kind, [["", "telegram"], "radio", ...settings.kinds.map((kind) => [kind, kind.replaceAll("_", " ")])]);
  fillSelect(form.version, [["", "as stated"], ...settings.versions]);
  form.addEventListener("submit", (event) => { event.preventDefault(); decode(); });
  form.addEventListener("change", (event) => {
    if (event.target.type === "file") drop([...event.target.files]);
    else if (event.target !== form.text && (files.length || form.text.value)) decode();
  });
  form.text.addEventListener("input", (event) => {
    files = [];
    byId("telegram-files").value = "";
    if (event.inputType === "insertFromPaste") decode();
  });
  form.text.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && decode());
}
