#include "core/audit/growth.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <set>
#include <tuple>
#include <utility>

#include "core/audit/sorting.h"
#include "core/search/explain/cuts.h"

namespace bandway::audit {
namespace {

constexpr int64_t kNever = std::numeric_limits<int64_t>::max();
constexpr int64_t kCurveSteps = 10;

double FillOf(const State& state, Resource resource) {
  const Network& network = state.network();
  if (const NodeId* node = std::get_if<NodeId>(&resource)) {
    const int converters = *network.node(*node).converters;
    return converters == 0 ? 1 : static_cast<double>(state.conversions_at(*node)) / converters;
  }
  const ArcId arc = ForwardArc(std::get<LinkId>(resource));
  const int lit =
      std::max(state.spectrum().lit_count(arc), state.spectrum().lit_count(Reverse(arc)));
  const int available = network.available_count(arc);
  return available == 0 ? 1 : static_cast<double>(lit) / available;
}

// Whether `arc` is up, and no new waveband path could cross it.
bool IsFull(const State& state, ArcId arc) {
  return state.state_of(LinkOf(arc)) == LinkState::kUp &&
         !state.spectrum().unused_colours().Any(arc);
}

// The explanation names what the request must keep off, or cannot use twice. That has room: what
// is short is the way round it.
std::vector<ArcId> FullOnTheWayRound(const State& state, const Request& request,
                                     const Blocked& blocked) {
  const Network& network = state.network();
  const auto is_full = [&](ArcId arc) {
    return IsFull(state, arc) || (request.bidirectional && IsFull(state, Reverse(arc)));
  };
  std::vector<ArcId> cut = FindCut(network, {request.source, request.destination}, [&](ArcId arc) {
    return state.state_of(LinkOf(arc)) == LinkState::kUp && !is_full(arc) &&
           std::ranges::count(blocked.arcs, LinkOf(arc), LinkOf) == 0 &&
           std::ranges::count(blocked.nodes, network.head(arc)) == 0;
  });
  std::erase_if(cut, std::not_fn(is_full));
  return cut;
}

std::set<Resource> InTheWay(const State& state, const Request& request, const Blocked& blocked) {
  if (blocked.reason == BlockReason::kNoConverter) {
    return {blocked.nodes.begin(), blocked.nodes.end()};
  }
  const bool names_a_cut =
      blocked.reason == BlockReason::kNoWavelength || blocked.reason == BlockReason::kNoWaveband;
  std::set<Resource> links;
  for (const ArcId arc : names_a_cut && !blocked.arcs.empty()
                             ? blocked.arcs
                             : FullOnTheWayRound(state, request, blocked)) {
    if (state.state_of(LinkOf(arc)) == LinkState::kUp) links.insert(LinkOf(arc));
  }
  return links;
}

// What one run saw. A moment is the number of requests that had been made before it.
struct RunLog {
  struct Entry {
    int64_t full_at = kNever;
    int64_t blocks_at = kNever;
    int blocked = 0;
    double blame = 0;
  };

  void NoteWhatIsFull(const State& state, const Route& route, int64_t moment) {
    const auto note = [&](Resource resource) {
      int64_t& full_at = entries[resource].full_at;
      full_at = std::min(full_at, moment);
    };
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      const NodeId start = state.network().tail(arcs.front());
      if (&segment != route.segments.data() && !state.has_free_converter(start)) note(start);
      for (const ArcId arc : arcs) {
        if (IsFull(state, arc)) note(LinkOf(arc));
      }
    });
  }

  void NoteBlocked(const Replay& replay, const Blocked& blocked, int64_t moment) {
    blocked_at.push_back(moment);
    ++reasons[blocked.reason];
    const std::set<Resource> named = InTheWay(replay.state(), replay.request(), blocked);
    for (const Resource& resource : named) {
      Entry& entry = entries[resource];
      entry.blocks_at = std::min(entry.blocks_at, moment);
      ++entry.blocked;
      entry.blame += 1 / static_cast<double>(named.size());
    }
  }

  std::vector<int64_t> blocked_at;
  std::map<BlockReason, int> reasons;
  std::map<Resource, Entry> entries;
  std::map<Resource, double> final_fills;  // Of all that can run out.
};

// The network's spectrum is finite, so this ends.
int64_t FindHorizon(const Subject& subject, const Demand& demand, uint64_t seed, const Crew& crew) {
  const int64_t round = std::ssize(demand.requests);
  Replay replay(subject.Copy(), demand.requests, seed, 0, crew);
  int64_t asked = 0;
  int64_t blocked = 0;
  for (int64_t quarters = 1; blocked == 0 || 10 * blocked < asked; ++quarters) {
    if (quarters % 4 == 1) crew.begin(Stage::kHorizon, round);
    for (; 4 * asked < quarters * round; ++asked) {
      if (crew.stopped()) return asked;
      blocked += replay.AskNext(/*explain=*/false) ? 1 : 0;
      crew.advance();
    }
  }
  return asked;
}

