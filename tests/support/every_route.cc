#include "tests/support/every_route.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace bandway::test {
namespace {

constexpr Cost kNever = kNoCeiling / 8;  // A few of these can be added up.

Arcs Mirrored(const Arcs& arcs) {
  Arcs back(arcs.rbegin(), arcs.rend());
  for (ArcId& arc : back) arc = Reverse(arc);
  return back;
}

bool RepeatsNode(const Network& network, const Arcs& arcs) {
  std::set<NodeId> nodes = {network.tail(arcs.front())};
  return !std::ranges::all_of(arcs,
                              [&](ArcId arc) { return nodes.insert(network.head(arc)).second; });
}

// By the formula as docs/signal.md has it, and not by the searches' whole numbers.
bool IsTooNoisy(const Network& network, const Arcs& arcs, ModeId mode) {
  const std::optional<SignalSpec>& signal = network.spec().signal;
  if (!signal) return false;
  const auto inverse = [](double db) { return std::pow(10, -db / 10); };
  const double k = signal->symbol_rate_gbaud / 12.5;
  double product = 1;
  for (const ArcId arc : arcs) {
    const LinkSpec& link = network.link(LinkOf(arc));
    const bool leaves_a = network.node(network.tail(arc)).name == link.a;
    product *= 1 + k * inverse(leaves_a ? *link.gsnr_ab_db : *link.gsnr_ba_db);
  }
  const double ends = signal->ends_gsnr_db ? inverse(*signal->ends_gsnr_db) : 0;
  const double need = *signal->modes[static_cast<size_t>(mode)].required_gsnr_db;
  return (product - 1) / k + ends > inverse(need + signal->margin_db);
}

}  // namespace

EveryRoute::EveryRoute(const State& state, const Query& query, const CostModel& model)
    : state_(state),
      snapshot_(state.ToSnapshot()),
      network_(state.network()),
      query_(query),
      model_(model),
      conversion_(model.CostOf(model.conversion, 0)),
      conversions_(network_.node_count()),
      segments_from_(network_.node_count()),
      visited_(network_.node_count()) {
  for (const WavebandPath& path : snapshot_.waveband_paths) {
    for (const ArcId arc : path.arcs) owners_[{arc, path.band}] = &path;
  }
  for (const Lightpath& lightpath : snapshot_.lightpaths) {
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      for (const ArcId arc : arcs) lit_.emplace(arc, segment.wavelength);
      if (&segment != &lightpath.route.segments.front()) ++conversions_[network_.tail(arcs[0])];
    });
  }
  for (int w = 0; w < network_.wavelengths(); ++w) {
    const auto has_it = [&](const LinkSpec& link) {
      return !std::ranges::binary_search(link.unavailable_wavelengths, w);
    };
    if (std::ranges::any_of(network_.spec().links, has_it)) wavelengths_.push_back(w);
  }
}

const WavebandPath* EveryRoute::Owner(ArcId arc, int band) const {
  const auto found = owners_.find({arc, band});
  return found == owners_.end() ? nullptr : found->second;
}

bool EveryRoute::IsFree(ArcId arc, int wavelength) const {
  return !query_.Excludes(arc) && !snapshot_.link_states.contains(LinkOf(arc)) &&
         !std::ranges::binary_search(network_.link(LinkOf(arc)).unavailable_wavelengths,
                                     wavelength) &&
         !lit_.contains({arc, wavelength});
}

// Whether `arcs` are a stretch of `path`, or new links and then a stretch from its start.
bool EveryRoute::Rides(std::span<const ArcId> arcs, const WavebandPath& path) const {
  const auto joins = std::ranges::find_if(arcs, [&](ArcId arc) { return Owner(arc, path.band); });
  const auto on_path = [&](ArcId arc) { return Owner(arc, path.band) == &path; };
  if (!std::all_of(joins, arcs.end(), on_path)) return false;
  if (joins == arcs.begin()) return true;
  Arcs grown(arcs.begin(), joins);
  grown.insert(grown.end(), path.arcs.begin(), path.arcs.end());
  return model_.grows && *joins == path.arcs.front() && !RepeatsNode(network_, grown);
}

