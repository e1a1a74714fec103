// What the panel tells of circuits: those in trouble, and all about one.

const STATE_NOTES = {
  down: "It is out: no leg carries light.",
  unprotected: "It has lost its protection.",
};

const isAway = (circuit) => circuit.members.some((lightpath) => lightpath.home);
const violationsOf = (members) => [...new Set(members.flatMap((it) => it.violations))];
const labelOf = (circuit) => circuit.label ? nameOf({ name: circuit.label }) : ends(circuit);
// As they are restored: by priority, and then the older.
const byRank = (some) => mostFirst(some, (circuit) => circuit.priority);
const circuitsThatAre = (state) => byRank(circuits.filter((circuit) => circuit.state === state));

const circuitRow = (circuit) =>
  row(
    circuit,
    [labelOf(circuit), circuit.label && element("span", { class: "muted" }, " ", ends(circuit))],
    joined([circuit.pinned && "pinned", `priority ${circuit.priority}`], " · "),
  );

// Such as "10 circuits are out and 19 have lost their protection."
function headline(out, unprotected) {
  const counted = (count) => out > 0 ? formatted(count) : plural(count, "circuit");
  return [
    out > 0 && `${plural(out, "circuit")} ${out === 1 ? "is" : "are"} out`,
    unprotected > 0 &&
    `${counted(unprotected)} ${unprotected === 1 ? "has lost its" : "have lost their"} protection`,
  ].filter(Boolean).join(" and ") + ".";
}

function troubleBanner() {
  const [out, unprotected] = ["down", "unprotected"].map((state) => circuitsThatAre(state).length);
  if (out + unprotected === 0) return null;
  return element("p", { class: out > 0 ? "banner out" : "banner" }, headline(out, unprotected));
}

const troubleLists = () => [
  list("Circuits that are out", circuitsThatAre("down"), circuitRow),
  list("Circuits that have lost their protection", circuitsThatAre("unprotected"), circuitRow),
  list(
    "Circuits that break a term",
    byRank(circuits.filter((circuit) => violationsOf(circuit.members).length > 0)),
    circuitRow,
  ),
  list("Circuits away from home", byRank(circuits.filter(isAway)), circuitRow),
];

// The worst off first.
function circuitsOn(link) {
  const riders = link.arcs.flatMap((arc) => [...arc.riders.values()]);
  const carried = new Set(riders.map((lightpath) => lightpath.circuit));
  return ["down", "unprotected", "up"].flatMap(circuitsThatAre).filter((it) => carried.has(it));
}

const violationNotes = (members) =>
  violationsOf(members).map((message) => element("p", { class: "violation" }, message));

function homeDetails({ home }) {
  return home && element(
    "div",
    { class: "home" },
    element("p", {}, "Away from its home: ", stops(home)),
    note(`${home.wavelengths.length > 1 ? "Wavelengths" : "Wavelength"} ${
      home.wavelengths.join(", ")
    }`, stateOf(home) !== "up" && `its home is ${stateOf(home)}`),
  );
}

// Where a lightpath stands in its circuit. Nothing, for a plain one on its own.
function membershipNote({ circuit, role }) {
  const facts = [
    circuit.members.length > 1 && [`${role ?? "One direction"} of `, anchor(circuit)],
    circuit.priority !== 0 && `priority ${circuit.priority}`,
    circuit.pinned && "pinned",
  ];
  return facts.some(Boolean) && note(...facts);
}

function legDetails(leg, position) {
  const [first] = leg;
  const style = `--colour: var(--path-${position})`;
  return [
    element("h3", {}, first.role ?? "Route"),
    element(
      "div",
      { class: "segment", style },
      element("p", {}, stops(first)),
      stateNote(first),
      note(
        plural(first.arcs.length, "hop"),
        lengthOf(first),
        marginOf(leastMargin(leg), "least margin"),
      ),
      homeDetails(first),
    ),
    leg.map(lightpathRow),
  ];
}

function circuitDetails(circuit) {
  const isBothWays = circuit.legs[0].length > 1;
  return [
    element("h2", {}, labelOf(circuit)),
    circuit.state !== "up" && element("p", { class: "state" }, STATE_NOTES[circuit.state]),
    note(circuit.name, circuit.label && ends(circuit)),
    note(
      `Priority ${circuit.priority}`,
      circuit.pinned && "pinned",
      isBothWays && (circuit.symmetric ? "symmetric" : "both ways"),
      circuit.legs.length > 1 && `${circuit.protection} protection`,
    ),
    modeNote(circuit.members[0]),
    violationNotes(circuit.members),
    circuit.legs.map(legDetails),
  ];
}
