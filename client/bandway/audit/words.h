// What flags, tables and JSON all call things.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "client/bandway/audit/report.h"

namespace bandway::audit {

// Each is in the order of its enum.
inline constexpr std::array kPartWords = {"cuts", "circuits", "growth"};
inline constexpr std::array kCutKindWords = {"link", "srlg", "node"};
inline constexpr std::array kPolicyWords = {"wrwa", "balanced", "shortest"};
inline constexpr std::array<const char*, kFates> kFateWords = {
    "dark", "ends_there", "was_dark", "restored", "switched", "unharmed"};

inline const char* WordFor(Part part) { return kPartWords[static_cast<size_t>(part)]; }
inline const char* WordFor(CutKind kind) { return kCutKindWords[static_cast<size_t>(kind)]; }
inline const char* WordFor(Policy policy) { return kPolicyWords[static_cast<size_t>(policy)]; }
inline const char* WordFor(Fate fate) { return kFateWords[static_cast<size_t>(fate)]; }
inline const char* WordFor(LegName leg) { return leg.is_backup ? "backup" : "working"; }
inline const char* WordFor(const Resource& resource) {
  return std::holds_alternative<LinkId>(resource) ? "link" : "converters";
}
// Such as "no_waveband", or "pinned".
std::string WordFor(const Obstacle& obstacle);
// Such as "leg_down" or "not_disjoint".
std::string WordFor(const Fault& fault);

const std::string& NameOf(const Network& network, const Resource& resource);
// Such as "link Lisbon-Porto".
std::string NameOf(const Cut& cut);
// Of the extents of routes.
inline const char* UnitOf(const Network& network) { return network.has_lengths() ? "km" : "hops"; }

// How many of the hits that are kDark have each priority, the highest first.
std::vector<std::pair<int32_t, int>> DarkByPriority(const Subject& subject,
                                                    std::span<const Hit> hits);
// How many have each reason, the commonest first.
std::vector<std::pair<std::string, int>> DarkByReason(std::span<const Hit> hits);

}  // namespace bandway::audit