RunLog Play(Replay replay, int64_t requests, const Crew& crew) {
  const State& state = replay.state();
  RunLog log;
  state.lightpaths().ForEach(
      [&](const Lightpath& lit) { log.NoteWhatIsFull(state, lit.route, 0); });
  for (int64_t asked = 0; asked < requests && !crew.stopped(); ++asked) {
    if (const std::optional<Blocked> blocked = replay.AskNext(/*explain=*/true)) {
      log.NoteBlocked(replay, *blocked, asked);
    }
    for (const Edit<Lightpath>& edit : replay.change().lightpaths) {
      log.NoteWhatIsFull(state, edit.after->route, asked + 1);
    }
    crew.advance();
  }
  const Network& network = state.network();
  for (const LinkId link : network.links()) log.final_fills[link] = FillOf(state, link);
  for (const NodeId node : network.nodes()) {
    if (network.node(node).converters) log.final_fills[node] = FillOf(state, node);
  }
  return log;
}

class Summary {
 public:
  Summary(const Subject& subject, const std::vector<RunLog>& logs, size_t round, int64_t requests)
      : subject_(subject),
        logs_(logs),
        runs_(static_cast<double>(logs.size())),
        round_(static_cast<double>(round)),
        requests_(requests) {}

  Growth Make() const {
    Growth growth = {.requests = requests_, .percent = *Percent(requests_)};
    std::vector<int64_t> first_blocks;
    std::set<Resource> seen;
    for (const RunLog& log : logs_) {
      growth.blocked_by_run.push_back(std::ssize(log.blocked_at));
      first_blocks.push_back(log.blocked_at.empty() ? kNever : log.blocked_at.front());
      for (const auto& [reason, count] : log.reasons) growth.blocked_by_reason[reason] += count;
      for (const auto& [resource, entry] : log.entries) seen.insert(resource);
    }
    for (auto& [reason, count] : growth.blocked_by_reason) count /= runs_;
    growth.headroom = Median(first_blocks);
    growth.least_headroom = Percent(std::ranges::min(first_blocks));
    growth.curve = Curve();
    for (const Resource& resource : seen) growth.bottlenecks.push_back(BottleneckAt(resource));
    StableSort(growth.bottlenecks, std::less(), [](const Bottleneck& it) {
      return std::tuple(it.blocks_at.value_or(INFINITY), -it.blame, it.full_at.value_or(INFINITY));
    });
    return growth;
  }

 private:
  std::optional<double> Percent(int64_t moment) const {
    if (moment == kNever) return std::nullopt;
    return 100 * static_cast<double>(moment) / round_;
  }
  std::optional<double> Median(std::vector<int64_t> moments) const {
    std::ranges::sort(moments);
    return Percent(moments[(moments.size() - 1) / 2]);
  }

  std::vector<Growth::Step> Curve() const {
    std::vector<Growth::Step> curve;
    const int64_t steps = std::min(kCurveSteps, requests_);
    for (int64_t step = 0; step < steps; ++step) {
      const int64_t from = requests_ * step / steps;
      const int64_t to = requests_ * (step + 1) / steps;
      std::vector<simulation::Sample> samples;
      for (const RunLog& log : logs_) {
        const ptrdiff_t blocked = std::ranges::lower_bound(log.blocked_at, to) -
                                  std::ranges::lower_bound(log.blocked_at, from);
        samples.push_back({static_cast<double>(blocked), static_cast<double>(to - from)});
      }
      curve.push_back({*Percent(to), *simulation::EstimateRatio(samples)});
    }
    return curve;
  }

  Bottleneck BottleneckAt(Resource resource) const {
    Bottleneck bottleneck = {resource, FillOf(subject_.state(), resource)};
    std::vector<int64_t> full_at;
    std::vector<int64_t> blocks_at;
    for (const RunLog& log : logs_) {
      const auto found = log.entries.find(resource);
      const RunLog::Entry entry = found == log.entries.end() ? RunLog::Entry() : found->second;
      full_at.push_back(entry.full_at);
      blocks_at.push_back(entry.blocks_at);
      bottleneck.fill_then += log.final_fills.at(resource);
      bottleneck.blocked += entry.blocked;
      bottleneck.blame += entry.blame;
    }
    for (double* sum : {&bottleneck.fill_then, &bottleneck.blocked, &bottleneck.blame}) {
      *sum /= runs_;
    }
    bottleneck.full_at = Median(std::move(full_at));
    bottleneck.blocks_at = Median(std::move(blocks_at));
    return bottleneck;
  }

  const Subject& subject_;
  const std::vector<RunLog>& logs_;
  const double runs_;
  const double round_;
  const int64_t requests_;
};

}  // namespace

Growth Grow(const Subject& subject, const Demand& demand, const GrowthOptions& options,
            const Crew& crew) {
  const size_t round = demand.requests.size();
  if (round == 0) return {};
  const int64_t requests =
      options.percent ? std::llround(std::ceil(*options.percent * static_cast<double>(round) / 100))
                      : FindHorizon(subject, demand, options.seed, crew);
  std::vector<RunLog> logs(options.runs);
  crew.begin(Stage::kGrowth, logs.size() * requests);
  crew.Share(logs.size(), [&](Crew::NextJob next) {
    while (const std::optional<size_t> run = next()) {
      logs[*run] =
          Play(Replay(subject.Copy(), demand.requests, options.seed, *run, crew), requests, crew);
    }
  });
  return crew.stopped() ? Growth() : Summary(subject, logs, round, requests).Make();
}

}  // namespace bandway::audit
