// The panel beside the map: the network in figures, or all about what is chosen.

const KIND_NAMES = {
  "node": "Node",
  "link": "Link",
  "label": "Label",
  "circuit": "Circuit",
  "lightpath": "Lightpath",
  "waveband-path": "Waveband path",
};

const ends = (route) => fromTo(startOf(route), endOf(route));
const stops = (route) => joined(nodesOf(route).map((node) => anchor(node)), "\u200e → ");
const channel = (wavelength) =>
  `Wavelength ${wavelength}, ${formatted(frequencyThz(wavelength))} THz`;
const kilometres = (km) => Number.isFinite(km) && `${formatted(Math.round(km * 10) / 10)} km`;
const lengthOf = (route) => kilometres(route.arcs.reduce((km, arc) => km + arc.link.km, 0));
const mostFirst = (items, valueOf) => items.toSorted((a, b) => valueOf(b) - valueOf(a));

const stateNote = (item) =>
  stateOf(item) !== "up" && element("p", { class: "state" }, `It is ${stateOf(item)}.`);
const conditionOf = (link) => `${link.state}${link.maintenance ? ", in maintenance" : ""}`;

function arcRow(arc, measure) {
  const { used, total, share } = useOf(arc, measure);
  const which = arc.link.bundle > 1 && [" (", nameOf(arc.link), ")"];
  return row(arc.link, [fromTo(arc.from, arc.to), which], `${used}/${total}`, bar(share));
}

const lightpathRow = (lightpath) =>
  row(lightpath, ends(lightpath), plural(lightpath.segments.length - 1, "conversion"));
const pathRow = (path) => row(path, ends(path), `band ${path.band}`);

function converterRow(node) {
  if (!("converters" in node)) return row(node, nameOf(node), formatted(node.conversions));
  return row(
    node,
    nameOf(node),
    `${node.conversions}/${node.converters}`,
    bar(node.conversions / node.converters),
  );
}

function overview(measure) {
  const lit = arcs.filter((arc) => arc.paths.size > 0);
  const converting = nodes.filter((node) => node.conversions > 0);
  return [
    troubleBanner(),
    tiles({
      "lightpaths": lightpaths.size,
      "waveband paths": paths.size,
      "OEO ports": sum(nodes, oeoPortsOf),
      "optical ports": sum(nodes, (node) => node.oooPorts),
    }),
    list("Links that are not up", linksNotUp, (link) => row(link, nameOf(link), conditionOf(link))),
    troubleLists(),
    list("Sites out of converters", nodes.filter(isOutOfConverters), converterRow),
    labelList(),
    leastMarginList(),
    list(
      `Fullest links, in ${measure}`,
      mostFirst(lit, (arc) => useOf(arc, measure).share),
      (arc) => arcRow(arc, measure),
    ),
    list("Most conversions", mostFirst(converting, (node) => node.conversions), converterRow),
    list("Pinned circuits", circuitsThat((circuit) => circuit.pinned), circuitRow),
    list("Lightpaths, newest first", all(lightpaths).reverse(), lightpathRow),
    lightpaths.size === 0 && [
      element("h3", {}, "Nothing is lit"),
      note("Choose a link or a node to see what it offers."),
    ],
  ];
}

