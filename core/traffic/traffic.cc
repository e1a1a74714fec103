#include "core/traffic/traffic.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace bandway {

const char* PatternName(Pattern pattern) {
  switch (pattern) {
    case Pattern::kUniform:
      return "uniform";
    case Pattern::kZipf:
      return "zipf";
    case Pattern::kDemands:
      break;
  }
  return "demands";
}

absl::Status Traffic::Check(size_t node_count) const {
  if (node_count < 2) {
    return absl::InvalidArgumentError("traffic needs a network of at least two nodes");
  }
  if (pattern == Pattern::kDemands && demands.empty()) {
    return absl::InvalidArgumentError("--demands asks for no lightpath; list at least one");
  }
  if (requests < 1 || requests > kMaxRequests) {
    return absl::InvalidArgumentError(
        absl::StrCat("--requests must be from 1 to ", kMaxRequests, ", not ", requests));
  }
  if (erlangs && !(*erlangs >= kMinErlangs && *erlangs <= kMaxErlangs)) {
    return absl::InvalidArgumentError(absl::StrFormat("--erlangs must be from %g to %.0f, not %g",
                                                      kMinErlangs, kMaxErlangs, *erlangs));
  }
  if (pattern == Pattern::kDemands && !erlangs && std::cmp_not_equal(requests, demands.size())) {
    return absl::InvalidArgumentError(
        "--demands makes each of its requests once; leave out --requests, or add --erlangs to draw "
        "from them at random");
  }
  return absl::OkStatus();
}

RequestStream::RequestStream(const Traffic& traffic, size_t node_count, uint64_t run)
    : traffic_(&traffic), node_count_(node_count), pair_random_(traffic.seed, 2 * run) {
  if (traffic.erlangs) time_random_.emplace(traffic.seed, 2 * run + 1);
  if (traffic.pattern == Pattern::kZipf) {
    double weight = 0;
    for (size_t rank = 1; rank <= node_count; ++rank) {
      ranked_.emplace_back(rank - 1);
      weight_up_to_.push_back(weight += 1 / static_cast<double>(rank));
    }
    pair_random_.Shuffle(ranked_);
  }
  if (traffic.pattern == Pattern::kDemands && !traffic.erlangs && run > 0) {
    shuffled_.resize(traffic.demands.size());
    std::iota(shuffled_.begin(), shuffled_.end(), 0);
    pair_random_.Shuffle(shuffled_);
  }
}

std::optional<Arrival> RequestStream::Next() {
  if (made_ == traffic_->requests) return std::nullopt;
  Arrival arrival = {.number = made_};
  if (traffic_->pattern == Pattern::kDemands) {
    const CircuitRequest& demand = NextDemand();
    arrival.pair = demand.pair;
    arrival.terms = &*demand.terms;
  } else {
    arrival.pair = NextPair();
    arrival.terms = &*traffic_->terms;
  }
  if (traffic_->erlangs) {
    arrival.time = time_ += time_random_->Exponential() / *traffic_->erlangs;
    arrival.departure_time = time_ + time_random_->Exponential();
  }
  ++made_;
  return arrival;
}

const CircuitRequest& RequestStream::NextDemand() {
  const std::vector<CircuitRequest>& demands = traffic_->demands;
  if (traffic_->erlangs) return demands[pair_random_.Below(demands.size())];
  return demands[shuffled_.empty() ? made_ : shuffled_[made_]];
}

NodePair RequestStream::NextPair() {
  const NodeId destination = traffic_->pattern == Pattern::kZipf
                                 ? ZipfDestination()
                                 : NodeId(pair_random_.Below(node_count_));
  const uint64_t other = pair_random_.Below(node_count_ - 1);
  return {NodeId(other < destination.value() ? other : other + 1), destination};
}

NodeId RequestStream::ZipfDestination() {
  const double point = pair_random_.Fraction() * weight_up_to_.back();
  const auto rank = std::upper_bound(weight_up_to_.begin(), weight_up_to_.end() - 1, point);
  return ranked_[rank - weight_up_to_.begin()];
}

}  // namespace bandway
