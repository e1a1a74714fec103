#include "core/readers/syntax/unread_formats.h"

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/readers/syntax/scanner.h"
#include "core/readers/syntax/words.h"

namespace bandway {
namespace {

using std::string_view_literals::operator""sv;

constexpr char kConvertGraph[] = "convert it to GraphML, as NetworkX or Gephi can";
constexpr UnreadFormat kTapi = {"T-API", "give the topology as RFC 8345, or as a CSV list"};

// A line that is neither empty nor a comment.
struct TextLine {
  absl::string_view operator[](size_t i) const { return i < words.size() ? words[i] : ""; }

  absl::string_view text;
  std::vector<absl::string_view> words;
};
using Lines = std::vector<TextLine>;

// The whole lines of a sample from the start of `text`.
Lines SampleLines(absl::string_view text) {
  constexpr size_t kSampledBytes = 1 << 16;
  if (text.size() > kSampledBytes) {
    text = text.substr(0, std::min(text.rfind('\n', kSampledBytes), kSampledBytes));
  }
  Lines lines;
  for (const absl::string_view line : absl::StrSplit(text, '\n', absl::SkipWhitespace())) {
    TextLine split = {line, absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty())};
    if (absl::StrContains("#%", split[0][0]) || absl::StartsWith(split[0], "//")) continue;
    lines.push_back(std::move(split));
  }
  return lines;
}

bool IsAnyOf(absl::string_view word, std::initializer_list<absl::string_view> words) {
  return std::ranges::any_of(words, [&](auto each) { return absl::EqualsIgnoreCase(word, each); });
}

// Whether `text` starts with one of `keywords`, perhaps a name, and a brace.
bool OpensBlock(absl::string_view text, std::initializer_list<absl::string_view> keywords) {
  Scanner in(text);
  for (in.SkipSpace(); in.next() == '/'; in.SkipSpace()) {
    const absl::string_view end = absl::StartsWith(in.rest(), "/*") ? "*/" : "\n";
    in.Take(std::min(in.rest().find(end), in.rest().size()) + end.size());
  }
  const auto take_word = [&in] {
    const bool quoted = in.Consume('"');
    const absl::string_view word = in.TakeUntil(quoted ? "\"" : " \t\n{");
    if (quoted) in.Take(1);
    in.SkipSpace();
    return word;
  };
  absl::string_view word = take_word();
  if (IsAnyOf(word, {"strict"})) word = take_word();
  if (!IsAnyOf(word, keywords)) return false;
  take_word();
  // And not an edge's dictionary, as in `graph B {'length': 2}`.
  return in.Consume('{') && in.next() != '\'' && in.next() != '}';
}

bool IsPajek(const Lines& lines) { return IsAnyOf(lines[0][0], {"*vertices", "*network"}); }

// "NODES 2", their rows, "EDGES 1", and theirs.
bool IsSectioned(const Lines& lines) {
  if (lines[0][0] != "NODES" && lines[0][0] != "DEMANDS") return false;
  return lines[0].words.size() == 2 && ParseInteger(lines[0][1]) && lines.size() > 1 &&
         (lines[1][0] == "label" || std::ranges::any_of(lines, [](const TextLine& line) {
            return line[0] == "EDGES" && line.words.size() == 2;
          }));
}

// A node and its count of neighbours, and then a line for each of those.
bool IsMultilineAdjacency(const Lines& lines) {
  int neighbours_left = 0;
  bool has_neighbour = false;
  for (const TextLine& line : lines) {
    if (neighbours_left > 0) {
      if (line.words.size() > 1 && !absl::StartsWith(line[1], "{")) return false;
      has_neighbour = true;
      --neighbours_left;
    } else {
      neighbours_left = line.words.size() == 2 ? ParseInteger(line[1]).value_or(-1) : -1;
      if (neighbours_left < 0) return false;
    }
  }
  return has_neighbour;
}

// A line for each node, with those of its neighbours that come later. So the last has none.
bool IsAdjacency(const Lines& lines) {
  if (lines.back().words.size() > 1 || lines.front().words.size() == 1) return false;
  absl::flat_hash_set<absl::string_view> nodes;
  for (const TextLine& line : lines) {
    if (!nodes.insert(line[0]).second) return false;
  }
  return std::ranges::all_of(lines, [&](const TextLine& line) {
    return std::ranges::all_of(line.words, [&](auto word) { return nodes.contains(word); });
  });
}

// Nearly every line is a key or an item, and some lie inside others.
bool IsYaml(const Lines& lines) {
  size_t keys = 0;
  size_t marks = 0;
  bool nested = false;
  for (const TextLine& line : lines) {
    const bool item = line[0] == "-";
    const bool key = absl::EndsWith(line[item ? 1 : 0], ":");
    keys += key ? 1 : 0;
    marks += key || item || line[0] == "---" ? 1 : 0;
    nested = nested || item || (key && line.text.front() == ' ');
  }
  return keys > 0 && nested && 4 * marks > 3 * lines.size();
}

bool IsDimacs(const Lines& lines) {
  const auto line =
      std::ranges::find_if(lines, [](const TextLine& each) { return each[0] != "c"; });
  return line != lines.end() && line->words.size() == 4 && (*line)[0] == "p" &&
         IsAnyOf((*line)[1], {"edge", "col", "sp", "max", "min"});
}

bool IsTsplib(const Lines& lines) {
  return std::ranges::any_of(lines, [](const TextLine& line) {
    return line[0] == "NODE_COORD_SECTION" || line[0] == "EDGE_WEIGHT_SECTION";
  });
}

bool IsAmpl(const Lines& lines) {
  return IsAnyOf(lines[0][0], {"set", "param", "param:", "data;"}) &&
         std::ranges::any_of(lines,
                             [](const auto& line) { return IsAnyOf(":=", {line[1], line[2]}); });
}

bool IsMermaid(const Lines& lines) {
  return IsAnyOf(lines[0][0], {"graph", "flowchart"}) &&
         IsAnyOf(absl::StripSuffix(lines[0][1], ";"), {"LR", "RL", "TD", "TB", "BT"});
}

bool HasKeyStarting(Value object, absl::string_view start) {
  for (const Value member : object) {
    if (absl::StartsWith(member.key(), start)) return true;
  }
  return false;
}

// Whether the first item of the list under `key` has `member`.
bool FirstItemHas(Value object, absl::string_view key, absl::string_view member) {
  const std::optional<Value> list = object.Find(key);
  return list && list->is_list() && list->begin() != list->end() && (*list->begin()).Find(member);
}

// Of JSON without "nodes", which every format that is read but GNPy's and RFC 8345's has.
std::optional<UnreadFormat> FindJsonWithoutNodes(Value root) {
  const absl::string_view type = root.TextOf("type");
  if (IsAnyOf(type, {"FeatureCollection", "Feature", "GeometryCollection", "LineString",
                     "MultiLineString"})) {
    return UnreadFormat{"GeoJSON"};
  }
  if (type == "Topology" && root.Find("arcs")) return UnreadFormat{"TopoJSON"};
  if (root.Find("features")) return UnreadFormat{"GeoJSON or Esri JSON"};
  if (HasKeyStarting(root, "tapi-") || root.Find("service-interface-point") ||
      HasKeyStarting(root.Find("context").value_or(root), "tapi-")) {
    return kTapi;
  }
  if (root.Find("elements").value_or(root).Find("nodes") ||
      FirstItemHas(root, "elements", "data")) {
    return UnreadFormat{"Cytoscape JSON", kConvertGraph};
  }
  if (root.Find("graph").value_or(root).Find("nodes") || root.Find("graphs")) {
    return UnreadFormat{"the JSON Graph Format", kConvertGraph};
  }
  if (FirstItemHas(root, "networks", "spans")) return UnreadFormat{"the Open Fibre Data Standard"};
  if (HasKeyStarting(root, "network-topology")) return UnreadFormat{"an OpenDaylight topology"};
  if (root.Find("devices")) return UnreadFormat{"a controller's inventory, as of ONOS or TeraFlow"};
  if (root.Find("nbformat")) return UnreadFormat{"a Jupyter notebook"};
  return std::nullopt;
}

}  // namespace

