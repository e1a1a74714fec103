#include "core/provision/restrictions.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/risks.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Adds the nodes of `names` to `taken`. Each can have only one part to play.
absl::Status ClaimNodes(const Network& network, const char* field,
                        const std::vector<std::string>& names, const char* what_taken_are,
                        bool may_repeat, std::vector<NodeId>& taken) {
  const size_t taken_before = taken.size();
  for (const std::string& name : names) {
    const absl::StatusOr<NodeId> node = network.FindNode(name);
    BANDWAY_RETURN_IF_ERROR(WithContext(node.status(), field));
    const size_t position = std::ranges::find(taken, *node) - taken.begin();
    if (position < taken_before || (position < taken.size() && !may_repeat)) {
      return absl::InvalidArgumentError(absl::StrCat(
          field, " has ", Quote(name), position < taken_before ? what_taken_are : " twice"));
    }
    taken.push_back(*node);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckConstraints(const Network& network, NodeId source, NodeId destination,
                              const Constraints& constraints) {
  std::vector<NodeId> taken = {source, destination};
  BANDWAY_RETURN_IF_ERROR(ClaimNodes(network, "via_nodes", constraints.via_nodes,
                                     ", which is the source or the destination",
                                     /*may_repeat=*/false, taken));
  BANDWAY_RETURN_IF_ERROR(ClaimNodes(network, "exclude_nodes", constraints.exclude_nodes,
                                     ", which is the source, the destination or a via node",
                                     /*may_repeat=*/true, taken));
  for (const std::string& name : constraints.exclude_links) {
    BANDWAY_RETURN_IF_ERROR(WithContext(network.FindLink(name).status(), "exclude_links"));
  }
  for (const std::string& name : constraints.exclude_srlgs) {
    BANDWAY_RETURN_IF_ERROR(WithContext(network.FindSrlg(name).status(), "exclude_srlgs"));
  }
  if (!constraints.max_length_km) return absl::OkStatus();
  return network.RequireLengths("max_length_km cannot be enforced", "use max_hops");
}

Restrictions::Restrictions(const Network& network, NodeId source, NodeId destination,
                           const Constraints& constraints)
    : network_(network), query_{source, destination} {
  for (const std::string& name : constraints.exclude_nodes) {
    if (const auto node = network.FindNode(name); node.ok())
      RiskOf(network, *node).AddTo(excluded());
  }
  for (const std::string& name : constraints.exclude_links) {
    if (const auto link = network.FindLink(name); link.ok()) Exclude(*link);
  }
  for (const std::string& name : constraints.exclude_srlgs) {
    for (const LinkId link : network.FindSrlg(name).value_or(std::span<const LinkId>())) {
      Exclude(link);
    }
  }
  // A via node cannot have been removed, since the lightpath passes it.
  for (const std::string& name : constraints.via_nodes) via_.push_back(*network.FindNode(name));
  query_.via = via_;
  query_.limits = {.hops = constraints.max_hops, .conversions = constraints.max_conversions};
  if (!constraints.max_length_km) return;
  query_.limits.length = ToMetres(*constraints.max_length_km);
  if (network.has_lengths()) return;
  // Such links were added after the lightpath was placed.
  for (const LinkId link : network.links()) {
    if (!network.link(link).length_km) Exclude(link);
  }
}

void Restrictions::KeepApartFrom(std::span<const ArcId> arcs, Protection kind) {
  for (const Risk& risk : RisksOf(network_, arcs, kind, query_)) risk.AddTo(excluded());
}

ArcSet& Restrictions::excluded() {
  excluded_.resize(network_.arc_count());
  query_.excluded = &excluded_;
  return excluded_;
}

void Restrictions::Exclude(LinkId link) { Risk{.links = {link}}.AddTo(excluded()); }

}  // namespace bandway