function nodeDetails(node, measure) {
  const degrees = (value, signs) => `${formatted(Math.abs(value))}° ${signs[value < 0 ? 1 : 0]}`;
  const near = node.out.flatMap((arc) => arc.link.arcs).flatMap((arc) => all(arc.riders));
  const passing = oldestFirst(new Set(near));
  const where = (test) => passing.filter(test);
  return [
    element("h2", {}, nameOf(node)),
    isOutOfConverters(node) && element("p", { class: "state" }, "It is out of converters."),
    note(
      node.located
        ? `${degrees(node.latitude, "NS")}, ${degrees(node.longitude, "EW")}`
        : "No coordinates",
      plural(node.out.length, "link"),
    ),
    note(
      "converters" in node
        ? `${node.conversions} of ${plural(node.converters, "converter")} in use`
        : `${plural(node.conversions, "converter")} in use, with no limit`,
    ),
    tiles({ "OEO ports": oeoPortsOf(node), "optical ports": node.oooPorts }),
    list(
      `Links, in ${measure}`,
      node.out.flatMap((arc) => arc.link.arcs),
      (arc) => arcRow(arc, measure),
    ),
    list("Lightpaths from here", where((it) => startOf(it) === node), lightpathRow),
    list("Lightpaths to here", where((it) => endOf(it) === node), lightpathRow),
    list("Converted here", where((it) => conversionsOf(it).includes(node)), lightpathRow),
  ];
}

function wavelengthCell(arc, wavelength, path) {
  const rider = arc.riders.get(wavelength);
  if (rider) {
    const title = `${channel(wavelength)}\n${rider.name}\n${startOf(rider).name} → ${
      endOf(rider).name
    }`;
    return anchor(rider, { class: "cell lit", title }, null);
  }
  const [state, meaning] = arc.link.unavailable.includes(wavelength)
    ? ["unavailable", "unavailable"]
    : path
    ? ["spare", `free, in a band that ends at ${endOf(path).name}`]
    : ["free", "free"];
  return element("span", { class: `cell ${state}`, title: `${channel(wavelength)}\n${meaning}` });
}

function bandGrid(arc) {
  const range = (count) => [...Array(count).keys()];
  const [wavelengths, bands] = [useOf(arc, "wavelengths"), useOf(arc, "bands")];
  return element(
    "section",
    { class: "direction" },
    element("h4", {}, fromTo(arc.from, arc.to)),
    note(
      `${wavelengths.used} of ${plural(wavelengths.total, "wavelength")}`,
      `${bands.used} of ${plural(bands.total, "band")}`,
      gsnrOf(arc),
    ),
    element(
      "div",
      { class: "bands" },
      range(bandCount).map((band) => {
        const path = arc.paths.get(band);
        const title = path && `${path.name}\n${startOf(path).name} → ${endOf(path).name}`;
        return element(
          "div",
          { class: path ? "band taken" : "band" },
          element(
            "div",
            { class: "cells" },
            range(network.bandSize).map((i) =>
              wavelengthCell(arc, band * network.bandSize + i, path)
            ),
          ),
          path ? anchor(path, { title }, `${band}`) : `${band}`,
        );
      }),
    ),
  );
}

function linkDetails(link) {
  const key = (state, meaning) =>
    element("span", {}, element("i", { class: `cell ${state}` }), meaning);
  const pathsOn = (arc) => mostFirst([...arc.paths.values()], (path) => -path.band);
  return [
    element("h2", {}, nameOf(link)),
    link.state !== "up" && element("p", { class: "state" }, `It is ${conditionOf(link)}.`),
    note([anchor(link.a), "\u200e ⇌ ", anchor(link.b)], kilometres(link.km)),
    link.srlgs.length > 0 &&
    note(["Shared risks: ", joined(link.srlgs.map((name) => nameOf({ name })), ", ")]),
    link.arcs.map(bandGrid),
    element(
      "div",
      { class: "keys" },
      key("lit", "lit"),
      key("spare", "free, in a waveband path"),
      key("free", "free"),
      link.unavailable.length > 0 && key("unavailable", "unavailable"),
    ),
    list("Circuits on it", circuitsOn(link), circuitRow),
    link.arcs.map((arc) => list(["Waveband paths to ", nameOf(arc.to)], pathsOn(arc), pathRow)),
  ];
}

