// A run: the traces, the incidents, the timeline and the record, joined by one cursor.
import * as chart from "./chart.js";
import { address, byId, clock, download, element, fillSelect, get, latestOnly, markCurrent, query, remember, send } from "./page.js";
import { showRecord } from "./record.js";

let run = null; // engine, from and to: the same in every request
let picture, cursor, incidents, rows, target;

const axis = () => byId("axis").value;
const ask = (path, values) => get(`run/${path}`, { ...run, ...values });
const keyOf = (text) => ({ dump: text.split(":")[0], offset: text.split(":")[1] });
const isShown = () => address().view === "run";

const showRange = latestOnly(async ([low, high], outdated) => {
  const [asked, against] = [run, axis()];
  const found = await ask("picture", { axis: against, low, high });
  if (asked !== run || !isShown() || outdated()) return;
  picture = found;
  target = found.range;
  await chart.draw(picture, incidents, against, byId("drag").value);
  chart.onRange(zoomTo, (range) => byId("drag").value === "pan" && chart.drawCursor(cursor?.x?.[axis()], range));
  chart.drawCursor(cursor?.x?.[against]);
  byId("run-title").textContent = picture.title;
  byId("replay-remarks")?.replaceChildren(...picture.remarks.map((text) => element("li", {}, text)));
  remember({ axis: against, low: picture.range[0].toFixed(2), high: picture.range[1].toFixed(2) });
  byId("chart").dataset.range = picture.range.join(" ");
});

function zoomTo(range) {
  target = range;
  return showRange(range);
}

function zoom(factor) {
  const [low, high] = target, x = cursor?.x?.[axis()], centre = x >= low && x <= high ? x : (low + high) / 2;
  return zoomTo([centre - (centre - low) * factor, centre + (high - centre) * factor]);
}

const pan = (share) => zoomTo(target.map((x) => x + share * (target[1] - target[0])));

function showValues() {
  const values = cursor.values ?? {};
  const known = Object.entries(chart.LINES).filter(([key]) => values[key] !== null && values[key] !== undefined);
  const texts = known.map(([key, [name, , unit, { upTo }]]) => `${name} ${values[key]}${upTo ? ` to ${values[upTo]}` : ""} ${unit}`);
  texts.sort((a, b) => b.startsWith("Speed") - a.startsWith("Speed"));
  byId("readout").textContent = byId("readout").title = cursor.index === null ? "This record lies outside the run." : texts.join(" · ");
}

let wanted = 0; // the index that the cursor is on its way to

/** `where` is a record's key, its index, or a place on the axis. */
const moveCursor = latestOnly(async (where, follow, outdated) => {
  const asked = run, found = await ask("record", { ...where, axis: axis() });
  if (asked !== run || !isShown()) return;
  cursor = found;
  if (!outdated()) wanted = cursor.index ?? wanted;
  showRecord(cursor.record);
  showValues();
  remember({ record: `${cursor.record.dump}:${cursor.record.byte_offset}` });
  const x = cursor.x?.[axis()], [low, high] = target;
  chart.drawCursor(x);
  if (follow && (x < low || x > high)) zoomTo([x - (high - low) / 2, x + (high - low) / 2]);
  if (cursor.index !== null) showRows();
});

function goToIndex(index) {
  wanted = Math.min(Math.max(index, 0), (cursor?.count ?? 1) - 1);
  return moveCursor({ index: wanted }, true);
}

const showRows = latestOnly(async () => {
  const asked = run, list = address().list ?? "timeline", index = cursor?.index ?? 0;
  for (const name of ["timeline", "records"]) byId(`list-${name}`).setAttribute("aria-pressed", name === list);
  const found = await ask("rows", { list, index });
  if (asked !== run) return;
  rows = found;
  const made = rows.map((row) => element("tr", { onclick: () => goToIndex(row.index) },
    element("td", { class: "nowrap" }, clock(row.time)),
    element("td", { class: "number muted" }, row.speed_kmh !== null && `${row.speed_kmh} km/h`),
    list === "records" && element("td", {}, row.kind?.replaceAll("_", " ")),
    element("td", {}, row.text)));
  byId("rows").replaceChildren(element("table", {}, element("tbody", {}, made)));
  const current = made[Math.max(0, rows.findLastIndex((row) => row.index <= index))];
  markCurrent(byId("rows"), current);
  byId("rows").scrollTop = current ? current.offsetTop - byId("rows").clientHeight / 2 : 0;
});

function tell(incident) {
  const told = incident.why && element("div", { class: "told" },
    element("p", { class: "why" }, incident.why),
    incident.evidence.map(({ key: [dump, offset], shows }) =>
      element("button", { class: "line evidence", onclick: () => moveCursor({ dump, offset }, true) }, `Evidence: ${shows}`)),
    incident.account.map((text) => element("p", {}, text)));
  byId("incident-list").querySelector(".told")?.remove();
  markCurrent(byId("incident-list"), incident.button);
  if (told) incident.button.after(told);
  byId("incident-list").scrollTop = incident.button.offsetTop;
}

