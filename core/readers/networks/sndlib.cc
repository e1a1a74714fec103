#include "core/readers/networks/sndlib.h"

#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

absl::StatusOr<double> Number(Value value, absl::string_view what, const Report& report) {
  if (const std::optional<double> number = ParseNumber(value.text())) return *number;
  return report.Error(value.line(), "the ", what, " ", Quote(value.text()), " is not a number");
}

// One line of a section in the native format.
class Record {
 public:
  // Takes the values that start on the line of the one at `next`.
  Record(Value::Iterator& next, Value::Iterator end) {
    for (const int line = (*next).line(); next != end && (*next).line() == line; ++next) {
      const Value value = *next;
      values_.push_back(value);
      shape_ += !value.is_list() ? 'w' : value.size() == 2 ? 'P' : 'L';
    }
  }

  // A letter for each value: w for a word, P for a list of two, and L for any other list.
  const std::string& shape() const { return shape_; }
  int line() const { return values_.front().line(); }
  Value operator[](size_t i) const { return values_[i]; }
  // The two halves of the list that follows the id.
  Value first() const { return *values_[1].begin(); }
  Value second() const {
    Value::Iterator half = values_[1].begin();
    ++half;
    return *half;
  }

 private:
  std::vector<Value> values_;
  std::string shape_;
};

absl::Status ReadMeta(const Record& record, SndlibFile& file, const Report&) {
  if (record.shape() == "www" && record[0].text() == "unit") {
    file.unit = std::string(record[2].text());
  }
  return absl::OkStatus();
}

absl::Status ReadNode(const Record& record, SndlibFile& file, const Report& report) {
  DraftNode node = {record.line(), CanonicalId(record[0].text())};
  if (record.shape() == "wP") {
    BANDWAY_ASSIGN_OR_RETURN(node.longitude, Number(record.first(), "longitude", report));
    BANDWAY_ASSIGN_OR_RETURN(node.latitude, Number(record.second(), "latitude", report));
  } else if (record.shape() != "w" && (record.shape() != "wL" || record[1].size() > 0)) {
    return report.Error(record.line(), "expected one node: NAME ( LONGITUDE LATITUDE )");
  }
  return file.network.Add(std::move(node), report);
}

absl::Status ReadLink(const Record& record, SndlibFile& file, const Report& report) {
  const std::string& shape = record.shape();
  if (shape != "wP" && shape != "wPwwww" && shape != "wPwwwwP" && shape != "wPwwwwL") {
    return report.Error(record.line(), "expected one link: NAME ( SOURCE TARGET ), then four ",
                        "numbers and ( MODULES )");
  }
  return file.network.Add(DraftLink{record.line(),
                                    LinkDirection::kUnstated,
                                    {.name = std::string(record[0].text()),
                                     .a = CanonicalId(record.first().text()),
                                     .b = CanonicalId(record.second().text())}},
                          report);
}

absl::Status ReadDemand(const Record& record, SndlibFile& file, const Report& report) {
  if (record.shape() != "wPwww") {
    return report.Error(record.line(), "expected one demand: NAME ( SOURCE TARGET ) ROUTING_UNIT ",
                        "VALUE MAX_PATH_LENGTH");
  }
  BANDWAY_ASSIGN_OR_RETURN(const double volume, Number(record[3], "demand value", report));
  file.demands.push_back({record.line(), std::string(record.first().text()),
                          std::string(record.second().text()), volume,
                          !absl::EqualsIgnoreCase(record[4].text(), "UNLIMITED")});
  return absl::OkStatus();
}

absl::Status ReadSection(Value section, SndlibFile& file, const Report& report) {
  using Reader = absl::Status (*)(const Record&, SndlibFile&, const Report&);
  constexpr std::pair<absl::string_view, Reader> kSections[] = {
      {"META", ReadMeta}, {"NODES", ReadNode}, {"LINKS", ReadLink}, {"DEMANDS", ReadDemand}};
  for (const auto& [name, read] : kSections) {
    if (!absl::EqualsIgnoreCase(section.key(), name)) continue;
    for (Value::Iterator next = section.begin(); next != section.end();) {
      BANDWAY_RETURN_IF_ERROR(read(Record(next, section.end()), file, report));
    }
    return absl::OkStatus();
  }
  if (section.key() == "ADMISSIBLE_PATHS") {
    file.lists_paths = file.lists_paths || section.size() > 0;
    return absl::OkStatus();
  }
  return report.Error(section.line(), "unknown section ", Quote(section.key()), "; the sections ",
                      "are META, NODES, LINKS, DEMANDS and ADMISSIBLE_PATHS");
}

