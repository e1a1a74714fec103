// Every single cut, ranked.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/audit/crew.h"
#include "core/audit/impact.h"

namespace bandway::audit {

enum class CutKind : uint8_t { kLink, kSrlg, kNode };

struct Cut {
  bool operator==(const Cut&) const = default;

  CutKind kind = CutKind::kLink;
  std::string name;
  std::vector<LinkId> links;  // In rising order.
  std::optional<NodeId> node;
};

// The links, then the risk groups by name, then the nodes.
std::vector<Cut> CutsOf(const Network& network, const std::set<CutKind>& kinds);

struct CutResult {
  bool operator==(const CutResult&) const = default;

  Cut cut;
  std::vector<Hit> hits;  // In the order of their circuits.
  Counts counts;
  Refuges refuges;
};

// The worst first: by DarkPriorities(), then by the circuits that are left unprotected, that are
// restored, that end there and that are hit, and then as in `cuts`. TryPairs() needs the refuges.
std::vector<CutResult> TryCuts(const Subject& subject, std::vector<Cut> cuts, const Crew& crew,
                               bool with_refuges = false);

// A circuit that some single cut leaves kDark.
struct Exposure {
  CircuitIndex circuit;
  std::vector<size_t> cuts;  // Positions in the ranking, rising.
};

// The highest priority first, and then the circuit with the most cuts.
std::vector<Exposure> ExposuresOf(const Subject& subject, std::span<const CutResult> ranking);

}  // namespace bandway::audit
