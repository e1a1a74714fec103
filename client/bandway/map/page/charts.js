// The live map's small charts, from samples of the daemon: each has its `end` and `interval` in ms,
// the requests `placed` and `blocked` meanwhile, and the ports at its end.

const CHART_STEPS = 75;
const HOUR_MS = 3600e3;

const requestsIn = (samples) => sum(samples, (it) => it.placed + it.blocked);
const latest = (figure) => (samples) => samples.at(-1)?.[figure] ?? NaN;
const roughly = (number) => formatted(Number(number.toFixed(number < 100 ? 1 : 0)));

// `valueOf` takes the samples of a stretch of time, and gives NaN if they do not tell. The scale
// starts at 0, and reaches `leastTop` at least, so that next to nothing does not look like much.
const CHARTS = [
  {
    title: "Requests a second",
    colour: "use-1",
    needsCounts: true,
    valueOf: (samples) => (1000 * requestsIn(samples)) / sum(samples, (it) => it.interval),
  },
  {
    title: "Blocked",
    unit: "%",
    colour: "use-5",
    needsCounts: true,
    leastTop: 5,
    valueOf: (samples) => (100 * sum(samples, (it) => it.blocked)) / requestsIn(samples),
  },
  { title: "OEO ports", colour: "use-4", valueOf: latest("oeoPorts") },
  { title: "Optical ports", colour: "use-2", valueOf: latest("oooPorts") },
];

function svgElement(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// The samples of each step. Steps start at round times, so that the past does not waver.
function inSteps(samples, span, now) {
  const stepOf = (time) => Math.floor((time * CHART_STEPS) / span);
  const steps = Array.from({ length: CHART_STEPS }, () => []);
  const first = stepOf(now) - CHART_STEPS + 1;
  for (const sample of samples) steps[stepOf(sample.end) - first]?.push(sample);
  return steps;
}

// A line and the area below it, both broken where nothing is known.
function chartShapes(values, top) {
  const runs = [[]];
  values.forEach((value, step) => {
    if (Number.isNaN(value)) runs.push([]);
    else runs.at(-1).push([step, (1 - value / top).toFixed(3)]);
  });
  const drawn = runs.filter((run) => run.length > 0).map((run) => {
    const [[left, first], [right, last]] = [run[0], run.at(-1)];
    const middles = run.map(([step, y]) => `${step + 0.5},${y}`).join(" ");
    const line = `M${left},${first} L${middles} ${right + 1},${last}`;
    return { line, area: `${line} V1 H${left} Z` };
  });
  return ["area", "line"].map((part) =>
    svgElement("path", { class: part, d: drawn.map((it) => it[part]).join(" ") })
  );
}

function chart({ title, unit = "", colour, needsCounts, leastTop = 1, valueOf }, steps, recent) {
  const isCounted = (sample) => !needsCounts || sample.placed !== null;
  const values = steps.map((samples) => valueOf(samples.filter(isCounted)));
  const peak = Math.max(...values.filter(Number.isFinite));
  const present = valueOf(recent.filter(isCounted));
  const text = (value) => Number.isFinite(value) ? `${roughly(value)}${unit}` : "–";
  const box = { viewBox: `0 0 ${CHART_STEPS} 1`, preserveAspectRatio: "none", "aria-hidden": true };
  return element(
    "figure",
    { style: `--colour: var(--${colour})` },
    element("figcaption", {}, element("span", {}, title), element("b", {}, text(present))),
    svgElement("svg", box, chartShapes(values, 1.1 * Math.max(peak, leastTop))),
    element("small", {}, recent.every(isCounted) ? `peak ${text(peak)}` : "needs a newer daemon"),
  );
}

// The last `span` ms. The figure beside each title is that of the last ten seconds.
function charts(samples, span, now) {
  const steps = inSteps(samples, span, now);
  const recent = samples.slice(-10).filter((sample) => now - sample.end < 10e3);
  return CHARTS.map((it) => chart(it, steps, recent));
}
