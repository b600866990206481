// Draws what the server sends of a run. All panels share one horizontal axis.
import { byId } from "./page.js";

const MARGIN = { l: 84, r: 10, t: 42, b: 30 };
const [INK, MUTED, RULE, BLUE, GREEN, AMBER, RED] = ["#1b1f24", "#59626d", "#e4e8ec", "#1f5c99", "#1d6b3a", "#c77700", "#b3261e"];
const TONES = { error: RED, warning: AMBER, info: BLUE };
const band = (colour) => ({ line: { width: 1, color: `${colour}66` }, fillcolor: `${colour}33` });

// By the server's name: the label, the panel, the unit and the style.
export const LINES = {
  permitted_low: ["Permitted, replayed", "y", "km/h", { ...band(GREEN), upTo: "permitted_high" }],
  intervention_low: ["Intervention, replayed", "y", "km/h", { ...band(AMBER), upTo: "intervention_high" }],
  ceiling: ["Ceiling", "y", "km/h", { line: { color: MUTED, width: 1.2 } }],
  permitted: ["Permitted, recorded", "y", "km/h", { line: { color: GREEN, width: 1.4, dash: "dash" } }],
  intervention: ["Intervention, recorded", "y", "km/h", { line: { color: AMBER, width: 1.4, dash: "dot" } }],
  speed: ["Speed", "y", "km/h", { line: { color: BLUE, width: 2 } }],
  svl: ["SvL", "y2", "m", { line: { color: RED, width: 1, dash: "dot" } }],
  loa: ["LoA", "y2", "m", { line: { color: "#7a4fa3", width: 1.4, dash: "dash" } }],
  eoa: ["EoA", "y2", "m", { line: { color: "#7a4fa3", width: 1.4 } }],
  gradient: ["Gradient", "y3", "‰", { line: { color: MUTED, width: 1.2 }, showlegend: false }],
};
const LANES = {
  mode: "Mode", level: "Level", service_brake: "Service brake", emergency_brake: "Emerg. brake",
  traction_cut_off: "Traction cut", traction: "Traction", cab_a: "Cab A", cab_b: "Cab B", direction: "Direction",
};
const FILLS = { service_brake: AMBER, emergency_brake: RED, FS: "#cfe2f6", AD: "#cfe2f6", SB: "#eef0f2", TR: "#3b424a", SF: "#3b424a", backward: "#e3d3f0" };
const NAMED_LANES = ["mode", "level", "direction"];
const LANE_PX = 12;

const chart = byId("chart");
const library = new Promise((resolve) => (window.Plotly ? resolve() : byId("plotly").addEventListener("load", resolve)));
// The library reads a few tags in its texts.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/**
 * Each value holds until the next record. A sloping line would show a limit as falling before the
 * message that cut it.
 */
function steps([x, y]) {
  const held = (k) => k > 0 && y[k - 1] !== null && y[k - 1] !== y[k];
  return [x.flatMap((at, k) => (held(k) ? [at, at] : [at])), y.flatMap((value, k) => (held(k) ? [y[k - 1], value] : [value]))];
}

/** The area between two lines, as one outline for each stretch in which the lower is known. */
function area([x, y], [highX, highY]) {
  const outline = { x: [], y: [] };
  for (let start = 0, high = 0; start < x.length; start += 1) {
    let end = start;
    while (end < x.length && y[end] !== null) end += 1;
    if (end === start) continue;
    while (high < highX.length && (highX[high] < x[start] || highY[high] === null)) high += 1;
    let stop = high;
    while (stop < highX.length && highX[stop] <= x[end - 1] && highY[stop] !== null) stop += 1;
    outline.x.push(...x.slice(start, end), ...highX.slice(high, stop).reverse(), null);
    outline.y.push(...y.slice(start, end), ...highY.slice(high, stop).reverse(), null);
    [start, high] = [end, stop];
  }
  return outline;
}

function lineTraces(lines) {
  return Object.entries(LINES).filter(([key]) => lines[key]).map(([key, [name, yaxis, , { upTo, ...style }]]) => {
    const [x, y] = key === "speed" ? lines[key] : steps(lines[key]);
    const points = upTo ? { ...area([x, y], steps(lines[upTo])), fill: "toself" } : { x, y };
    const dotted = key === "speed" && x.length < 150;
    return { name, yaxis, mode: dotted ? "lines+markers" : "lines", marker: { size: 4 }, ...points, ...style, line: { simplify: false, ...style.line } };
  });
}

function laneTraces(picture, lanes) {
  const [low, high] = picture.range, bars = [], names = { x: [], y: [], text: [], color: [] };
  lanes.forEach((lane, row) => {
    const length = (spans) => spans.reduce((sum, [from, to]) => sum + to - from, 0);
    // The rarest value is drawn last, so that nothing covers it.
    for (const [value, spans] of Object.entries(picture.lanes[lane]).sort((a, b) => length(b[1]) - length(a[1]))) {
      const color = FILLS[lane] ?? FILLS[value] ?? "#c5ccd4";
      bars.push({ x: spans.flatMap((span) => [...span, null]), y: spans.flatMap(() => [row, row, null]), mode: "lines", line: { color, width: LANE_PX - 2 }, meta: lane });
      for (const [from, to] of NAMED_LANES.includes(lane) ? spans : []) {
        const [left, right] = [Math.max(from, low), Math.min(to, high)];
        if (((right - left) / (high - low)) * plotWidth() < 7 * value.length + 4) continue;
        names.x.push((left + right) / 2);
        names.y.push(row);
        names.text.push(plain(value));
        names.color.push(color === FILLS.TR ? "#fff" : INK);
      }
    }
  });
  const { color, ...placed } = names;
  const groups = {
    x: picture.groups.map(([x]) => x), y: picture.groups.map(() => lanes.length), text: picture.groups.map(([, name]) => plain(name)),
    mode: "markers+text", textposition: "bottom center", textfont: { size: 9, color: MUTED }, marker: { symbol: "triangle-up", size: 7, color: INK },
  };
  return [...bars, { ...placed, mode: "text", textfont: { size: 9, color } }, groups].map((trace) => ({ ...trace, yaxis: "y4", showlegend: false }));
}