const std::vector<EveryRoute::Option>& EveryRoute::OptionsOn(const Arcs& arcs, bool is_last) {
  const bool may_drop = is_last && network_.mid_band_drop();
  const auto [entry, is_new] = options_.try_emplace({arcs, may_drop});
  if (!is_new || RepeatsNode(network_, arcs) || IsTooNoisy(network_, arcs, query_.mode) ||
      (network_.reach() && network_.Length(arcs) > network_.reach())) {
    return entry->second;
  }
  for (const int w : wavelengths_) {
    const int band = network_.band_of(w);
    const WavebandPath* path = Owner(arcs.back(), band);
    const auto is_unused = [&](ArcId arc) { return Owner(arc, band) == nullptr; };
    if (!std::ranges::all_of(arcs, [&](ArcId arc) { return IsFree(arc, w); })) continue;
    if (path != nullptr ? !Rides(arcs, *path) : !std::ranges::all_of(arcs, is_unused)) continue;
    if (path != nullptr && !may_drop && arcs.back() != path->arcs.back()) continue;
    const Segment segment = {path != nullptr ? path->id : WavebandPathId(), w,
                             static_cast<int>(arcs.size())};
    entry->second.push_back({arcs, w, is_unused(arcs.front()) ? path : nullptr,
                             model_.CostOf(state_, query_, Route{arcs, {segment}})});
  }
  return entry->second;
}

bool EveryRoute::Clashes(const Option& option) const {
  const int band = network_.band_of(option.wavelength);
  return std::ranges::any_of(taken_, [&](const Option* other) {
    if (network_.band_of(other->wavelength) != band) return false;
    if (option.grown != nullptr && option.grown == other->grown) return true;
    return std::ranges::any_of(option.arcs, [&](ArcId arc) {
      return std::ranges::count(other->arcs, arc) > 0 &&
             (Owner(arc, band) == nullptr || other->wavelength == option.wavelength);
    });
  });
}

bool EveryRoute::HasConverters(NodeId node, int count) const {
  const std::optional<int> converters = network_.node(node).converters;
  return query_.ignore_converters || !converters || conversions_[node] + count <= *converters;
}

std::optional<Cost> EveryRoute::Lowest() {
  for (const NodeId node : network_.nodes()) {
    Arcs arcs;
    if (node == query_.source || HasConverters(node, 1)) ListSegments(node, arcs);
  }
  floors_.assign(network_.node_count(), kNever);
  floors_[query_.destination] = 0;
  for (size_t pass = 0; pass < network_.node_count(); ++pass) {
    for (const NodeId node : network_.nodes()) {
      for (const Option* option : segments_from_[node]) {
        const Cost rest = floors_[network_.head(option->arcs.back())];
        floors_[node] = std::min(floors_[node], conversion_ + option->cost + rest);
      }
    }
  }
  best_ = kNever / 2;
  TryFrom(query_.source, -conversion_, 0, 0);
  return best_ < kNever / 2 ? std::optional(best_) : std::nullopt;
}

// Within a band, one wavelength will do: a route that rides one stretch twice has a loop to spare.
void EveryRoute::ListSegments(NodeId start, Arcs& arcs) {
  const NodeId node = arcs.empty() ? start : network_.head(arcs.back());
  visited_[node] = 1;
  for (const Hop& hop : network_.hops_from(node)) {
    if (visited_[hop.head]) continue;
    arcs.push_back(hop.arc);
    int band = -1;
    for (const Option& option : OptionsOn(arcs, hop.head == query_.destination)) {
      if (std::exchange(band, network_.band_of(option.wavelength)) ==
          network_.band_of(option.wavelength))
        continue;
      segments_from_[start].push_back(&option);
    }
    ListSegments(start, arcs);
    arcs.pop_back();
  }
  visited_[node] = 0;
}

void EveryRoute::TryFrom(NodeId node, Cost cost, int hops, Metres length) {
  const Limits& limits = query_.limits;
  if (hops > limits.hops.value_or(hops) || length > limits.length.value_or(length) ||
      std::ssize(taken_) - 1 > limits.conversions.value_or(kMaxNodes) ||
      cost + floors_[node] >= best_) {
    return;
  }
  if (node == query_.destination) {
    best_ = cost;
    return;
  }
  visited_[node] = 1;  // A route that converts twice at one node has a loop to spare.
  for (const Option* option : segments_from_[node]) {
    const NodeId end = network_.head(option->arcs.back());
    if (visited_[end] || Clashes(*option)) continue;
    taken_.push_back(option);
    TryFrom(end, cost + conversion_ + option->cost, hops + static_cast<int>(option->arcs.size()),
            length + network_.Length(option->arcs).value_or(0));
    taken_.pop_back();
  }
  visited_[node] = 0;
}