absl::Status UnreadFormat::Refuse(const Report& report) const {
  return report.Error(0, "this is ", name, ", which is not read; ", remedy);
}

std::optional<UnreadFormat> FindUnreadBinary(absl::string_view bytes) {
  struct Magic {
    std::string_view bytes;
    UnreadFormat format;
    size_t offset = 0;
  };
  constexpr Magic kMagics[] = {
      {"\x1F\x8B", {"compressed with gzip", kUnpackFirst}},
      {"\xFD\x37zXZ", {"compressed with xz", kUnpackFirst}},
      {"1AY&SY", {"compressed with bzip2", kUnpackFirst}, 4},
      {"\x28\xB5\x2F\xFD", {"compressed with zstd", kUnpackFirst}},
      {"7z\xBC\xAF", {"a 7z archive", kUnpackFirst}},
      {"Rar!\x1A", {"a RAR archive", kUnpackFirst}},
      {"ustar\0"sv, {"a tar archive", kUnpackFirst}, 257},
      {"ustar  \0"sv, {"a tar archive", kUnpackFirst}, 257},
      {"%PDF-", {"a PDF document"}},
      {"{\\rtf", {"an RTF document", "save it as plain text"}},
      {"\x89PNG", {"a PNG image"}},
      {"\xFF\xD8\xFF", {"a JPEG image"}},
      {"\0\0\x27\x0A"sv, {"an Esri shapefile"}},
      {"SQLite format 3\0"sv, {"an SQLite database or a GeoPackage"}},
      {"\0\1\0\0Standard "sv, {"an Access database"}},
      {"PAR1\x15", {"a Parquet table"}},
      {"\x93NUMPY", {"a NumPy array", "write it with numpy.savetxt"}},
      {"MATLAB 5.0 MAT", {"a MATLAB file", "write its matrix with writematrix"}},
      {"MATLAB 7.3 MAT", {"a MATLAB file", "write its matrix with writematrix"}},
      {"\x89HDF", {"an HDF5 file"}},
      {"\x80\2", {"a Python pickle", kConvertGraph}},
      {"\x80\3", {"a Python pickle", kConvertGraph}},
      {"\x80\4", {"a Python pickle", kConvertGraph}},
      {"\x80\5", {"a Python pickle", kConvertGraph}}};
  for (const auto& [magic, format, offset] : kMagics) {
    if (absl::ClippedSubstr(bytes, offset, magic.size()) ==
        absl::string_view(magic.data(), magic.size())) {
      return format;
    }
  }
  return std::nullopt;
}

