// Chooses the view by the address, and passes dropped files to it.
import * as fleet from "./fleet.js";
import { address, byId, get, showError } from "./page.js";
import * as run from "./run.js";
import * as site from "./site.js";
import * as telegrams from "./telegrams.js";

const views = { fleet, run, telegrams, site };
addEventListener("unhandledrejection", (event) => {
  showError(event.reason?.message ?? String(event.reason));
  event.preventDefault();
});

const settings = await get("settings");
const available = settings.store ? Object.keys(views) : ["telegrams", "site"];
const current = () => (available.includes(address().view) ? address().view : available[0]);

byId("to-fleet").hidden = !settings.store;
byId("about").textContent = settings.store
  ? `Profile ${settings.profile}. The driver is ${settings.driver ? "shown" : "masked"}.`
  : "";
for (const view of Object.values(views)) view.start(settings);

function route() {
  showError(null);
  for (const name of Object.keys(views)) {
    byId(name).hidden = name !== current();
    byId(`to-${name}`).removeAttribute("aria-current");
  }
  byId(`to-${current()}`).hidden = false;
  byId(`to-${current()}`).setAttribute("aria-current", "page");
  return views[current()].show?.(address());
}

addEventListener("hashchange", route);
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  if (!views[current()].drop) location.hash = "view=telegrams";
  views[current()].drop([...event.dataTransfer.files]);
});
route();
