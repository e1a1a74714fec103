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
// Within these, the noise of any one arc fits in 30 bits.
constexpr double kLeastGsnrDb = -10;
constexpr double kMostGsnrDb = 100;
constexpr double kMostSymbolRateGbaud = 500;
constexpr double kMostMarginDb = 30;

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

Finding CheckGsnr(std::string field, std::optional<double> gsnr_db) {
  if (!gsnr_db || Within(*gsnr_db, kLeastGsnrDb, kMostGsnrDb)) return std::nullopt;
  return Wrong(std::move(field), "a GSNR of %g dB is outside %g to %g", *gsnr_db, kLeastGsnrDb,
               kMostGsnrDb);
}

Finding CheckMode(const ModeSpec& mode, const SignalSpec& signal, Names& mode_names) {
  const char* field = "signal.modes";
  if (Finding finding = CheckName(field, mode.name)) return finding;
  const std::string name = Quote(mode.name);
  if (!mode_names.insert(mode.name).second) return Wrong(field, "two modes are named %s", name);
  if (!std::isfinite(mode.rate_gbps) || mode.rate_gbps <= 0) {
    return Wrong(field, "mode %s needs a rate_gbps above 0", name);
  }
  if (!mode.required_gsnr_db) return Wrong(field, "mode %s needs a required_gsnr_db", name);
  if (const Finding finding = CheckGsnr(field, mode.required_gsnr_db)) {
    return Wrong(field, "mode %s: %s", name, finding->message);
  }
  const double need = *mode.required_gsnr_db + signal.margin_db;
  if (!signal.ends_gsnr_db || need < *signal.ends_gsnr_db) return std::nullopt;
  return Wrong(field, "mode %s needs %g dB with the margin, and a segment's ends alone give %g",
               name, need, *signal.ends_gsnr_db);
}

Finding CheckSignal(const SignalSpec& signal, const Grid& grid) {
  if (!Within(signal.symbol_rate_gbaud, 1, kMostSymbolRateGbaud)) {
    return Wrong("signal.symbol_rate_gbaud", "a symbol rate of %g GBd is outside 1 to %g",
                 signal.symbol_rate_gbaud, kMostSymbolRateGbaud);
  }
  if (signal.symbol_rate_gbaud > grid.spacing_ghz) {
    return Wrong("signal.symbol_rate_gbaud", "a signal of %g GBd does not fit channels of %g GHz",
                 signal.symbol_rate_gbaud, grid.spacing_ghz);
  }
  if (Finding finding = CheckGsnr("signal.ends_gsnr_db", signal.ends_gsnr_db)) return finding;
  if (!Within(signal.margin_db, 0, kMostMarginDb)) {
    return Wrong("signal.margin_db", "a margin of %g dB is outside 0 to %g", signal.margin_db,
                 kMostMarginDb);
  }
  if (signal.modes.empty() || signal.modes.size() > kMaxModes) {
    return Wrong("signal.modes", "there are %d modes; give from 1 to %d", signal.modes.size(),
                 kMaxModes);
  }
  Names mode_names;
  for (const ModeSpec& mode : signal.modes) {
    if (Finding finding = CheckMode(mode, signal, mode_names)) return finding;
  }
  return std::nullopt;
}

Finding CheckGsnrs(const LinkSpec& link, bool has_signal) {
  for (const auto& [field, gsnr_db] :
       {std::pair("gsnr_ab_db", link.gsnr_ab_db), {"gsnr_ba_db", link.gsnr_ba_db}}) {
    if (gsnr_db.has_value() != has_signal) {
      return has_signal
                 ? Wrong(field, "link %s has no %s, so the modes' needs cannot be enforced",
                         Quote(link.name), field)
                 : Wrong(field, "link %s has a GSNR, but the network has no signal to judge it by",
                         Quote(link.name));
    }
    if (Finding finding = CheckGsnr(field, gsnr_db)) return finding;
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
  if (Finding finding = CheckSpectrum(spec)) return finding;
  return spec.signal ? CheckSignal(*spec.signal, spec.grid) : std::nullopt;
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
  return CheckGsnrs(link, spec.signal.has_value());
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
  if (!spec.signal) return;
  for (ModeSpec& mode : spec.signal->modes) mode.name = Compose(mode.name);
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
