#include "core/planning/mover.h"

#include <algorithm>
#include <array>
#include <span>

#include "core/provision/provisioner.h"

namespace bandway::planning {
namespace {

// A search that takes longer is not worth waiting for: the move just leaves its request out.
constexpr int64_t kStepsPerSearch = 8'000'000;

// A way of pricing routes, in hundredths of what it costs to pass one node on a new waveband path.
// The exact prices alone do poorly, since they reckon neither with later requests sharing a new
// path, nor with what a full link denies them. So each move draws one of several guesses.
struct Guess {
  int hop;
  int hop_when_full;
  int stranded_percent;  // Of `hop`.
  int onward;
  int band_when_full;  // On top of `onward`, and for a path's last link too.
};
constexpr std::array<Guess, 6> kGuesses = {{{5, 5, 0, 100, 0},
                                            {25, 25, 0, 50, 0},
                                            {25, 25, 100, 50, 25},
                                            {12, 90, 50, 50, 25},
                                            {25, 225, 100, 40, 40},
                                            {8, 8, 0, 25, 25}}};

CostModel ModelOf(const Problem& problem, const Guess& guess) {
  const Network& network = *problem.lit.network;
  // Where optical ports are all but free, bands and wavelengths are still worth saving.
  const double unit = 2 * std::max(problem.port_cost_ratio, 0.02) * CostModel::kPort / 100;
  CostModel model(network);
  for (int taken = 0; taken <= network.wavelengths(); ++taken) {
    const double use = 1.0 * taken / network.wavelengths();
    const double hop = guess.hop + (guess.hop_when_full - guess.hop) * use * use;
    model.hop[taken] = 1 + static_cast<Price>(unit * hop);
    if (network.mid_band_drop()) continue;
    model.stranded[taken] = static_cast<Price>(unit * hop * guess.stranded_percent / 100);
  }
  for (int bands = 0; bands <= network.bands(); ++bands) {
    const double use = (bands + 1.0) / network.bands();
    model.last_link[bands] =
        static_cast<Price>(unit * guess.band_when_full * use * use * use * use);
    model.onward_link[bands] = model.last_link[bands] + static_cast<Price>(unit * guess.onward);
  }
  model.conversion = 2 * CostModel::kPort;
  model.grows = true;
  return model;
}

// Apart from the wavelengths within each band.
bool IsSameWay(const Network& network, const Route& one, const Route& other) {
  const auto same = [&](const Segment& a, const Segment& b) {
    return a.hops == b.hops && network.band_of(a.wavelength) == network.band_of(b.wavelength);
  };
  return one.arcs == other.arcs && std::ranges::equal(one.segments, other.segments, same);
}

}  // namespace

Mover::Mover(Draft& draft) : draft_(draft), ruin_(draft), search_(draft.state()) {
  for (const Guess& guess : kGuesses) models_.push_back(ModelOf(draft.problem(), guess));
}

std::optional<Revision> Mover::Try(const Move& move) {
  State& state = draft_.scratch_state();
  const IdSource ids = state.ids();
  const double objective = draft_.objective();
  Dice dice(move.seed);
  const std::vector<RequestId>& requests = ruin_.Choose(dice);
  CostModel& model = models_[dice.Below(models_.size())];
  // Low bands first packs them best, but would always repeat the same mistakes.
  const Spectrum& spectrum = state.spectrum();
  model.first_wavelength =
      dice.OneIn(3) ? spectrum.wavelength_of(dice.Below(spectrum.colours())) : 0;

  Change& change = revision_.change;
  change.lightpaths.clear();
  change.waveband_paths.clear();
  revision_.assignments.clear();
  state.Apply(change, move.ids);
  for (const RequestId request : requests) {
    const LightpathId id = draft_.lightpath_ids()[request];
    if (!id.valid()) continue;
    for (int i = 0; i < draft_.members(request); ++i) state.Release(MemberOf(id, i), &change);
  }
  const bool worthwhile = Reroute(requests, model, objective + move.slack);
  change.Coalesce();
  state.Revert(change, ids);
  if (!worthwhile) return std::nullopt;
  return std::move(revision_);
}

bool Mover::Reroute(const std::vector<RequestId>& requests, const CostModel& model, double limit) {
  const Problem& problem = draft_.problem();
  State& state = draft_.scratch_state();
  Change& change = revision_.change;
  // Those yet to be routed count as placed, so the objective only rises from here.
  Shortfall shortfall = draft_.shortfall();
  for (const RequestId request : requests) {
    if (!draft_.lightpath_ids()[request].valid()) shortfall.Add(draft_.shortfall_of(request), -1);
  }
  size_t released = 0;  // Where the next request's old lightpaths are in the change.
  bool differs = false;
  for (const RequestId request : requests) {
    const CircuitRequest& wanted = problem.requests[request];
    const CircuitKind& kind = wanted.terms->kind;
    const bool was_placed = draft_.lightpath_ids()[request].valid();
    int64_t budget = kStepsPerSearch;
    Query query = QueryFor(wanted.pair, kind);
    query.budget = &budget;
    const bool found =
        FindPair(search_, state, query, model, kind.protection, found_) == SearchResult::kFound;
    if (found) {
      revision_.assignments.push_back({request, Light(wanted, found_, state, &change)});
    } else {
      if (was_placed) revision_.assignments.push_back({request});
      shortfall.Add(draft_.shortfall_of(request), 1);
    }
    const std::span edits(change.lightpaths);
    const auto is_same = [&](const Edit<Lightpath>& old, const Edit<Lightpath>& now) {
      return IsSameWay(state.network(), old.before->route, now.after->route);
    };
    differs = differs || found != was_placed ||
              (found && !std::ranges::equal(edits.subspan(released, kind.lightpaths()),
                                            edits.last(kind.lightpaths()), is_same));
    if (was_placed) released += kind.lightpaths();
    revision_.objective = shortfall.Penalty(problem, state.totals());
    if (revision_.objective > limit) return false;
  }
  return differs;
}

}  // namespace bandway::planning
