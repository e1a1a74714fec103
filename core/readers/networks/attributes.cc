#include "core/readers/networks/attributes.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/networks/lengths.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/networks/wavelengths.h"
#include "core/readers/syntax/lists.h"
#include "core/readers/syntax/units.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr size_t kMaxListedAttributes = 20;
constexpr Field kNodeFields[] = {Field::kNodeName, Field::kLatitude, Field::kLongitude,
                                 Field::kConverters};
// The ends come first.
constexpr Field kLinkFields[] = {
    Field::kSource, Field::kDestination,           Field::kName, Field::kLength, Field::kUnit,
    Field::kSrlgs,  Field::kUnavailableWavelengths};

bool NamesPosition(absl::string_view key) {
  return key == "pos" || key == "position" || key == "coordinates";
}

std::optional<Field> GuessNodeField(const Attribute&, absl::string_view key) {
  constexpr absl::string_view kLongitude[] = {"longitude", "lon", "lng", "long"};
  if (key == "latitude" || key == "lat") return Field::kLatitude;
  if (IsOneOf(key, kLongitude)) return Field::kLongitude;
  if (key == "converters") return Field::kConverters;
  if (key == "label" || key == "name") return Field::kNodeName;
  return std::nullopt;
}

std::optional<Field> GuessLinkField(const Attribute& attribute, absl::string_view key) {
  // The Topology Zoo's "Source" is where a fact came from, so the ends' keys must be exact.
  constexpr absl::string_view kSource[] = {"source", "from", "src"};
  constexpr absl::string_view kTarget[] = {"target", "to", "dst", "destination"};
  if (IsOneOf(attribute.name, kSource)) return Field::kSource;
  if (IsOneOf(attribute.name, kTarget)) return Field::kDestination;
  if (key == "name") return Field::kName;
  if (NamesLength(key)) return Field::kLength;
  if (NamesLengthUnit(key) || (NamesAnyUnit(key) && KilometresIn(attribute.value.text()))) {
    return Field::kUnit;
  }
  if (NamesSrlgs(key)) return Field::kSrlgs;
  if (NamesUnavailableWavelengths(key)) return Field::kUnavailableWavelengths;
  return std::nullopt;
}

// Of a graph: {"length_unit": "m"} or {"units": {"length": "m"}}.
std::optional<Value> LengthUnitIn(const Attribute& attribute) {
  const std::string key = CanonicalKey(attribute.name);
  if (GuessLinkField(attribute, key) == Field::kUnit) return attribute.value;
  if (!NamesAnyUnit(key)) return std::nullopt;
  for (const Value member : attribute.value) {
    if (NamesLength(CanonicalKey(member.key()))) return member;
  }
  return std::nullopt;
}

// Calls `visit(attribute)` for the risk groups within a link's attribute, such as "properties".
template <typename Visit>
void ForEachNestedSrlgs(Value value, const Visit& visit) {
  for (const Value member : value) {
    if (NamesSrlgs(CanonicalKey(member.key()))) {
      visit(Attribute{member.key(), member});
    } else {
      ForEachNestedSrlgs(member, visit);
    }
  }
}

bool IsFigure(Field field) {
  return field == Field::kLatitude || field == Field::kLongitude || field == Field::kConverters ||
         field == Field::kLength || field == Field::kUnit;
}

void Remember(absl::string_view name, std::set<std::string>& names) {
  if (names.size() <= kMaxListedAttributes) names.emplace(name);
}

}  // namespace

std::vector<Attribute> AttributesOf(Value object) {
  std::vector<Attribute> attributes;
  for (const Value member : object) attributes.push_back({member.key(), member});
  return attributes;
}

AttributeReader::AttributeReader(Draft& draft, const ColumnNames& columns, Report& report)
    : draft_(draft),
      report_(report),
      unmet_(columns),
      given_unit_(TakeGivenUnit(unmet_)),
      columns_(unmet_) {
  draft.follows_columns = true;
}

absl::Status AttributeReader::ReadGraph(std::span<const Attribute> attributes) {
  for (const Attribute& attribute : attributes) {
    if (attribute.name == "node" || attribute.name == "edge") continue;
    if (LooksLikeSrlgs(attribute.name)) Remember(attribute.name, unused_tables_);
    const std::optional<Value> unit = LengthUnitIn(attribute);
    if (!unit) continue;
    BANDWAY_ASSIGN_OR_RETURN(graph_unit_, ReadLengthUnit(unit->text(), unit->line(), report_));
  }
  return absl::OkStatus();
}

absl::Status AttributeReader::AddNode(DraftNode node, std::span<const Attribute> attributes) {
  BANDWAY_ASSIGN_OR_RETURN(const auto known, Identify(attributes, kNodeFields, GuessNodeField));
  const bool has_id = !node.id.empty();
  std::vector<Attribute> position;
  for (const Attribute& attribute : attributes) {
    if (attribute.value.is_null()) continue;
    if (!has_id && attribute.name == "id") BANDWAY_RETURN_IF_ERROR(ReadId(attribute, node.id));
    if (NamesPosition(CanonicalKey(attribute.name))) position.push_back(attribute);
  }
  for (const Known& attribute : known) BANDWAY_RETURN_IF_ERROR(Read(attribute, node));
  BANDWAY_RETURN_IF_ERROR(ReadPosition(position, node));
  return draft_.Add(std::move(node), report_);
}

