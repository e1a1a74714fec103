// What the panel tells of signal quality. Each gives nothing on a network without signal data.

// Rounded down, so that a margin which falls short never shows as 0.
const decibels = (db) => `${(Math.floor(100 * db + 1e-6) / 100).toFixed(2)} dB`.replace("-", "−");

const gsnrOf = ({ gsnr }) => network.signal && `GSNR ${decibels(gsnr)}`;

const marginOf = (margin, words = "margin") =>
  network.signal &&
  element("span", margin < 0 ? { class: "state" } : {}, `${words} ${decibels(margin)}`);

const modeNote = ({ mode }) =>
  mode && note(
    ["Mode ", nameOf(mode)],
    `${formatted(mode.gbps)} Gbit/s`,
    `needs ${formatted(mode.required)} dB, and ${formatted(network.signal.margin)} in hand`,
  );

const segmentSignal = (segment) =>
  network.signal && element("p", {}, gsnrOf(segment), " · ", marginOf(segment.margin));

function leastMarginList() {
  if (!network.signal) return null;
  return list(
    "Circuits with the least margin",
    mostFirst(all(circuits), (circuit) => -circuit.margin),
    (circuit) => row(circuit, labelOf(circuit), decibels(circuit.margin)),
  );
}