// Calls `read` with each element in the `list` elements of `parent`, which must all be `item`s.
template <typename Read>
absl::Status ForEachElement(Value parent, absl::string_view list, absl::string_view item,
                            const Report& report, Read read) {
  for (const Value child : parent) {
    if (child.key() != list) continue;
    for (const Value element : child) {
      if (!element.is_object()) continue;  // An attribute.
      if (element.key() != item) {
        return report.Error(element.line(), "expected <", item, ">, but found ",
                            Quote(element.key()));
      }
      BANDWAY_RETURN_IF_ERROR(read(element));
    }
  }
  return absl::OkStatus();
}

absl::Status ReadXmlNode(Value element, Draft& draft, const Report& report) {
  DraftNode node = {element.line(), CanonicalId(element.TextOf("@id"))};
  const Value coordinates = element.Find("coordinates").value_or(element);
  if (const std::optional<Value> x = coordinates.Find("x")) {
    BANDWAY_ASSIGN_OR_RETURN(node.longitude, Number(*x, "longitude", report));
  }
  if (const std::optional<Value> y = coordinates.Find("y")) {
    BANDWAY_ASSIGN_OR_RETURN(node.latitude, Number(*y, "latitude", report));
  }
  return draft.Add(std::move(node), report);
}

absl::Status ReadXmlDemand(Value element, SndlibFile& file, const Report& report) {
  const std::optional<Value> value = element.Find("demandValue");
  if (!value) return report.Error(element.line(), "this demand has no <demandValue>");
  BANDWAY_ASSIGN_OR_RETURN(const double volume, Number(*value, "demand value", report));
  file.demands.push_back({element.line(), std::string(element.TextOf("source")),
                          std::string(element.TextOf("target")), volume,
                          element.Find("maxPathLength").has_value()});
  file.lists_paths = file.lists_paths || element.Find("admissiblePaths");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<SndlibFile> ReadSndlibNative(Value root, const Report& report) {
  if (!root.text().empty() && !absl::StrContains(CanonicalKey(root.text()), "typenetwork")) {
    return report.Error(root.line(), "this SNDlib file is not of \"type: network\"");
  }
  SndlibFile file;
  file.network.coordinates = Coordinates::kUnstated;
  for (const Value section : root) BANDWAY_RETURN_IF_ERROR(ReadSection(section, file, report));
  return file;
}

bool IsSndlibXml(Value root) {
  return root.key() == "network" && (root.Find("networkStructure") || root.Find("demands"));
}

absl::StatusOr<SndlibFile> ReadSndlibXml(Value root, const Report& report) {
  SndlibFile file;
  file.unit = std::string(root.Find("meta").value_or(root).TextOf("unit"));
  const Value structure = root.Find("networkStructure").value_or(root);
  const absl::string_view type = structure.Find("nodes").value_or(root).TextOf("@coordinatesType");
  file.network.coordinates = type == "geographical" ? Coordinates::kDegrees
                             : type == "pixel"      ? Coordinates::kPixels
                                                    : Coordinates::kUnstated;
  BANDWAY_RETURN_IF_ERROR(ForEachElement(structure, "nodes", "node", report, [&](Value node) {
    return ReadXmlNode(node, file.network, report);
  }));
  BANDWAY_RETURN_IF_ERROR(ForEachElement(structure, "links", "link", report, [&](Value link) {
    return file.network.Add(DraftLink{link.line(),
                                      LinkDirection::kUnstated,
                                      {.name = std::string(link.TextOf("@id")),
                                       .a = CanonicalId(link.TextOf("source")),
                                       .b = CanonicalId(link.TextOf("target"))}},
                            report);
  }));
  BANDWAY_RETURN_IF_ERROR(ForEachElement(root, "demands", "demand", report, [&](Value demand) {
    return ReadXmlDemand(demand, file, report);
  }));
  return file;
}

}  // namespace bandway