absl::Status AttributeReader::AddLink(DraftLink link, std::span<const Attribute> attributes) {
  const auto fields = std::span(kLinkFields).subspan(link.spec.a.empty() ? 0 : 2);
  BANDWAY_ASSIGN_OR_RETURN(const auto known, Identify(attributes, fields, GuessLinkField));
  for (const Known& attribute : known) BANDWAY_RETURN_IF_ERROR(Read(attribute, link));
  BANDWAY_RETURN_IF_ERROR(ReadLength(known, link.spec));
  return draft_.Add(std::move(link), report_);
}

absl::StatusOr<std::vector<AttributeReader::Known>> AttributeReader::Identify(
    std::span<const Attribute> attributes, std::span<const Field> fields, Guess guess) {
  const bool of_link = guess == GuessLinkField;
  const auto applies = [&](Field field) { return std::ranges::count(fields, field) > 0; };
  std::vector<Known> known;
  absl::flat_hash_map<std::string, absl::string_view> figures;
  for (const Attribute& attribute : attributes) {
    const auto& [name, value] = attribute;
    if (value.is_null() || value.text() == kNetworkxListMarker) continue;
    const std::string key = CanonicalKey(name);
    std::optional<Field> field = guess(attribute, key);
    if (field && (!applies(*field) || (field != Field::kSrlgs && IsNamed(*field)))) field.reset();
    for (const ColumnName& column : columns_) {
      if (!applies(column.field) || !column.Matches(attribute.name)) continue;
      field = column.field;
      std::erase(unmet_, column);
    }
    if (!field) {
      NoteUnknown(name, key, of_link);
      if (of_link)
        ForEachNestedSrlgs(value, [&](Attribute it) { known.push_back({it, Field::kSrlgs}); });
      continue;
    }
    known.push_back({attribute, *field});
    // Two values for one figure leave it unknown which is meant.
    if (!IsFigure(*field) || MeansMissing(value.text())) continue;
    const absl::string_view first = figures.emplace(key, value.text()).first->second;
    if (first == value.text()) continue;
    return report_.Error(value.line(), Quote(name), " is given twice, as ", Quote(first), " and ",
                         Quote(value.text()));
  }
  return known;
}

absl::Status AttributeReader::Read(const Known& attribute, DraftNode& node) {
  const absl::string_view text = attribute.value.text();
  if (attribute.field == Field::kLatitude) return ReadNumber(attribute, text, node.latitude);
  if (attribute.field == Field::kLongitude) return ReadNumber(attribute, text, node.longitude);
  if (attribute.field == Field::kConverters) {
    node.converters = ParseInteger(text);
    if (node.converters || MeansMissing(text)) return absl::OkStatus();
    return report_.Error(attribute.value.line(), "converters: expected a whole number, but found ",
                         attribute.value.Describe());
  }
  // NetworkX fills "label" with the id, and then "name" says more.
  const bool better =
      CanonicalKey(attribute.name) == "label" ? text != node.id : node.label == node.id;
  if (!text.empty() && (better || node.label.empty())) node.label = std::string(text);
  return absl::OkStatus();
}

absl::Status AttributeReader::Read(const Known& attribute, DraftLink& link) {
  const Value value = attribute.value;
  switch (attribute.field) {
    case Field::kSource:
      return ReadId(attribute, link.spec.a);
    case Field::kDestination:
      return ReadId(attribute, link.spec.b);
    case Field::kName:
      link.spec.name = std::string(value.text());
      return absl::OkStatus();
    case Field::kSrlgs:
      return ForEachItem(value, report_, SrlgAdder(link));
    case Field::kUnavailableWavelengths:
      return ForEachItem(value, report_, [&](absl::string_view item, bool) {
        return AddUnavailableWavelengths(item, value.line(), link.spec, report_);
      });
    default:
      return absl::OkStatus();
  }
}

// Of several lengths, one that says "km" counts, and otherwise the first.
absl::Status AttributeReader::ReadLength(std::span<const Known> attributes, LinkSpec& link) {
  std::optional<double> unit = given_unit_ ? given_unit_ : graph_unit_;
  for (const Known& attribute : attributes) {
    if (attribute.field != Field::kUnit) continue;
    BANDWAY_ASSIGN_OR_RETURN(
        const auto own, ReadLengthUnit(attribute.value.text(), attribute.value.line(), report_));
    if (own) unit = own;
  }
  for (const Known& attribute : attributes) {
    if (attribute.field != Field::kLength) continue;
    if (link.length_km && !absl::StrContains(CanonicalKey(attribute.name), "km")) {
      NoteUnused(attribute.name);
      continue;
    }
    const absl::string_view text = attribute.value.text();
    const Quantity quantity = SplitUnit(text);
    std::optional<double> stated = KilometresIn(quantity.unit);
    std::optional<double> number;
    BANDWAY_RETURN_IF_ERROR(ReadNumber(attribute, stated ? quantity.number : text, number));
    if (!number) continue;
    if (!stated) stated = UnitInName(attribute.name);
    needs_unit_ = needs_unit_ || !stated;
    link.length_km = *number * OrKilometres(stated ? stated : unit, report_);
  }
  return absl::OkStatus();
}

