// A site's files: which is which, and the protocol with the findings on the track diagram.
import { addFiles, byId, element, fillSelect, latestOnly, markCurrent, post, showError } from "./page.js";

const form = byId("site-form");
let settings, entries = []; // a file and its role; the server finds the role if it is empty

function showRoles(choices) {
  byId("site-roles").replaceChildren(...entries.map((entry) => {
    const select = element("select", { onchange: () => { entry.role = select.value; check(); } });
    fillSelect(select, [["", "by content"], ...choices], entry.role);
    return element("label", {}, `${entry.file.name} `, select);
  }));
}

function showPages(pages) {
  const lines = pages.map((page) => {
    const href = `api/protocol/${page.id}`;
    const open = () => { byId("protocol").src = `${href}#diagram`; markCurrent(byId("site-results"), button); };
    const button = element("button", { onclick: open }, page.title);
    return element("p", {}, button, " ", element("span", { class: page.ok ? "ok" : "error" }, page.summary), " ",
      element("a", { href, download: `${page.title.toLowerCase()}.html` }, "Save"));
  });
  const none = entries.length ? [element("p", { class: "warning" }, "None of these files is a read-back or a design.")] : [];
  byId("site-results").replaceChildren(...(lines.length ? lines : none));
  byId("protocol").hidden = !lines.length;
  lines[0]?.firstChild.click();
}

const check = latestOnly(async (outdated) => {
  showError(null);
  const asked = [...entries], body = new FormData(form);
  for (const entry of asked) body.append("role", entry.role);
  showPages([]);
  byId("site-results").replaceChildren();
  try {
    const { roles, pages } = await post("check", addFiles(body, asked.map((entry) => entry.file), settings.upload_bytes));
    if (outdated()) return;
    asked.forEach((entry, index) => { entry.role = roles[index]; });
    showPages(pages);
  } finally {
    showRoles(settings.roles);
  }
});

export function drop(files) {
  const kept = entries.filter((entry) => !files.some((file) => file.name === entry.file.name));
  entries = [...kept, ...files.map((file) => ({ file, role: "" }))];
  return check();
}

export function start(given) {
  settings = given;
  fillSelect(form.profile, settings.profiles, settings.profile);
  fillSelect(form.language, settings.languages);
  form.addEventListener("change", (event) => {
    if (event.target.type !== "file") return check();
    const files = [...event.target.files];
    event.target.value = "";
    return drop(files);
  });
  byId("site-clear").addEventListener("click", () => { entries = []; check(); });
}
