// What every view uses: elements, requests, and the view's state in the address.
// Text from the server only ever becomes a text node, never markup.

export const byId = (id) => document.getElementById(id);

/** An element. `properties` that start with "on" are listeners; others are attributes. */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined && value !== false) made.setAttribute(name, value);
  }
  made.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return made;
}

/** Each choice is a value, or a value and its label. The selection stays if it is still there. */
export function fillSelect(select, choices, chosen = select.value) {
  const pairs = choices.map((each) => (Array.isArray(each) ? each : [each, each]));
  select.replaceChildren(...pairs.map(([value, label]) => element("option", { value }, label)));
  if (pairs.some(([value]) => String(value) === chosen)) select.value = chosen;
}

export function markCurrent(container, chosen) {
  for (const each of container.querySelectorAll('[aria-current="true"]')) each.removeAttribute("aria-current");
  chosen?.setAttribute("aria-current", "true");
}

/** Scrolls `box` alone, and only if `inner` is out of sight. */
export function reveal(box, inner) {
  const outer = box.getBoundingClientRect(), own = inner.getBoundingClientRect();
  if (own.top < outer.top || own.bottom > outer.bottom) {
    box.scrollTop += own.top - outer.top - Math.max(0, (outer.height - own.height) / 2);
  }
}

// The server writes times in the zone that the user asked for, so they are cut, not converted.
export const clock = (time) => time?.slice(11, 22) ?? "no time";
export const moment = (time) => time?.slice(0, 19).replace("T", " ") ?? "no time";

export function query(values) {
  const given = Object.entries(values).filter(([, value]) => value !== null && value !== undefined && value !== "");
  return new URLSearchParams(given).toString();
}

export const address = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** Changes the address without adding a step to the browser's history. */
export function remember(changes) {
  history.replaceState(null, "", `#${query({ ...address(), ...changes })}`);
  byId(`to-${address().view}`)?.setAttribute("href", location.hash);
}

export function showError(message) {
  byId("error").textContent = message ?? "";
  byId("error").hidden = !message;
}

let waiting = 0;

export async function send(path, options) {
  waiting += 1;
  const slow = setTimeout(() => { byId("busy").textContent = "Working…"; }, 300);
  try {
    const reply = await fetch(`api/${path}`, options).catch(() => {
      throw new Error("zbms does not answer. Is `zbms open` still running?");
    });
    if (reply.ok) return reply;
    const isJson = reply.headers.get("Content-Type")?.includes("json");
    throw new Error(isJson ? (await reply.json()).error : await reply.text());
  } finally {
    clearTimeout(slow);
    waiting -= 1;
    if (!waiting) byId("busy").textContent = "";
  }
}

export const get = async (path, values = {}) => (await send(`${path}?${query(values)}`)).json();
export const post = async (path, body) => (await send(path, { method: "POST", body })).json();

export function addFiles(form, files, limit) {
  if (files.reduce((bytes, file) => bytes + file.size, 0) > limit) {
    throw new Error(`These files are larger than the limit of ${limit >> 20} MiB. The command line reads them.`);
  }
  for (const file of files) form.append("file", file);
  return form;
}

/** Runs `work` one call at a time. Of the calls that come meanwhile, only the last is run. */
export function latestOnly(work) {
  let next = null, running = null;
  async function drain() {
    try {
      while (next) {
        const values = next;
        next = null;
        await work(...values, () => next !== null);
      }
    } finally {
      running = null;
    }
  }
  return (...values) => {
    next = values;
    running ??= drain();
    return running;
  };
}

export function download(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
