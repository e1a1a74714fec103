#include "core/readers/networks/geography.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/container/flat_hash_map.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

bool InRange(const DraftNode& node) {
  return std::abs(*node.latitude) <= 90 && std::abs(*node.longitude) <= 180;
}

// Why the coordinates as a whole are not geographic, or null if they are.
const char* WhyNotGeographic(const std::vector<DraftNode*>& placed, Coordinates stated) {
  if (stated == Coordinates::kPixels) return "the file says that they are pixels";
  const auto count = [&](auto holds) {
    return static_cast<size_t>(
        std::ranges::count_if(placed, [&](const DraftNode* node) { return holds(*node); }));
  };
  const size_t outside = placed.size() - count(InRange);
  const bool whole = placed.size() == count([](const DraftNode& node) {
                       return *node.latitude == std::floor(*node.latitude) &&
                              *node.longitude == std::floor(*node.longitude);
                     });
  // A few strays among fields that say "latitude" are mistakes, and not a drawing.
  if (outside > 0 && (stated == Coordinates::kUnstated || whole || 4 * outside > placed.size())) {
    return "they lie outside the range of degrees";
  }
  if (stated == Coordinates::kDegrees) return nullptr;
  if (whole) return "they are all whole numbers";
  const size_t near_origin = count([](const DraftNode& node) {
    return std::abs(*node.latitude) <= 1 && std::abs(*node.longitude) <= 1;
  });
  return near_origin == placed.size() ? "they all lie between -1 and 1" : nullptr;
}

void Unplace(DraftNode& node) { node.latitude = node.longitude = std::nullopt; }

// By the haversine formula, on a sphere of the Earth's mean radius. It is rounded to the metre, so
// that the last bits of the machine's sine do not matter.
double GreatCircleKm(const NodeSpec& a, const NodeSpec& b) {
  constexpr double kRadiusKm = 6371.0088;
  constexpr double kRadians = std::numbers::pi / 180;
  const auto haversine = [](double degrees) {
    return std::pow(std::sin(degrees * kRadians / 2), 2);
  };
  const double h = haversine(*a.latitude - *b.latitude) +
                   std::cos(*a.latitude * kRadians) * std::cos(*b.latitude * kRadians) *
                       haversine(*a.longitude - *b.longitude);
  return std::round(2000 * kRadiusKm * std::asin(std::sqrt(std::clamp(h, 0.0, 1.0)))) / 1000;
}

}  // namespace

void KeepRealCoordinates(std::vector<DraftNode>& nodes, Coordinates stated, Report& report) {
  std::vector<DraftNode*> placed;
  for (DraftNode& node : nodes) {
    if (node.latitude && node.longitude) {
      placed.push_back(&node);
    } else if (node.latitude || node.longitude) {
      report.Warn("nodes with one coordinate", node.line, "node ", Quote(node.id),
                  " has only one coordinate; dropped it");
      Unplace(node);
    }
  }
  if (placed.empty()) return;
  if (const char* reason = WhyNotGeographic(placed, stated)) {
    report.Assume("the coordinates are places in a drawing and are not used, since ", reason);
    for (DraftNode* node : placed) Unplace(*node);
    return;
  }
  for (DraftNode* node : placed) {
    if (!InRange(*node)) {
      report.Warn("nodes that are not on Earth", node->line, "node ", Quote(node->id),
                  " has latitude ", *node->latitude, " and longitude ", *node->longitude,
                  ", which is no place; dropped its coordinates");
      Unplace(*node);
    } else if (*node->latitude == 0 && *node->longitude == 0) {
      report.Assume("latitude 0 with longitude 0 stands for an unknown place");
      Unplace(*node);
    }
  }
}

std::vector<std::optional<double>> GreatCirclesKm(const NetworkSpec& spec) {
  absl::flat_hash_map<absl::string_view, const NodeSpec*> placed;
  for (const NodeSpec& node : spec.nodes) {
    if (node.latitude) placed[node.name] = &node;
  }
  std::vector<std::optional<double>> distances(spec.links.size());
  for (size_t i = 0; i < distances.size(); ++i) {
    const auto a = placed.find(spec.links[i].a);
    const auto b = placed.find(spec.links[i].b);
    if (a != placed.end() && b != placed.end())
      distances[i] = GreatCircleKm(*a->second, *b->second);
  }
  return distances;
}

void FillLengths(NetworkSpec& spec, Report& report) {
  const std::vector<std::optional<double>> distances = GreatCirclesKm(spec);
  size_t measured = 0;
  for (size_t i = 0; i < distances.size(); ++i) {
    if (spec.links[i].length_km || !distances[i]) continue;
    spec.links[i].length_km = distances[i];
    ++measured;
  }
  if (measured == 0) return;
  report.Assume("a link without a length has the great-circle distance between its ends (",
                Counted(measured, "link"), "); real fibre is longer");
}

}  // namespace bandway
