#include "proto/terms_mapping.h"

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

static_assert(static_cast<int>(Protection::kNodeAndSrlg) == v1::PROTECTION_NODE_AND_SRLG);
static_assert(static_cast<int>(Policy::kShortest) + v1::POLICY_WRWA == v1::POLICY_SHORTEST);
static_assert(static_cast<int>(Direction::kReverse) == v1::DIRECTION_REVERSE);
static_assert(static_cast<int>(LinkState::kDown) + v1::LINK_STATE_UP == v1::LINK_STATE_DOWN);

using Names = google::protobuf::RepeatedPtrField<std::string>;

constexpr int kMaxExclusions = 256;
constexpr int kMaxViaNodes = 16;
constexpr int kMaxDiversities = 64;
// Longer than any route, and short enough to count in metres.
constexpr double kMaxLengthLimitKm = 1e12;

absl::Status CheckCount(const char* field, int count, int most) {
  if (count <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(field, " has ", count, " entries, and the limit is ", most));
}

absl::Status CheckNames(const char* field, const Names& names, int most) {
  BANDWAY_RETURN_IF_ERROR(CheckCount(field, names.size(), most));
  for (const std::string& name : names) {
    // Decomposed accents can make a name three times as long as it is kept.
    BANDWAY_RETURN_IF_ERROR(CheckLength(absl::StrCat("a name in ", field),
                                        name.size() > 3 * kMaxNameBytes ? name : Compose(name),
                                        kMaxNameBytes));
  }
  return absl::OkStatus();
}

std::vector<std::string> Composed(const Names& names) {
  std::vector<std::string> composed;
  composed.reserve(names.size());
  for (const std::string& name : names) composed.push_back(Compose(name));
  return composed;
}

void Assign(const std::vector<std::string>& names, Names* field) {
  field->Assign(names.begin(), names.end());
}

}  // namespace

absl::Status CheckShape(const v1::Constraints& message) {
  BANDWAY_RETURN_IF_ERROR(CheckNames("exclude_nodes", message.exclude_nodes(), kMaxExclusions));
  BANDWAY_RETURN_IF_ERROR(CheckNames("exclude_links", message.exclude_links(), kMaxExclusions));
  BANDWAY_RETURN_IF_ERROR(CheckNames("exclude_srlgs", message.exclude_srlgs(), kMaxExclusions));
  BANDWAY_RETURN_IF_ERROR(CheckNames("via_nodes", message.via_nodes(), kMaxViaNodes));
  BANDWAY_RETURN_IF_ERROR(CheckCount("diverse_from", message.diverse_from_size(), kMaxDiversities));
  if (message.has_max_hops() && message.max_hops() < 1) {
    return absl::InvalidArgumentError("max_hops must be at least 1; leave it out for no limit");
  }
  if (message.max_conversions() < 0) {
    return absl::InvalidArgumentError("max_conversions is negative; leave it out for no limit");
  }
  if (message.has_max_length_km() &&
      !(message.max_length_km() > 0 && message.max_length_km() <= kMaxLengthLimitKm)) {
    return absl::InvalidArgumentError(
        "max_length_km must be above 0 and at most 1e12; leave it out for no limit");
  }
  for (const v1::Diversity& diversity : message.diverse_from()) {
    if (diversity.kind() == v1::PROTECTION_UNSPECIFIED ||
        !v1::Protection_IsValid(diversity.kind())) {
      return absl::InvalidArgumentError(
          "each of diverse_from needs a kind: PROTECTION_LINK, PROTECTION_NODE, PROTECTION_SRLG or "
          "PROTECTION_NODE_AND_SRLG");
    }
  }
  return absl::OkStatus();
}

void ToProto(const Constraints& constraints, v1::Constraints& message) {
  Assign(constraints.exclude_nodes, message.mutable_exclude_nodes());
  Assign(constraints.exclude_links, message.mutable_exclude_links());
  Assign(constraints.exclude_srlgs, message.mutable_exclude_srlgs());
  Assign(constraints.via_nodes, message.mutable_via_nodes());
  if (constraints.max_hops) message.set_max_hops(*constraints.max_hops);
  if (constraints.max_length_km) message.set_max_length_km(*constraints.max_length_km);
  if (constraints.max_conversions) message.set_max_conversions(*constraints.max_conversions);
  for (const Diversity& diversity : constraints.diverse_from) {
    v1::Diversity& out = *message.add_diverse_from();
    out.set_lightpath_id(diversity.from.ToString());
    out.set_kind(ToProto(diversity.kind));
  }
}

void ToProto(const Violation& violation, v1::Violation& message) {
  message.set_kind(static_cast<v1::ViolationKind>(violation.kind));
  message.set_message(violation.message);
}

Violation FromProto(const v1::Violation& message) {
  return {static_cast<ViolationKind>(message.kind()), message.message()};
}

Constraints FromProto(const v1::Constraints& message) {
  Constraints constraints = {Composed(message.exclude_nodes()), Composed(message.exclude_links()),
                             Composed(message.exclude_srlgs()), Composed(message.via_nodes())};
  if (message.has_max_hops()) constraints.max_hops = message.max_hops();
  if (message.has_max_length_km()) constraints.max_length_km = message.max_length_km();
  if (message.has_max_conversions()) constraints.max_conversions = message.max_conversions();
  for (const v1::Diversity& diversity : message.diverse_from()) {
    constraints.diverse_from.push_back(
        {LightpathId::Parse(diversity.lightpath_id()).value_or(LightpathId()),
         FromProto(diversity.kind())});
  }
  return constraints;
}

}  // namespace bandway
