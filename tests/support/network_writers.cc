#include "tests/support/network_writers.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "core/readers/networks/native.h"
#include "core/readers/networks/rfc8345_writer.h"
#include "core/readers/syntax/json.h"
#include "tests/support/workbook_writers.h"

namespace bandway::test {
namespace {

using Escape = std::string (*)(absl::string_view);

std::string Plain(absl::string_view text) { return std::string(text); }
std::string Markup(absl::string_view text) {
  return absl::StrReplaceAll(text, {{"&", "&amp;"}, {"<", "&lt;"}, {"\"", "&#34;"}});
}
std::string CsvCell(absl::string_view text) {
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

// `pattern` for each node: $0 is its number, $1 its name, $2 its latitude and $3 its longitude.
std::string Nodes(const NetworkSpec& spec, Escape escape, absl::string_view pattern,
                  absl::string_view separator = "\n") {
  std::string text;
  for (size_t i = 0; i < spec.nodes.size(); ++i) {
    const NodeSpec& node = spec.nodes[i];
    absl::StrAppend(&text, i == 0 ? "" : separator,
                    absl::Substitute(pattern, i, escape(node.name), JsonNumber(*node.latitude),
                                     JsonNumber(*node.longitude)));
  }
  return text;
}

// `pattern` for each link: $0 is its number, $1 and $2 the numbers of its ends, $3 and $4 their
// names, and $5 its length.
std::string Links(const NetworkSpec& spec, Escape escape, absl::string_view pattern,
                  absl::string_view separator = "\n") {
  absl::flat_hash_map<absl::string_view, size_t> numbers;
  for (const NodeSpec& node : spec.nodes) numbers.emplace(node.name, numbers.size());
  std::string text;
  for (size_t i = 0; i < spec.links.size(); ++i) {
    const LinkSpec& link = spec.links[i];
    absl::StrAppend(&text, i == 0 ? "" : separator,
                    absl::Substitute(pattern, i, numbers[link.a], numbers[link.b], escape(link.a),
                                     escape(link.b), JsonNumber(*link.length_km)));
  }
  return text;
}

std::string Gml(const NetworkSpec& spec) {
  return absl::StrCat("graph [\n",
                      Nodes(spec, Markup, R"(node [ id $0 label "$1" Latitude $2 Longitude $3 ])"),
                      "\n", Links(spec, Markup, "edge [ source $1 target $2 length $5 ]"), "\n]\n");
}

std::string GraphMl(const NetworkSpec& spec) {
  return absl::StrCat(
      "<graphml><graph edgedefault=\"undirected\">\n",
      Nodes(spec, Markup,
            R"(<node id="$0"><data key="label">$1</data>)"
            R"(<data key="lat">$2</data><data key="lon">$3</data></node>)"),
      Links(spec, Markup, R"(<edge source="$1" target="$2"><data key="km">$5</data></edge>)"),
      "</graph></graphml>\n");
}

std::string NodeLink(const NetworkSpec& spec) {
  return absl::StrCat(R"({"directed": true, "nodes": [)",
                      Nodes(spec, JsonString, R"({"id": $0, "name": $1, "pos": [$3, $2]})", ",\n"),
                      R"(], "edges": [)",
                      Links(spec, JsonString,
                            R"({"source": $1, "target": $2, "dist": $5},)"
                            R"({"source": $2, "target": $1, "dist": $5})",
                            ",\n"),
                      "]}\n");
}

std::string Gnpy(const NetworkSpec& spec) {
  return absl::StrCat(R"({"elements": [)",
                      Nodes(spec, JsonString,
                            R"({"uid": $1, "type": "Roadm", "metadata": )"
                            R"({"location": {"latitude": $2, "longitude": $3}}})",
                            ",\n"),
                      ",\n",
                      Links(spec, JsonString,
                            R"({"uid": "east:$0", "type": "Fiber", "params": {"length": $5}},)"
                            R"({"uid": "west:$0", "type": "Fiber", "params": {"length": $5}})",
                            ",\n"),
                      R"(], "connections": [)",
                      Links(spec, JsonString,
                            R"({"from_node": $3, "to_node": "east:$0"},)"
                            R"({"from_node": "east:$0", "to_node": $4},)"
                            R"({"from_node": $4, "to_node": "west:$0"},)"
                            R"({"from_node": "west:$0", "to_node": $3})",
                            ",\n"),
                      "]}\n");
}

std::string SndlibNative(const NetworkSpec& spec) {
  return absl::StrCat("?SNDlib native format; type: network; version: 1.0\nNODES (\n",
                      Nodes(spec, Plain, "$1 ( $3 $2 )"), "\n)\nLINKS (\n",
                      Links(spec, Plain, "L$0 ( $3 $4 ) 0 0 0 0 ( )"), "\n)\n");
}

std::string SndlibXml(const NetworkSpec& spec) {
  return absl::StrCat(
      "<network><networkStructure><nodes coordinatesType=\"geographical\">\n",
      Nodes(spec, Markup, R"(<node id="$1"><coordinates><x>$3</x><y>$2</y></coordinates></node>)"),
      "</nodes><links>\n",
      Links(spec, Markup, R"(<link id="L$0"><source>$3</source><target>$4</target></link>)"),
      "</links></networkStructure></network>\n");
}

std::string Csv(const NetworkSpec& spec) {
  return "source,destination,length_km\n" + Links(spec, CsvCell, "$3,$4,$5");
}

std::string EdgeList(const NetworkSpec& spec) { return Links(spec, Plain, "$3 $4 $5"); }

std::string Net2Plan(const NetworkSpec& spec) {
  return absl::StrCat(
      "<network version=\"6\">\n",
      Nodes(spec, Markup, R"(<node id="$0" name="$1" xCoord="$3" yCoord="$2"/>)"), "<layer>\n",
      Links(spec, Markup,
            R"(<link id="1$0" originNodeId="$1" destinationNodeId="$2" lengthInKm="$5"/>)"
            R"(<link id="2$0" originNodeId="$2" destinationNodeId="$1" lengthInKm="$5"/>)"),
      "</layer></network>\n");
}

std::string Rfc8795(const NetworkSpec& spec) {
  return WriteRfc8345(spec, IetfModel::kTrafficEngineering).text;
}

std::string Rfc8345Xml(const NetworkSpec& spec) {
  return absl::StrCat(
      "<networks><network><network-id>n</network-id>\n",
      Nodes(
          spec, Markup,
          "<node><node-id>$0</node-id><te><te-node-attributes><name>$1</name></te-node-attributes>"
          "<geolocation><latitude>$2</latitude><longitude>$3</longitude></geolocation></te></"
          "node>"),
      Links(spec, Markup,
            "<link><link-id>e$0</link-id><source><source-node>$1</source-node></source>"
            "<destination><dest-node>$2</dest-node></destination><x:km>$5</x:km></link>"
            "<link><link-id>w$0</link-id><source><source-node>$2</source-node></source>"
            "<destination><dest-node>$1</dest-node></destination></link>"),
      "</network></networks>\n");
}

std::string Matrix(const NetworkSpec& spec) {
  absl::flat_hash_map<std::pair<absl::string_view, absl::string_view>, double> lengths;
  for (const LinkSpec& link : spec.links) {
    lengths[{link.a, link.b}] = lengths[{link.b, link.a}] = *link.length_km;
  }
  std::string text = "km," + Nodes(spec, CsvCell, "$1", ",");
  for (const NodeSpec& from : spec.nodes) {
    absl::StrAppend(&text, "\n", CsvCell(from.name));
    for (const NodeSpec& to : spec.nodes) {
      const auto length = lengths.find({from.name, to.name});
      absl::StrAppend(&text, ",", length == lengths.end() ? "0" : JsonNumber(length->second));
    }
  }
  return text;
}

std::vector<SheetToWrite> Sheets(const NetworkSpec& spec) {
  SheetToWrite nodes = {"Nodes", {{"name", "latitude", "longitude"}}};
  SheetToWrite links = {"Links", {{"source", "destination", "length_km"}}};
  for (const NodeSpec& node : spec.nodes) {
    nodes.rows.push_back({node.name, *node.latitude, *node.longitude});
  }
  for (const LinkSpec& link : spec.links) links.rows.push_back({link.a, link.b, *link.length_km});
  return {nodes, links};
}

std::string Xlsx(const NetworkSpec& spec) { return WriteXlsx(Sheets(spec)); }
std::string Xls(const NetworkSpec& spec) { return WriteXls(Sheets(spec)); }

}  // namespace

std::span<const NetworkWriter> NetworkWriters() {
  static constexpr NetworkWriter kWriters[] = {
      {"native", WriteNative},
      {"gml", Gml},
      {"graphml", GraphMl},
      {"node-link", NodeLink},
      {"gnpy", Gnpy},
      {.format = "sndlib-native",
       .write = SndlibNative,
       .has_lengths = false,
       .allows_any_name = false},
      {.format = "sndlib-xml", .write = SndlibXml, .has_lengths = false},
      {.format = "csv", .write = Csv, .has_coordinates = false},
      {.format = "edge-list",
       .write = EdgeList,
       .has_coordinates = false,
       .allows_any_name = false},
      {"net2plan", Net2Plan},
      {.format = "rfc8345", .write = Rfc8795, .has_lengths = false},
      {"rfc8345-xml", Rfc8345Xml},
      {.format = "matrix",
       .write = Matrix,
       .has_coordinates = false,
       .allows_any_name = false,
       .is_matrix = true},
      {.format = "xlsx", .write = Xlsx, .is_text = false},
      {.format = "xls", .write = Xls, .is_text = false}};
  return kWriters;
}

}  // namespace bandway::test
