#include "core/network/network.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"

namespace bandway {

Metres ToMetres(double km) { return std::llround(km * 1000); }

absl::StatusOr<std::shared_ptr<const Network>> Network::Create(NetworkSpec spec) {
  Normalize(spec);
  if (const std::optional<SpecProblem> problem = FindProblem(spec)) {
    return absl::InvalidArgumentError(problem->ToString());
  }
  return std::shared_ptr<const Network>(new Network(std::move(spec)));
}

Network::Network(NetworkSpec spec) : spec_(std::move(spec)) {
  IndexNames();
  IndexArcs();
  IndexSignal();
  FindComponents();
}

void Network::IndexNames() {
  std::vector<std::string> of_nodes;
  std::vector<std::string> of_links;
  std::vector<std::string> of_srlgs;
  absl::flat_hash_map<absl::string_view, size_t> srlg_numbers;
  for (const NodeId id : nodes()) of_nodes.push_back(node(id).name);
  for (const LinkId id : links()) {
    of_links.push_back(link(id).name);
    for (const std::string& srlg : link(id).srlgs) {
      const auto [entry, is_new] = srlg_numbers.emplace(srlg, of_srlgs.size());
      if (is_new) {
        of_srlgs.push_back(srlg);
        srlg_links_.emplace_back();
      }
      srlg_links_[entry->second].push_back(id);
    }
  }
  node_names_ = Directory("node", std::move(of_nodes));
  link_names_ = Directory("link", std::move(of_links));
  srlg_names_ = Directory("risk group", std::move(of_srlgs));
}

void Network::IndexArcs() {
  for (const LinkSpec& link : spec_.links) {
    heads_.push_back(*FindNode(link.b));
    heads_.push_back(*FindNode(link.a));
    lengths_.push_back(ToMetres(link.length_km.value_or(0)));
    has_lengths_ = has_lengths_ && link.length_km.has_value();
  }
  lengths_differ_ =
      has_lengths_ && std::ranges::adjacent_find(lengths_, std::not_equal_to()) != lengths_.end();
  first_hop_.assign(node_count() + 1, 0);
  for (const ArcId arc : arcs()) ++first_hop_[tail(arc).value() + 1];
  std::partial_sum(first_hop_.begin(), first_hop_.end(), first_hop_.begin());
  std::vector<uint32_t> next_hop = first_hop_;
  hops_.resize(arc_count());
  for (const ArcId arc : arcs()) hops_[next_hop[tail(arc).value()]++] = {arc, head(arc)};
}

void Network::IndexSignal() {
  if (!spec_.signal) return noises_.assign(arc_count(), 0);
  signal_.emplace(*spec_.signal);
  for (const LinkSpec& link : spec_.links) {
    for (const double gsnr_db : {*link.gsnr_ab_db, *link.gsnr_ba_db}) {
      noises_.push_back(static_cast<int32_t>(signal_->NoiseOfArc(gsnr_db)));
    }
  }
  std::vector<std::string> names;
  std::ranges::transform(spec_.signal->modes, std::back_inserter(names), &ModeSpec::name);
  mode_names_ = Directory("mode", std::move(names));
}

void Network::FindComponents() {
  constexpr int kUnseen = -1;
  components_.assign(node_count(), kUnseen);
  for (const NodeId root : nodes()) {
    if (components_[root] != kUnseen) continue;
    components_[root] = component_count_++;
    for (std::vector<NodeId> pending = {root}; !pending.empty();) {
      const NodeId node = pending.back();
      pending.pop_back();
      for (const Hop& hop : hops_from(node)) {
        if (std::exchange(components_[hop.head], components_[root]) == kUnseen) {
          pending.push_back(hop.head);
        }
      }
    }
  }
}

std::optional<ArcId> Network::ArcFrom(NodeId node, LinkId link) const {
  const ArcId forward = ForwardArc(link);
  if (tail(forward) == node) return forward;
  if (head(forward) == node) return Reverse(forward);
  return std::nullopt;
}

absl::Status Network::RequireLengths(absl::string_view what, absl::string_view instead) const {
  if (has_lengths_) return absl::OkStatus();
  const auto unknown = std::ranges::find_if(spec_.links, [](auto& one) { return !one.length_km; });
  return absl::FailedPreconditionError(absl::StrCat(what, ", because link ", Quote(unknown->name),
                                                    " has no length; ", instead,
                                                    ", or give every link a length"));
}

std::optional<Metres> Network::Length(std::span<const ArcId> arcs) const {
  Metres total = 0;
  for (const ArcId arc : arcs) {
    if (!has_lengths_ && !link(LinkOf(arc)).length_km) return std::nullopt;
    total += length(arc);
  }
  return total;
}

std::optional<Metres> Network::reach() const {
  if (!spec_.reach_km) return std::nullopt;
  return ToMetres(*spec_.reach_km);
}

Noise Network::NoiseOf(std::span<const ArcId> arcs) const {
  Noise total = 0;
  for (const ArcId arc : arcs) total += noise(arc);
  return total;
}

absl::StatusOr<NodeId> Network::FindNode(absl::string_view name) const {
  BANDWAY_ASSIGN_OR_RETURN(const uint32_t number, node_names_.Find(name));
  return NodeId(number);
}

absl::StatusOr<LinkId> Network::FindLink(absl::string_view name) const {
  BANDWAY_ASSIGN_OR_RETURN(const uint32_t number, link_names_.Find(name));
  return LinkId(number);
}

absl::StatusOr<std::span<const LinkId>> Network::FindSrlg(absl::string_view name) const {
  BANDWAY_ASSIGN_OR_RETURN(const uint32_t number, srlg_names_.Find(name));
  return std::span<const LinkId>(srlg_links_[number]);
}

absl::StatusOr<ModeId> Network::FindMode(absl::string_view name) const {
  if (name.empty()) return kDefaultMode;
  if (!signal_) {
    return absl::FailedPreconditionError(
        absl::StrCat("mode ", Quote(name),
                     " cannot be enforced, because the network has no signal data; leave the mode "
                     "out, or make the network with bandway-gnpy"));
  }
  BANDWAY_ASSIGN_OR_RETURN(const uint32_t number, mode_names_.Find(name));
  return static_cast<ModeId>(number);
}

}  // namespace bandway
