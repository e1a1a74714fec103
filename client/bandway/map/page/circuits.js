// What the panel tells of circuits: those in trouble, those of a label, and all about one.

const STATE_NOTES = {
  down: "It is out: no leg carries light.",
  unprotected: "It has lost its protection.",
};

const isAway = (circuit) => circuit.members.some((lightpath) => lightpath.home);
const violationsOf = (members) => [...new Set(members.flatMap((it) => it.violations))];
const labelOf = (circuit) => circuit.label ? nameOf({ name: circuit.label }) : ends(circuit);
// As they are restored: by priority, and then the older.
const byRank = (some) => mostFirst(some, (circuit) => circuit.priority);
const circuitsThat = (test) => byRank(all(circuits).filter(test));
const circuitsThatAre = (state) => circuitsThat((circuit) => circuit.state === state);
const STATE_WORDS = { down: "out", unprotected: "unprotected", up: "up" }; // The worst first.

function worstFirst(some) {
  const ranked = byRank(oldestFirst(some));
  return Object.keys(STATE_WORDS).flatMap((state) => ranked.filter((it) => it.state === state));
}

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
  const { down: out, unprotected } = circuitCounts;
  if (out + unprotected === 0) return null;
  const attributes = { "class": out > 0 ? "banner out" : "banner", "data-key": "banner" };
  return element("p", attributes, headline(out, unprotected));
}

const troubleLists = () => [
  list("Circuits that are out", circuitsThatAre("down"), circuitRow),
  list("Circuits that have lost their protection", circuitsThatAre("unprotected"), circuitRow),
  list(
    "Circuits that break a term",
    circuitsThat(({ members }) => members.some((lightpath) => lightpath.violations.length > 0)),
    circuitRow,
  ),
  list("Circuits away from home", circuitsThat(isAway), circuitRow),
];

const circuitsOn = (link) =>
  worstFirst(new Set(link.arcs.flatMap((arc) => all(arc.riders).map((it) => it.circuit))));

// Such as "2 out · 40 up".
const countsByState = (counts) =>
  joined(
    Object.entries(STATE_WORDS).map(([state, word]) =>
      counts[state] > 0 &&
      element("span", { class: `count ${state}` }, `${formatted(counts[state])} ${word}`)
    ),
    " · ",
  );

// A label's only circuit stands for it.
function labelRow(group) {
  const item = group.circuits.size === 1 ? all(group.circuits)[0] : group;
  return row(item, nameOf(group), countsByState(group));
}

// Those in trouble first, and then by name, so that the order is steady.
function labelList() {
  const inOrder = all(labelGroups).sort((a, b) =>
    b.down - a.down || b.unprotected - a.unprotected || (a.name < b.name ? -1 : 1)
  );
  return list("Circuits by label", inOrder, labelRow);
}

function labelDetails(group) {
  const members = worstFirst(group.circuits);
  const rowOf = (circuit) => row(circuit, ends(circuit), `priority ${circuit.priority}`);
  return [
    element("h2", {}, nameOf(group)),
    note(countsByState(group)),
    Object.entries(STATE_WORDS).map(([state, word]) =>
      list(`Circuits that are ${word}`, members.filter((it) => it.state === state), rowOf)
    ),
  ];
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