std::vector<Arcs> EveryRoute::Walks(int most_hops) const {
  std::vector<Arcs> walks;
  Arcs arcs;
  const std::function<void(NodeId, size_t)> extend = [&](NodeId node, size_t passed) {
    if (query_.limits.length && network_.Length(arcs) > query_.limits.length) return;
    if (passed < query_.via.size() && node == query_.via[passed]) ++passed;
    if (node == query_.destination && passed == query_.via.size()) walks.push_back(arcs);
    if (std::ssize(arcs) >= std::min(most_hops, query_.limits.hops.value_or(most_hops))) return;
    for (const Hop& hop : network_.hops_from(node)) {
      const auto free =
          std::ranges::count_if(wavelengths_, [&](int w) { return IsFree(hop.arc, w); });
      if (free <= std::ranges::count(arcs, hop.arc)) continue;
      arcs.push_back(hop.arc);
      extend(hop.head, passed);
      arcs.pop_back();
    }
  };
  extend(query_.source, 0);
  return walks;
}

std::vector<std::vector<const EveryRoute::Option*>> EveryRoute::Choices(const Arcs& walk,
                                                                        size_t first, size_t end) {
  std::vector<std::vector<const Option*>> choices;
  const Arcs arcs(walk.begin() + first, walk.begin() + end);
  const bool is_symmetric = query_.directions == Directions::kSymmetric;
  if (first > 0 && !HasConverters(network_.tail(arcs.front()), is_symmetric ? 2 : 1))
    return choices;
  for (const Option& option : OptionsOn(arcs, end == walk.size())) {
    if (!is_symmetric) {
      choices.push_back({&option});
      continue;
    }
    for (const Option& back : OptionsOn(Mirrored(arcs), first == 0)) {
      if (back.wavelength == option.wavelength) choices.push_back({&option, &back});
    }
  }
  // On links that nothing else crosses, no choice can clash, and the cheapest will do.
  if (choices.size() > 1 &&
      std::ranges::all_of(arcs, [&](ArcId arc) { return crossings_[LinkOf(arc)] == 1; })) {
    choices = {
        std::ranges::min(choices, {}, [&](const auto& choice) { return CostOf(choice, first); })};
  }
  return choices;
}

Cost EveryRoute::CostOf(const std::vector<const Option*>& choice, size_t first) const {
  Cost cost = 0;
  for (const Option* option : choice) cost += option->cost + (first > 0 ? conversion_ : 0);
  return cost;
}

std::optional<Cost> EveryRoute::Light(std::span<const Arcs> walks, Cost ceiling) {
  jobs_.clear();
  crossings_.assign(network_.link_count(), 0);
  for (const Arcs& walk : walks) {
    for (const ArcId arc : walk) ++crossings_[LinkOf(arc)];
    jobs_.push_back({walk});
    if (query_.directions == Directions::kBoth) jobs_.push_back({Mirrored(walk)});
  }
  best_ = ceiling = std::min(ceiling, kNever);
  Cost rest = 0;
  for (size_t i = jobs_.size(); i-- > 0; rest = jobs_[i].floors.front()) {
    auto& [arcs, floors] = jobs_[i];
    floors.assign(arcs.size(), kNever);
    floors.push_back(rest);
    for (size_t end = arcs.size(); end > 0; --end) {
      for (size_t first = 0; first < end && floors[end] < best_; ++first) {
        for (const auto& choice : Choices(arcs, first, end)) {
          floors[first] = std::min(floors[first], CostOf(choice, first) + floors[end]);
        }
      }
    }
  }
  // A last job that is hopeless by itself would otherwise be tried after each way to do the others.
  TryAlong(jobs_.size() - 1, 0, 0, 0);
  if (jobs_.size() > 1 && std::exchange(best_, ceiling) < ceiling) TryAlong(0, 0, 0, 0);
  return best_ < ceiling ? std::optional(best_) : std::nullopt;
}

void EveryRoute::TryAlong(size_t job, size_t first, int conversions, Cost cost) {
  if (job == jobs_.size()) {
    best_ = cost;
    return;
  }
  const Arcs& walk = jobs_[job].arcs;
  if (cost + jobs_[job].floors[first] >= best_) return;
  if (first == walk.size()) return TryAlong(job + 1, 0, 0, cost);
  if (conversions > query_.limits.conversions.value_or(conversions)) return;
  const NodeId start = network_.tail(walk[first]);
  for (size_t end = first + 1; end <= walk.size(); ++end) {
    for (const auto& choice : Choices(walk, first, end)) {
      if (std::ranges::any_of(choice, [&](const Option* one) { return Clashes(*one); })) continue;
      const int converters = first > 0 ? static_cast<int>(choice.size()) : 0;
      taken_.insert(taken_.end(), choice.begin(), choice.end());
      conversions_[start] += converters;
      TryAlong(job, end, conversions + 1, cost + CostOf(choice, first));
      conversions_[start] -= converters;
      taken_.resize(taken_.size() - choice.size());
    }
  }
}

}  // namespace bandway::test