function overlays(picture, incidents, axis) {
  const holes = {
    name: "No records", yaxis: "y5", mode: "lines", fill: "toself", fillcolor: "#59626d22", line: { width: 0 },
    x: picture.holes.flatMap(([from, to]) => [from, from, to, to, null]), y: picture.holes.flatMap(() => [0, 1, 1, 0, null]),
  };
  const marks = {
    name: "Incident", yaxis: "y5", mode: "markers", x: incidents.map((each) => each.x[axis]), y: incidents.map(() => 0.97),
    marker: { symbol: "triangle-down", size: 10, color: incidents.map((each) => TONES[each.tone]) },
  };
  return [holes, marks].filter((trace) => trace.x.length);
}

function layout(picture, lanes, dragmode) {
  const height = chart.clientHeight - MARGIN.t - MARGIN.b, has = (...keys) => keys.some((key) => picture.lines[key]);
  const annotations = [];
  let bottom = 0;
  const panel = (pixels, title) => {
    const domain = [bottom, Math.min(1, pixels ? bottom + pixels / height : 1)];
    bottom = domain[1] + 7 / height;
    annotations.push({ text: title, xref: "paper", yref: "paper", x: 0, y: (domain[0] + domain[1]) / 2, xanchor: "left", yanchor: "middle", xshift: -MARGIN.l, align: "left", showarrow: false });
    return { domain, anchor: "x", fixedrange: true, gridcolor: RULE, zerolinecolor: "#aab2bb", nticks: pixels ? 3 : 8, exponentformat: "none" };
  };
  const rows = [...lanes.map((lane) => LANES[lane]), "Balises"];
  return {
    width: chart.clientWidth, height: chart.clientHeight, margin: { ...MARGIN, autoexpand: false }, dragmode, hovermode: false, annotations,
    font: { family: '"Segoe UI", system-ui, Arial, sans-serif', size: 10, color: INK },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    xaxis: {
      range: [...picture.range], anchor: "y4", gridcolor: RULE, zeroline: false, title: { text: plain(picture.axis), font: { size: 10 }, standoff: 2 },
      tickvals: picture.labels.map(([x]) => x), ticktext: picture.labels.map(([, text]) => text), tickangle: 0,
    },
    yaxis4: { ...panel(LANE_PX * (rows.length + 0.8), ""), range: [rows.length + 0.3, -0.5], tickvals: rows.map((_, row) => row), ticktext: rows, showgrid: false, zeroline: false },
    ...(has("gradient") && { yaxis3: panel(0.08 * height, "Gradient,<br>‰") }),
    ...(has("eoa", "loa", "svl") && { yaxis2: { ...panel(0.15 * height, "Ahead,<br>m"), rangemode: "tozero" } }),
    yaxis: { ...panel(0, "Speed,<br>km/h"), rangemode: "tozero" },
    yaxis5: { overlaying: "y", range: [0, 1], fixedrange: true, visible: false },
  };
}

const plotWidth = () => chart.clientWidth - MARGIN.l - MARGIN.r;
export const shownRange = () => chart.layout.xaxis.range;

export async function draw(picture, incidents, axis, dragmode) {
  await library;
  const lanes = Object.keys(LANES).filter((lane) => picture.lanes[lane]);
  const traces = [...lineTraces(picture.lines), ...laneTraces(picture, lanes), ...overlays(picture, incidents, axis)];
  await Plotly.react(chart, traces, layout(picture, lanes, dragmode), { displayModeBar: false, scrollZoom: true, doubleClick: false, showTips: false, showAxisDragHandles: false });
}

/** The place on the axis under the pointer; null beside the panels. */
export function placeOf(event) {
  const [low, high] = shownRange(), share = (event.clientX - chart.getBoundingClientRect().left - MARGIN.l) / plotWidth();
  return share >= 0 && share <= 1 ? low + share * (high - low) : null;
}

export function drawCursor(x, [low, high] = shownRange()) {
  byId("cursor").hidden = !(x >= low && x <= high);
  byId("cursor").style.left = `${MARGIN.l + ((x - low) / (high - low)) * plotWidth()}px`;
}

/** `changed` gets the range when the user has zoomed or panned with the mouse; `moving` before. */
export function onRange(changed, moving) {
  const rangeOf = (change) => [change["xaxis.range[0]"], change["xaxis.range[1]"]];
  for (const [name, call] of [["plotly_relayout", changed], ["plotly_relayouting", moving]]) {
    chart.removeAllListeners(name);
    chart.on(name, (change) => "xaxis.range[0]" in change && call(rangeOf(change)));
  }
}