function goToIncident(incident, key = incident.key.join(":")) {
  tell(incident);
  remember({ incident: key });
  return Promise.all([zoomTo(incident.range[axis()]), moveCursor(keyOf(key), false)]);
}

async function showIncidents(state) {
  const asked = run, found = await ask("incidents");
  if (asked !== run || !isShown()) return;
  incidents = found.incidents;
  for (const each of incidents) {
    each.button = element("button", { class: "line", onclick: () => goToIncident(each) },
      `${clock(each.time)} `, element("span", { class: each.tone }, each.headline));
  }
  byId("incident-list").replaceChildren(
    ...(incidents.length ? incidents.map((each) => each.button) : [element("p", { class: "told muted" }, "None in this run.")]),
    element("ul", { class: "warnings" }, found.warnings.map((text) => element("li", {}, text))),
    element("ul", { class: "warnings", id: "replay-remarks" }));
  const resting = incidents.filter((each) => each.records.some((key) => key.join(":") === state.incident));
  const chosen = resting.find((each) => each.why) ?? resting[0];
  if (chosen && !state.low) return goToIncident(chosen, state.incident);
  if (chosen) tell(chosen);
  // The replayed lines, and their values at the cursor, have come with the incidents.
  return Promise.all([showRange(target), moveCursor(keyOf(address().record), false)]);
}

function nextIncident(by) {
  const found = by > 0 ? incidents.find((each) => each.index > wanted) : incidents.findLast((each) => each.index < wanted);
  if (found) goToIncident(found);
}

function nextRow(by) {
  const found = by > 0 ? rows.find((row) => row.index > wanted) : rows.findLast((row) => row.index < wanted);
  if (found) goToIndex(found.index);
}

async function makeReport() {
  const [low, high] = target, header = Object.fromEntries(new FormData(byId("case-form")));
  const reply = await send(`run/report?${query({ ...run, axis: axis(), low, high, ...header })}`);
  download(await reply.blob(), `report-${run.engine ?? "run"}.html`);
}

function longer() {
  const [from, to] = [Date.parse(run.from), Date.parse(run.to)], iso = (time) => new Date(time).toISOString();
  location.hash = query({ ...address(), from: iso(2 * from - to), to: iso(2 * to - from), low: null, high: null, incident: null });
}

function onKeys(box, actions) {
  box.addEventListener("keydown", (event) => {
    const action = actions[event.shiftKey && event.key.startsWith("Arrow") ? `Shift${event.key}` : event.key];
    if (!action || !picture || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
}

export function start(settings) {
  fillSelect(byId("case-form").language, settings.languages);
  byId("case-form").addEventListener("submit", (event) => event.preventDefault());
  const click = (id, action) => byId(id).addEventListener("click", (event) => picture && action(event));
  click("zoom-in", () => zoom(0.5));
  click("zoom-out", () => zoom(2));
  click("zoom-all", () => showRange([]));
  click("longer", longer);
  click("report", makeReport);
  click("chart", (event) => {
    byId("chart-box").focus();
    if (chart.placeOf(event) !== null) moveCursor({ x: chart.placeOf(event) }, false);
  });
  for (const list of ["timeline", "records"]) click(`list-${list}`, () => { remember({ list }); showRows(); });
  byId("axis").addEventListener("change", () => picture && zoomTo(picture.other_axis));
  byId("drag").addEventListener("change", () => picture && showRange(target));
  onKeys(byId("chart-box"), {
    ArrowLeft: () => goToIndex(wanted - 1), ArrowRight: () => goToIndex(wanted + 1),
    ShiftArrowLeft: () => pan(-0.25), ShiftArrowRight: () => pan(0.25),
    "+": () => zoom(0.5), "=": () => zoom(0.5), "-": () => zoom(2), Home: () => showRange([]),
    n: () => nextIncident(1), p: () => nextIncident(-1),
  });
  onKeys(byId("rows"), { ArrowUp: () => nextRow(-1), ArrowDown: () => nextRow(1) });
  addEventListener("resize", () => isShown() && picture && showRange(target));
}

export async function show(state) {
  run = { engine: state.engine, from: state.from, to: state.to };
  [picture, cursor, incidents, rows, wanted] = [null, null, [], [], 0];
  for (const id of ["run-title", "record", "rows", "readout"]) byId(id).replaceChildren();
  byId("incident-list").replaceChildren(element("p", { class: "told muted" }, "Replaying, and looking for incidents…"));
  byId("axis").value = state.axis === "distance" ? "distance" : "time";
  byId("longer").hidden = !run.from || !run.to;
  byId("chart").hidden = false;
  try {
    await showRange([state.low, state.high]);
  } catch (error) {
    byId("chart").hidden = byId("cursor").hidden = true; // it would show the run before
    byId("incident-list").replaceChildren();
    throw error;
  }
  if (!picture) return;
  byId("chart-box").focus();
  const key = state.record ?? state.incident;
  await moveCursor(key ? keyOf(key) : { x: target[0] }, false);
  await showIncidents(state);
}