function segmentDetails(segment, position) {
  const { path, wavelength } = segment;
  const style = `--colour: var(--path-${position % PATH_COLOURS})`;
  return [
    position > 0 &&
    element(
      "p",
      { class: "conversion" },
      element("i", { class: "key diamond" }),
      "Converted at ",
      anchor(startOf(segment)),
    ),
    element(
      "div",
      { class: "segment", style },
      element("p", {}, stops(segment)),
      element("p", {}, channel(wavelength)),
      segmentSignal(segment),
      note([`Band ${path.band} of `, anchor(path)], plural(ridersOf(path).length, "lightpath")),
      startOf(path) !== startOf(segment) &&
        note(["Joins a band that starts at ", anchor(startOf(path))]),
      endOf(path) !== endOf(segment) && note(["Leaves a band that ends at ", anchor(endOf(path))]),
    ),
  ];
}

const linkList = (route, measure) =>
  list(`Links, in ${measure}`, route.arcs, (arc) => arcRow(arc, measure));

function lightpathDetails(lightpath, measure) {
  return [
    element("h2", {}, ends(lightpath)),
    stateNote(lightpath),
    note(lightpath.name, lightpath.label && nameOf({ name: lightpath.label })),
    note(
      plural(lightpath.arcs.length, "hop"),
      lengthOf(lightpath),
      plural(lightpath.segments.length - 1, "conversion"),
    ),
    modeNote(lightpath),
    membershipNote(lightpath),
    violationNotes([lightpath]),
    homeDetails(lightpath),
    element("h3", {}, "Segments"),
    lightpath.segments.map(segmentDetails),
    linkList(lightpath, measure),
  ];
}

function pathDetails(path, measure) {
  const first = path.band * network.bandSize;
  return [
    element("h2", {}, ends(path)),
    note(path.name, plural(path.arcs.length, "hop"), lengthOf(path)),
    element(
      "div",
      { class: "segment", style: "--colour: var(--path-0)" },
      element("p", {}, stops(path)),
      element(
        "p",
        {},
        `Band ${path.band}: wavelengths ${first} to ${first + network.bandSize - 1}`,
      ),
    ),
    list("Lightpaths that ride it", ridersOf(path), lightpathRow),
    linkList(path, measure),
  ];
}

function panelFor(item, measure) {
  if (!item) return overview(measure);
  const details = {
    "node": nodeDetails,
    "link": linkDetails,
    "label": labelDetails,
    "circuit": circuitDetails,
    "lightpath": lightpathDetails,
    "waveband-path": pathDetails,
  }[item.kind];
  return [
    element(
      "div",
      { "class": "kind", "data-key": "kind" },
      element("span", {}, KIND_NAMES[item.kind]),
      element("a", { href: "#", title: "Esc" }, "Overview"),
    ),
    item.gone && goneNote(),
    details(item, measure),
  ];
}

const goneNote = () =>
  element(
    "p",
    { "class": "missing", "data-key": "gone" },
    "It is no longer lit. This is how it last was.",
  );

// For an address from another map, such as that of a lightpath that was released since.
const missingNote = ({ kind, name }) =>
  element(
    "p",
    { "class": "missing", "data-key": "missing" },
    `This map has no ${KIND_NAMES[kind].toLowerCase()} `,
    nameOf({ name }),
    ".",
  );

// What pointing at a node or a link tells.
function tipFor(item, measure) {
  const facts = item.kind === "node"
    ? [`${plural(item.out.length, "link")}, ${plural(item.conversions, "conversion")}`]
    : item.arcs.map((arc) => {
      const { used, total } = useOf(arc, measure);
      const use = `${used} of ${total} ${measure}`;
      return [fromTo(arc.from, arc.to), ": ", joined([use, gsnrOf(arc)], ", ")];
    });
  return element(
    "div",
    {},
    element("b", {}, nameOf(item)),
    linksNotUp.includes(item) && element("div", { class: "state" }, conditionOf(item)),
    isOutOfConverters(item) && element("div", { class: "state" }, "out of converters"),
    facts.map((fact) => element("div", { class: "muted" }, fact)),
  );
}