// It is two numbers: in a list, in a text, or under a repeated key.
absl::Status AttributeReader::ReadPosition(std::span<const Attribute> attributes, DraftNode& node) {
  if (attributes.empty()) return absl::OkStatus();
  const Attribute& first = attributes.front();
  std::vector<std::string> items;
  const auto collect = [&](absl::string_view item, bool) {
    for (const absl::string_view word : absl::StrSplit(item, ' ', absl::SkipEmpty())) {
      if (items.size() <= 2) items.emplace_back(word);
    }
    return absl::OkStatus();
  };
  for (const Attribute& attribute : attributes) {
    if (attribute.name != first.name) {
      NoteUnused(attribute.name);
    } else if (!ForEachItem(attribute.value, report_, collect).ok()) {
      items.clear();
    }
  }
  if (items.size() != 2 || node.latitude || node.longitude ||
      !(first.value.is_list() || (ParseNumber(items[0]) && ParseNumber(items[1])))) {
    NoteUnused(first.name);
    return absl::OkStatus();
  }
  draft_.coordinates = Coordinates::kUnstated;
  report_.Assume("a node's position gives x or longitude first");
  const Attribute scalar = {first.name, first.value.is_list() ? *first.value.begin() : first.value};
  BANDWAY_RETURN_IF_ERROR(ReadNumber(scalar, items[0], node.longitude));
  return ReadNumber(scalar, items[1], node.latitude);
}

absl::Status AttributeReader::ReadNumber(const Attribute& attribute, absl::string_view text,
                                         std::optional<double>& number) const {
  if (const std::optional<double> parsed = ParseNumber(text)) {
    number = parsed;
    return absl::OkStatus();
  }
  const Value value = attribute.value;
  const bool nested = IsNested(value);
  if (!nested && MeansMissing(text)) return absl::OkStatus();
  return report_.Error(value.line(), Quote(attribute.name), ": expected a number, but found ",
                       nested ? value.Describe() : Quote(text));
}

absl::Status AttributeReader::ReadId(const Attribute& attribute, std::string& id) const {
  const Value value = attribute.value;
  if (!id.empty()) return report_.Error(value.line(), Quote(attribute.name), " is given twice");
  // NetworkX writes a tuple, such as a place in a grid, as a list.
  std::vector<absl::string_view> parts;
  for (const Value part : value) parts.push_back(part.text());
  id = CanonicalId(value.is_list() ? absl::StrJoin(parts, "_") : value.text());
  return absl::OkStatus();
}

bool AttributeReader::IsNamed(Field field) const {
  return std::ranges::count(columns_, field, &ColumnName::field) > 0;
}

void AttributeReader::NoteUnknown(absl::string_view name, absl::string_view key, bool of_link) {
  if (key == "id" || (of_link ? key == "key" : NamesPosition(key))) return;
  if (!(of_link ? unknown_of_links_ : unknown_of_nodes_).emplace(name).second) return;
  has_weights_ = has_weights_ || (of_link && key == "weight");
  if (LooksLikeSrlgs(name)) Remember(name, of_link ? unused_srlgs_ : unused_tables_);
  NoteUnused(name);
}

void AttributeReader::NoteUnused(absl::string_view name) { Remember(name, unused_); }

absl::Status AttributeReader::Finish() const {
  const auto quote = [](std::string* list, const std::string& name) { *list += Quote(name); };
  const std::string unused =
      absl::StrCat(absl::StrJoin(unused_, ", ", quote),
                   unused_.size() > kMaxListedAttributes ? " and any others" : "");
  if (!unmet_.empty()) {
    return report_.Error(0, "--columns ", Quote(unmet_.front().ToString()), ": no ",
                         IsOfNodes(unmet_.front().field) ? "node" : "link",
                         " has such an attribute to use",
                         unused.empty() ? "" : "; those without a use are ", unused);
  }
  if (!needs_unit_ && (given_unit_ || IsNamed(Field::kUnit))) return UnitDoesNotApply(report_);
  const auto has_length = [](const DraftLink& link) { return link.spec.length_km.has_value(); };
  if (has_weights_ && std::ranges::none_of(draft_.links, has_length)) {
    report_.Warn("weights", 0,
                 "the links have a \"weight\", which may be any cost and is not used; ",
                 "if it is their length, rename it \"length_km\" or give --columns length=weight");
  }
  for (const std::string& name : unused_srlgs_) WarnOfUnusedSrlgs("attribute", name, 0, report_);
  for (const std::string& name : unused_tables_) {
    report_.Warn("names that look like risk groups", 0, Quote(name), " is not used, but looks ",
                 "like risk groups; those are read only from an attribute of each link");
  }
  if (!unused.empty()) report_.Assume("these attributes do not matter: ", unused);
  return absl::OkStatus();
}

}  // namespace bandway
