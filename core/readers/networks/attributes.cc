#include "core/readers/networks/attributes.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kMaxListedAttributes = 20;
constexpr absl::string_view kLatitude[] = {"latitude", "lat"};
constexpr absl::string_view kLongitude[] = {"longitude", "lon", "lng", "long"};
constexpr absl::string_view kPosition[] = {"pos", "position", "coordinates"};
constexpr absl::string_view kSource[] = {"source", "from", "src"};
constexpr absl::string_view kTarget[] = {"target", "to", "dst", "destination"};

// The texts in a list, or the one text of anything else.
std::vector<absl::string_view> Items(Value value) {
  if (!value.is_list()) return {value.text()};
  std::vector<absl::string_view> items;
  for (const Value item : value) items.push_back(item.text());
  return items;
}

// Whether `value` holds other values. The attributes of an XML element do not count.
bool IsNested(Value value) {
  for (const Value child : value) {
    if (!absl::StartsWith(child.key(), "@")) return true;
  }
  return false;
}

// Two values for one figure leave it unknown which is meant.
absl::Status CheckFiguresAgree(std::span<const Attribute> attributes, const Report& report) {
  absl::flat_hash_map<std::string, absl::string_view> figures;
  for (const auto& [name, value] : attributes) {
    const std::string key = CanonicalKey(name);
    const bool figure = IsOneOf(key, kLatitude) || IsOneOf(key, kLongitude) ||
                        key == "converters" || KilometresPerUnit(key);
    if (!figure || MeansMissing(value.text())) continue;
    const absl::string_view first = figures.emplace(key, value.text()).first->second;
    if (first == value.text()) continue;
    return report.Error(value.line(), Quote(name), " is given twice, as ", Quote(first), " and ",
                        Quote(value.text()));
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<Attribute> AttributesOf(Value object) {
  std::vector<Attribute> attributes;
  for (const Value member : object) attributes.push_back({member.key(), member});
  return attributes;
}

absl::Status AttributeReader::AddNode(DraftNode node, std::span<const Attribute> attributes) {
  BANDWAY_RETURN_IF_ERROR(CheckFiguresAgree(attributes, report_));
  const bool has_id = !node.id.empty();
  for (const Attribute& attribute : attributes) {
    const std::string key = CanonicalKey(attribute.name);
    if (attribute.value.is_null() || (has_id && key == "id")) continue;
    BANDWAY_RETURN_IF_ERROR(Read(attribute, key, node));
  }
  return draft_.Add(std::move(node), report_);
}

absl::Status AttributeReader::AddLink(DraftLink link, std::span<const Attribute> attributes) {
  BANDWAY_RETURN_IF_ERROR(CheckFiguresAgree(attributes, report_));
  const bool has_ends = !link.spec.a.empty();
  for (const Attribute& attribute : attributes) {
    if (attribute.value.is_null()) continue;
    // The Topology Zoo's "Source" is where a fact came from, so the ends' keys must be exact.
    if (!has_ends && IsOneOf(attribute.name, kSource)) {
      BANDWAY_RETURN_IF_ERROR(ReadId(attribute, link.spec.a));
    } else if (!has_ends && IsOneOf(attribute.name, kTarget)) {
      BANDWAY_RETURN_IF_ERROR(ReadId(attribute, link.spec.b));
    } else {
      BANDWAY_RETURN_IF_ERROR(Read(attribute, CanonicalKey(attribute.name), link.spec));
    }
  }
  return draft_.Add(std::move(link), report_);
}

absl::Status AttributeReader::Read(const Attribute& attribute, absl::string_view key,
                                   DraftNode& node) {
  const absl::string_view text = attribute.value.text();
  if (attribute.name == "id") return ReadId(attribute, node.id);
  if (IsOneOf(key, kLatitude)) return ReadNumber(attribute, 1, node.latitude);
  if (IsOneOf(key, kLongitude)) return ReadNumber(attribute, 1, node.longitude);
  if (IsOneOf(key, kPosition) && attribute.value.is_list()) return ReadPosition(attribute, node);
  if (key == "converters") {
    node.converters = ParseInteger(text);
    if (node.converters || MeansMissing(text)) return absl::OkStatus();
    return report_.Error(attribute.value.line(), "converters: expected a whole number, but found ",
                         attribute.value.Describe());
  }
  // NetworkX fills "label" with the id, and then "name" says more.
  const bool better =
      key == "label" ? text != node.id : node.label.empty() || node.label == node.id;
  if (key != "label" && key != "name") {
    NoteUnused(attribute.name);
  } else if (!text.empty() && (better || node.label.empty())) {
    node.label = std::string(text);
  }
  return absl::OkStatus();
}

absl::Status AttributeReader::Read(const Attribute& attribute, absl::string_view key,
                                   LinkSpec& link) {
  if (const std::optional<double> scale = KilometresPerUnit(key, &report_)) {
    if (!link.length_km || key.find("km") != absl::string_view::npos) {
      link.length_km.reset();
      return ReadNumber(attribute, *scale, link.length_km);
    }
  }
  if (key == "name") {
    link.name = std::string(attribute.value.text());
  } else if (NamesSrlgs(key)) {
    for (const absl::string_view item : Items(attribute.value)) AddSrlgs(item, link);
  } else if (NamesUnavailableWavelengths(key)) {
    return AddUnavailableWavelengths(absl::StrJoin(Items(attribute.value), " "),
                                     attribute.value.line(), link, report_);
  } else if (key != "id" && key != "key") {
    has_weights_ = has_weights_ || key == "weight";
    NoteUnused(attribute.name);
  }
  return absl::OkStatus();
}

absl::Status AttributeReader::ReadPosition(const Attribute& attribute, DraftNode& node) {
  const std::vector<absl::string_view> items = Items(attribute.value);
  if (items.size() != 2 || node.latitude || node.longitude) {
    NoteUnused(attribute.name);
    return absl::OkStatus();
  }
  draft_.coordinates = Coordinates::kUnstated;
  report_.Assume("a node's position gives x or longitude first");
  Value::Iterator item = attribute.value.begin();
  BANDWAY_RETURN_IF_ERROR(ReadNumber({attribute.name, *item}, 1, node.longitude));
  ++item;
  return ReadNumber({attribute.name, *item}, 1, node.latitude);
}

absl::Status AttributeReader::ReadNumber(const Attribute& attribute, double scale,
                                         std::optional<double>& number) {
  const Value value = attribute.value;
  if (const std::optional<double> parsed = ParseNumber(value.text())) {
    number = *parsed * scale;
    return absl::OkStatus();
  }
  const bool nested = IsNested(value);
  if (!nested && MeansMissing(value.text())) return absl::OkStatus();
  return report_.Error(value.line(), Quote(attribute.name), ": expected a number, but found ",
                       nested ? value.Describe() : Quote(value.text()));
}

absl::Status AttributeReader::ReadId(const Attribute& attribute, std::string& id) {
  if (!id.empty()) {
    return report_.Error(attribute.value.line(), Quote(attribute.name), " is given twice");
  }
  // NetworkX writes a tuple, such as a place in a grid, as a list.
  id = CanonicalId(absl::StrJoin(Items(attribute.value), "_"));
  return absl::OkStatus();
}

void AttributeReader::NoteUnused(absl::string_view name) {
  if (unused_.size() <= kMaxListedAttributes) unused_.emplace(name);
}

void AttributeReader::ReportUnused() const {
  if (unused_.empty()) return;
  const auto has_length = [](const DraftLink& link) { return link.spec.length_km.has_value(); };
  if (has_weights_ && std::ranges::none_of(draft_.links, has_length)) {
    report_.Warn("weights", 0,
                 "the links have a \"weight\", which may be any cost and is not used; ",
                 "if it is their length, rename it \"length_km\"");
  }
  const auto quote = [](std::string* list, const std::string& name) { *list += Quote(name); };
  report_.Assume("these attributes do not matter: ", absl::StrJoin(unused_, ", ", quote),
                 unused_.size() > kMaxListedAttributes ? " and any others" : "");
}

std::optional<double> KilometresPerUnit(absl::string_view key, Report* report) {
  constexpr std::pair<absl::string_view, double> kUnits[] = {
      {"km", 1},         {"kilometres", 1}, {"kilometers", 1}, {"m", 0.001},
      {"metres", 0.001}, {"meters", 0.001}, {"mi", 1.609344},  {"miles", 1.609344}};
  for (const absl::string_view kind : {"link", "fibre", "fiber", "span", "route", "cable"}) {
    absl::ConsumePrefix(&key, kind);
  }
  const bool named = absl::ConsumePrefix(&key, "length") || absl::ConsumePrefix(&key, "len") ||
                     absl::ConsumePrefix(&key, "distance") || absl::ConsumePrefix(&key, "dist");
  if (named && key.empty()) {
    if (report != nullptr) report->Assume("the file's lengths are in kilometres");
    return 1;
  }
  if (named) absl::ConsumePrefix(&key, "in");
  for (const auto& [unit, kilometres] : kUnits) {
    if (key == unit && (named || unit.size() > 1)) return kilometres;
  }
  return std::nullopt;
}

bool NamesSrlgs(absl::string_view key) { return key == "srlg" || key == "srlgs"; }

bool NamesUnavailableWavelengths(absl::string_view key) { return key == "unavailablewavelengths"; }

void AddSrlgs(absl::string_view text, LinkSpec& link) {
  for (const absl::string_view item : absl::StrSplit(text, absl::ByAnyChar(",;|"))) {
    // One too many is enough for the check of the spec to refuse.
    if (link.srlgs.size() > kMaxSrlgsPerLink) return;
    const std::string srlg = CanonicalId(item);
    if (MeansMissing(srlg) || std::ranges::find(link.srlgs, srlg) != link.srlgs.end()) continue;
    link.srlgs.push_back(srlg);
  }
}

absl::Status AddUnavailableWavelengths(absl::string_view text, int line, LinkSpec& link,
                                       const Report& report) {
  if (MeansMissing(text)) return absl::OkStatus();
  for (const absl::string_view item :
       absl::StrSplit(text, absl::ByAnyChar(",;| "), absl::SkipEmpty())) {
    const std::optional<int> wavelength = ParseInteger(item);
    if (!wavelength) {
      return report.Error(line, "the unavailable wavelength ", Quote(item),
                          " is not a whole number");
    }
    link.unavailable_wavelengths.push_back(*wavelength);
  }
  return absl::OkStatus();
}

}  // namespace bandway
