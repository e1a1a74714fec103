#include "core/network/spec.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/text/near_names.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// G.694.1 centres channels on steps of 6.25 GHz from 193.1 THz, in slots of 12.5 GHz.
constexpr double kAnchorGhz = 193'100;
constexpr double kCentreStepGhz = 6.25;
constexpr double kSlotGhz = 12.5;

using Names = absl::flat_hash_set<absl::string_view>;

struct FieldProblem {
  std::string field;
  std::string message;
};
using Finding = std::optional<FieldProblem>;

template <typename... Args>
Finding Wrong(std::string field, const absl::FormatSpec<Args...>& format, const Args&... args) {
  return FieldProblem{std::move(field), absl::StrFormat(format, args...)};
}

// False for NaN.
bool Within(double value, double low, double high) { return value >= low && value <= high; }

template <typename T>
void SortUnique(std::vector<T>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

Finding CheckName(const char* field, const std::string& name) {
  if (name.empty()) return Wrong(field, "the name is missing");
  if (name.size() > kMaxNameBytes) {
    return Wrong(field, "the name has %d bytes; the limit is %d", name.size(), kMaxNameBytes);
  }
  if (!IsUtf8(name)) return Wrong(field, "the name %s is not UTF-8", Quote(name));
  if (HasControlCharacter(name)) {
    return Wrong(field, "the name %s holds a control character", Quote(name));
  }
  return std::nullopt;
}

Finding CheckSpectrum(const NetworkSpec& spec) {
  if (!Within(spec.wavelengths, 1, kMaxWavelengths)) {
    return Wrong("wavelengths", "%d wavelengths is outside 1 to %d", spec.wavelengths,
                 kMaxWavelengths);
  }
  if (spec.band_size < 1 || spec.wavelengths % spec.band_size != 0) {
    return Wrong("band_size", "a band size of %d does not divide the %d wavelengths",
                 spec.band_size, spec.wavelengths);
  }
  const auto [first, spacing] = spec.grid;
  if (!Within(spacing, kSlotGhz, 10'000) || std::fmod(spacing, kSlotGhz) != 0) {
    return Wrong("grid.spacing_ghz", "%.10g GHz is not a multiple of 12.5, from 12.5 to 10000",
                 spacing);
  }
  if (!Within(first, 150'000, 250'000) || std::fmod(first - kAnchorGhz, kCentreStepGhz) != 0) {
    return Wrong("grid.first_channel_ghz",
                 "%.10g GHz is not on the ITU grid: 193100 plus or minus a multiple of 6.25, from "
                 "150000 to 250000",
                 first);
  }
  return std::nullopt;
}

Finding CheckWhole(const NetworkSpec& spec) {
  if (!spec.name.empty()) {
    if (Finding finding = CheckName("name", spec.name)) return finding;
  }
  if (spec.nodes.empty()) return Wrong("nodes", "the network has no nodes");
  if (spec.nodes.size() > kMaxNodes) {
    return Wrong("nodes", "the network has %d nodes; the limit is %d", spec.nodes.size(),
                 kMaxNodes);
  }
  if (spec.links.size() > kMaxLinks) {
    return Wrong("links", "the network has %d links; the limit is %d", spec.links.size(),
                 kMaxLinks);
  }
  if (spec.reach_km && !Within(*spec.reach_km, 0.001, kMaxLengthKm)) {
    return Wrong("reach_km", "a reach of %g km is outside 0.001 to %.0f; leave it out for no limit",
                 *spec.reach_km, kMaxLengthKm);
  }
  return CheckSpectrum(spec);
}

Finding CheckNode(const NodeSpec& node, Names& node_names) {
  if (Finding finding = CheckName("name", node.name)) return finding;
  if (!node_names.insert(node.name).second) {
    return Wrong("name", "two nodes are named %s", Quote(node.name));
  }
  if (node.latitude.has_value() != node.longitude.has_value()) {
    return Wrong(node.latitude ? "latitude" : "longitude",
                 "node %s needs both a latitude and a longitude, or neither", Quote(node.name));
  }
  if (!Within(node.latitude.value_or(0), -90, 90)) {
    return Wrong("latitude", "%g is outside -90 to 90 degrees", *node.latitude);
  }
  if (!Within(node.longitude.value_or(0), -180, 180)) {
    return Wrong("longitude", "%g is outside -180 to 180 degrees", *node.longitude);
  }
  if (node.converters.value_or(0) < 0) {
    return Wrong("converters", "%d converters is below 0; leave it out for unlimited",
                 *node.converters);
  }
  return std::nullopt;
}

Finding CheckEnd(const char* field, const std::string& end, const LinkSpec& link,
                 const NetworkSpec& spec, const Names& node_names) {
  if (node_names.contains(end)) return std::nullopt;
  if (end.empty()) return Wrong(field, "link %s lacks this end", Quote(link.name));
  std::vector<std::string> known;
  known.reserve(spec.nodes.size());
  for (const NodeSpec& node : spec.nodes) known.push_back(node.name);
  return Wrong(field, "link %s ends at %s, but no node has that name%s", Quote(link.name),
               Quote(end), NearNames(std::move(known)).Suggest(end));
}

Finding CheckLink(const LinkSpec& link, const NetworkSpec& spec, const Names& node_names,
                  Names& link_names) {
  if (Finding finding = CheckName("name", link.name)) return finding;
  if (!link_names.insert(link.name).second) {
    return Wrong("name", "two links are named %s", Quote(link.name));
  }
  if (Finding finding = CheckEnd("a", link.a, link, spec, node_names)) return finding;
  if (Finding finding = CheckEnd("b", link.b, link, spec, node_names)) return finding;
  if (link.a == link.b) {
    return Wrong("b", "link %s joins %s to itself", Quote(link.name), Quote(link.a));
  }
  if (!Within(link.length_km.value_or(0), 0, kMaxLengthKm)) {
    return Wrong("length_km", "%g km is outside 0 to %.0f", *link.length_km, kMaxLengthKm);
  }
  if (spec.reach_km && !link.length_km) {
    return Wrong("length_km", "link %s has no length, so reach_km cannot be enforced",
                 Quote(link.name));
  }
  for (const int wavelength : link.unavailable_wavelengths) {
    if (!Within(wavelength, 0, spec.wavelengths - 1)) {
      return Wrong("unavailable_wavelengths", "wavelength %d is outside 0 to %d", wavelength,
                   spec.wavelengths - 1);
    }
  }
  if (link.srlgs.size() > kMaxSrlgsPerLink) {
    return Wrong("srlgs", "link %s is in %d risk groups; the limit is %d", Quote(link.name),
                 link.srlgs.size(), kMaxSrlgsPerLink);
  }
  for (const std::string& srlg : link.srlgs) {
    if (Finding finding = CheckName("srlgs", srlg)) return finding;
  }
  return std::nullopt;
}

}  // namespace

std::string SpecProblem::ToString() const {
  if (part == Part::kNetwork) return absl::StrCat(field, ": ", message);
  return absl::StrCat(part == Part::kNode ? "nodes[" : "links[", index, "].", field, ": ", message);
}

void Normalize(NetworkSpec& spec) {
  spec.name = Compose(spec.name);
  for (NodeSpec& node : spec.nodes) node.name = Compose(node.name);
  for (LinkSpec& link : spec.links) {
    for (std::string* name : {&link.name, &link.a, &link.b}) *name = Compose(*name);
    for (std::string& srlg : link.srlgs) srlg = Compose(srlg);
    SortUnique(link.srlgs);
    SortUnique(link.unavailable_wavelengths);
  }
}

std::optional<SpecProblem> FindProblem(const NetworkSpec& spec) {
  using Part = SpecProblem::Part;
  if (const Finding finding = CheckWhole(spec)) {
    return SpecProblem{Part::kNetwork, 0, finding->field, finding->message};
  }
  Names node_names;
  for (size_t i = 0; i < spec.nodes.size(); ++i) {
    if (const Finding finding = CheckNode(spec.nodes[i], node_names)) {
      return SpecProblem{Part::kNode, i, finding->field, finding->message};
    }
  }
  Names link_names;
  for (size_t i = 0; i < spec.links.size(); ++i) {
    if (const Finding finding = CheckLink(spec.links[i], spec, node_names, link_names)) {
      return SpecProblem{Part::kLink, i, finding->field, finding->message};
    }
  }
  return std::nullopt;
}

}  // namespace bandway