std::optional<UnreadFormat> FindUnreadText(absl::string_view text) {
  constexpr std::pair<absl::string_view, UnreadFormat> kByStart[] = {
      {"LEDA.GRAPH", {"a LEDA graph", kConvertGraph}},
      {"nodedef>", {"a GDF graph", kConvertGraph}},
      {"(tlp ", {"a Tulip graph", kConvertGraph}},
      {"dl n=", {"a UCINET DL graph", kConvertGraph}},
      {"dl n =", {"a UCINET DL graph", kConvertGraph}},
      {"@nodes", {"a LEMON graph"}},
      {"Topology: ( ", {"a BRITE topology"}},
      {"LINESTRING (", {"WKT geometry"}},
      {"LINESTRING(", {"WKT geometry"}}};
  constexpr std::pair<bool (*)(const Lines&), UnreadFormat> kByShape[] = {
      {IsPajek, {"a Pajek network", kConvertGraph}},
      {IsSectioned, {"a sectioned .graph or .demands file, as of REPETITA"}},
      {IsMultilineAdjacency, {"a multiline adjacency list", kConvertGraph}},
      {IsAdjacency, {"an adjacency list", kConvertGraph}},
      {IsYaml, {"YAML", "convert it to JSON if it has \"nodes\" and \"links\", or else to CSV"}},
      {IsDimacs, {"a DIMACS graph"}},
      {IsTsplib, {"a TSPLIB instance"}},
      {IsAmpl, {"AMPL data"}},
      {IsMermaid, {"a Mermaid diagram"}}};
  if (OpensBlock(text, {"graph", "digraph"})) {
    return UnreadFormat{"a Graphviz DOT graph", "convert it with Graphviz's gv2gml"};
  }
  if (OpensBlock(text, {"network"})) return UnreadFormat{"an OMNeT++ NED network"};
  if (OpensBlock(text, {"module"})) return UnreadFormat{"a YANG module", "give the data instead"};
  const Lines lines = SampleLines(text);
  if (lines.empty()) return std::nullopt;
  for (const auto& [start, format] : kByStart) {
    if (absl::StartsWithIgnoreCase(Trim(lines[0].text), start)) return format;
  }
  for (const auto& [has_shape, format] : kByShape) {
    if (has_shape(lines)) return format;
  }
  return std::nullopt;
}

std::optional<UnreadFormat> FindUnreadJson(Value root) {
  if (root.is_list()) return UnreadFormat{"a bare JSON list"};
  if (!root.Find("nodes")) return FindJsonWithoutNodes(root);
  if (root.Find("links") || root.Find("edges")) return std::nullopt;
  if (root.Find("adjacency")) return UnreadFormat{"NetworkX's adjacency JSON", kConvertGraph};
  if (root.Find("spans")) return UnreadFormat{"the Open Fibre Data Standard"};
  return std::nullopt;
}

std::optional<UnreadFormat> FindUnreadXml(Value root) {
  constexpr std::pair<absl::string_view, UnreadFormat> kByRoot[] = {
      {"kml", {"KML"}},
      {"gpx", {"GPX"}},
      {"osm", {"OpenStreetMap XML"}},
      {"FeatureCollection", {"Geography Markup Language"}},
      {"gexf", {"GEXF", kConvertGraph}},
      {"gxl", {"GXL", kConvertGraph}},
      {"graph", {"XGMML", kConvertGraph}},
      {"svg", {"an SVG drawing"}},
      {"mxfile", {"a draw.io drawing"}},
      {"mxGraphModel", {"a draw.io drawing"}},
      {"VisioDocument", {"a Visio drawing"}},
      {"Workbook", {"an Excel 2003 XML spreadsheet", kSaveAsWorkbook}},
      {"context", kTapi}};
  for (const auto& [name, format] : kByRoot) {
    if (root.key() == name) return format;
  }
  if (absl::StrContains(root.TextOf("@mimetype"), "opendocument")) {
    return UnreadFormat{"a flat OpenDocument file", kSaveAsWorkbook};
  }
  return std::nullopt;
}

}  // namespace bandway
