// The fleet's incidents, trips and logs. Each row opens its run.
import { byId, element, fillSelect, get, latestOnly, moment, query, remember } from "./page.js";

const form = byId("fleet-filters");
const kilometres = (row) => (row.distance_m / 1000).toFixed(2);
// The title, and for each column after the time: its heading, its value and its class.
const LISTS = {
  incidents: ["Incidents", [
    ["Vehicle", (row) => row.engine], ["Train", (row) => row.train], ["Kind", (row) => row.kind, "nowrap"],
    ["km/h", (row) => row.speed_kmh, "number"], ["What", (row) => row.text], ["Place", (row) => row.place],
  ]],
  trips: ["Trips", [
    ["End", (row) => moment(row.end)], ["Vehicle", (row) => row.engine], ["Train", (row) => row.train],
    ["km", kilometres, "number"], ["Top km/h", (row) => row.max_speed_kmh, "number"],
    ["Stops", (row) => row.stops, "number"], ["Ended by", (row) => row.text],
  ]],
  logs: ["Whole logs", [["End", (row) => moment(row.end)], ["Vehicle", (row) => row.engine], ["File", (row) => row.text]]],
};

function tableRow(row, columns) {
  const [from, to] = row.run;
  const href = `#${query({ view: "run", engine: row.engine, from, to, incident: row.key?.join(":") })}`;
  return element("tr", { onclick: (event) => { if (!event.target.closest("a")) location.hash = href; } },
    element("td", { class: "nowrap" }, element("a", { href }, moment(row.time))),
    columns.map(([, value, kind]) => element("td", { class: kind }, value(row))));
}

function list(name, { count, rows }) {
  const [title, columns] = LISTS[name];
  const shown = count > rows.length ? `the first ${rows.length} of ${count}; search to see others` : count;
  const headings = [["Time"], ...columns].map(([heading, , kind]) => element("th", { class: kind }, heading));
  return element("section", { id: `fleet-${name}` },
    element("h2", {}, `${title} (${shown})`),
    count > 0 && element("div", { class: "scroll" }, element("table", {},
      element("thead", {}, element("tr", {}, headings)),
      element("tbody", {}, rows.map((row) => tableRow(row, columns))))));
}

const search = latestOnly(async (filters) => {
  const found = await get("fleet", filters);
  fillSelect(form.engine, [["", "all"], ...found.engines], filters.engine);
  fillSelect(form.kind, [["", "all"], ...found.kinds], filters.kind);
  byId("fleet-warnings").replaceChildren(...found.warnings.map((text) => element("li", {}, text)));
  byId("fleet-lists").replaceChildren(...Object.entries(found.lists).map((each) => list(...each)));
});

export function start() {
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    const filters = Object.fromEntries(new FormData(form));
    remember({ view: "fleet", ...filters });
    search(filters);
  });
}

export function show({ view, ...filters }) {
  for (const input of form.querySelectorAll("input")) input.value = filters[input.name] ?? "";
  return search(filters);
}
