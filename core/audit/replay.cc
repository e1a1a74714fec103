#include "core/audit/replay.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/provision/risks.h"

namespace bandway::audit {
namespace {

// Diversity becomes a list of links to keep off, which holds in a state without those lightpaths.
Constraints ConstraintsOf(const Subject& subject, const Lightpath& member, const Query& ends) {
  const Network& network = subject.network();
  Constraints constraints = *member.constraints;
  if (member.membership.direction == Direction::kReverse) {
    std::ranges::reverse(constraints.via_nodes);
  }
  for (const Diversity& diversity : std::exchange(constraints.diverse_from, {})) {
    const Lightpath* other = subject.state().lightpaths().Find(diversity.from);
    if (other == nullptr) continue;
    for (const Risk& risk : RisksOf(network, other->route.arcs, diversity.kind, ends)) {
      for (const LinkId link : risk.links) {
        constraints.exclude_links.push_back(network.link(link).name);
      }
    }
  }
  return constraints;
}

}  // namespace

Request RequestLike(const Subject& subject, CircuitIndex circuit) {
  const Lightpath& first = subject.first(circuit);
  const auto [source, destination] = EndsOfCircuit(subject.network(), first);
  return {.source = source,
          .destination = destination,
          .constraints = SharedConstraints(ConstraintsOf(subject, first, {source, destination})),
          .protection = first.membership.protection,
          .bidirectional = first.membership.direction != Direction::kOneWay,
          .policy = subject.policy(),
          .symmetric = first.membership.symmetric,
          .explain = false,
          .mode = first.mode};
}

Demand DemandOf(const Subject& subject, const Crew& crew) {
  std::vector<std::optional<Request>> possible(subject.circuit_count());
  crew.begin(Stage::kDemands, possible.size());
  crew.Share(possible.size(), [&](Crew::NextJob next) {
    const State& lit = subject.state();
    Sandbox empty(
        State(Snapshot{.network = lit.shared_network(), .link_states = lit.link_states()}),
        crew.stop);
    while (const std::optional<size_t> job = next()) {
      Request request = RequestLike(subject, CircuitIndex(*job));
      Transaction dry_run(empty.state);
      if (!empty.provisioner.Provision(request, dry_run)) possible[*job] = std::move(request);
      crew.advance();
    }
  });
  Demand demand;
  for (const CircuitIndex circuit : subject.circuits()) {
    if (std::optional<Request>& request = possible[circuit.value()]) {
      demand.requests.push_back(*std::move(request));
    } else {
      demand.left_out.push_back(circuit);
    }
  }
  return demand;
}

Replay::Replay(State state, std::span<const Request> requests, uint64_t seed, size_t run,
               const Crew& crew)
    : sandbox_(std::move(state), crew.stop), requests_(requests), random_(seed, run) {}

std::optional<Blocked> Replay::AskNext(bool explain) {
  if (waiting_.empty()) {
    waiting_.resize(requests_.size());
    std::iota(waiting_.begin(), waiting_.end(), 0);
    random_.Shuffle(waiting_);
  }
  request_ = requests_[waiting_.back()];
  waiting_.pop_back();
  request_.explain = explain;
  Transaction transaction(sandbox_.state);
  std::optional<Blocked> blocked = sandbox_.provisioner.Provision(request_, transaction);
  change_ = blocked ? Change() : transaction.Commit();
  return blocked;
}

}  // namespace bandway::audit
