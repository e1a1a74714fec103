#include "core/provision/homecoming.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/fitting.h"
#include "core/provision/legs.h"

namespace bandway {
namespace {

bool IsAway(const Lightpath& lightpath) { return !lightpath.home.empty(); }

template <typename Visitor>
void ForEachWavelength(const Route& route, Visitor visit) {
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    for (const ArcId arc : arcs) visit(arc, segment.wavelength);
  });
}

class Homecoming {
 public:
  Homecoming(std::span<const LightpathId> ids, Search& search, Transaction& transaction,
             const std::atomic<bool>* stop)
      : search_(search),
        transaction_(transaction),
        state_(transaction.state()),
        network_(state_.network()),
        stop_(stop) {
    const std::vector<Leg> legs = LegsOf(state_, ids);
    for (const Leg& leg : legs) {
      if (!IsAway(leg[0])) continue;
      // Each leg may be on the links of the other's home, so both are first tried in one move.
      if (!parties_.empty() &&
          CircuitNumberOf(Lit(parties_.back()[0])) == CircuitNumberOf(leg[0])) {
        parties_.insert(parties_.end() - 1, {parties_.back()[0], leg[0].id});
      }
      parties_.push_back({leg[0].id});
      for (const Lightpath& member : leg) leg_of_[member.id] = leg[0].id;
    }
  }

  WayHome Run() {
    GoStraight();
    for (size_t parts = SIZE_MAX; std::exchange(parts, plan_.parts.size()) != plan_.parts.size();) {
      for (const Party& party : parties_) {
        if (IsWaiting(party) && MakeWayAndGo(party)) GoStraight();
      }
    }
    for (const auto& [id, why] : reasons_) {
      if (IsWaiting({id})) plan_.stays_away.push_back({id, why});
    }
    return std::move(plan_);
  }

 private:
  // The legs of one circuit that go home in one move, each by its first lightpath.
  using Party = absl::InlinedVector<LightpathId, 2>;

  const Lightpath& Lit(LightpathId id) const { return *state_.lightpaths().Find(id); }
  Leg LitLeg(LightpathId id) const { return LegOf(state_, Lit(id)); }
  bool IsWaiting(const Party& party) const {
    if (stop_ != nullptr && *stop_) return false;
    return std::ranges::all_of(party, [this](LightpathId id) { return IsAway(Lit(id)); });
  }

  Move MoveHome(const Party& party) const {
    Move move;
    for (const LightpathId id : party) {
      for (const Lightpath& member : LitLeg(id)) move.push_back({member.id, *member.home});
    }
    return move;
  }

  // A quick test that spares most attempts that would fail.
  bool IsOccupied(const Party& party) const {
    bool is_occupied = false;
    ForEachWavelength(*Lit(party[0]).home, [&](ArcId arc, int wavelength) {
      const Lightpath* holder = state_.LightpathOn(arc, wavelength);
      is_occupied |=
          holder != nullptr && CircuitNumberOf(*holder) != CircuitNumberOf(Lit(party[0]));
    });
    return is_occupied;
  }

  // Sends home all that can go without anyone stepping aside.
  void GoStraight() {
    for (size_t parts = SIZE_MAX; std::exchange(parts, plan_.parts.size()) != plan_.parts.size();) {
      for (const Party& party : parties_) {
        if (!IsWaiting(party) || IsOccupied(party)) continue;
        Move move = MoveHome(party);
        if (MakeMove(move, transaction_).ok()) plan_.parts.push_back({std::move(move)});
      }
    }
  }

  // The legs that are away themselves, and may hold a band or a converter that `move` needs.
  std::vector<LightpathId> SuspectsOf(const Move& move) const {
    std::set<LightpathId> suspects;
    const auto suspect = [&](ArcId arc, int first, int count) {
      for (int wavelength = first; wavelength < first + count; ++wavelength) {
        const Lightpath* holder = state_.LightpathOn(arc, wavelength);
        const auto leg = holder != nullptr ? leg_of_.find(holder->id) : leg_of_.end();
        if (leg != leg_of_.end() && IsAway(*holder)) suspects.insert(leg->second);
      }
    };
    for (const auto& [id, home] : move) {
      ForEachWavelength(home, [&](ArcId arc, int wavelength) {
        suspect(arc, network_.band_of(wavelength) * network_.band_size(), network_.band_size());
      });
      for (const NodeId site : ConversionSites(network_, {home})) {
        if (state_.free_converters(site) >= std::ssize(move)) continue;
        for (const Hop& hop : network_.hops_from(site)) suspect(hop.arc, 0, network_.wavelengths());
      }
    }
    return {suspects.begin(), suspects.end()};
  }

  // Whether `move` could be lit if `legs` were not there.
  absl::Status TryWithout(std::span<const LightpathId> legs, const Move& move) {
    Transaction trial(&transaction_);
    std::vector<Lightpath> movers;
    for (const NewRoute& route : move) movers.push_back(Lit(route.id));
    for (const LightpathId id : legs) {
      for (const Lightpath& member : LitLeg(id)) trial.Release(member.id);
    }
    Handover handover(trial);
    for (const Lightpath& mover : movers) {
      if (state_.lightpaths().Find(mover.id) != nullptr) handover.Vacate(mover);
    }
    for (size_t i = 0; i < move.size(); ++i) {
      BANDWAY_ASSIGN_OR_RETURN(Route route, Fit(state_, move[i].route));
      handover.Light(movers[i], std::move(route));
    }
    return absl::OkStatus();
  }

  // Legs that must step aside for `move`, none of which it could do without.
  absl::StatusOr<std::vector<LightpathId>> FindInTheWay(const Move& move) {
    std::vector<LightpathId> legs = SuspectsOf(move);
    BANDWAY_RETURN_IF_ERROR(TryWithout(legs, move));
    for (size_t i = legs.size(); i-- > 0;) {
      std::vector<LightpathId> others = legs;
      others.erase(others.begin() + static_cast<ptrdiff_t>(i));
      if (TryWithout(others, move).ok()) legs = std::move(others);
    }
    return legs;
  }

  void FenceBand(ArcId arc, int wavelength, std::vector<WavelengthOnArc>& fence) const {
    const int first = network_.band_of(wavelength) * network_.band_size();
    for (int i = 0; i < network_.band_size(); ++i) fence.push_back({arc, first + i});
  }

  // What `move` needs once `legs` have left: a whole band where it sets that up.
  std::vector<WavelengthOnArc> FenceFor(const Move& move, std::span<const LightpathId> legs) {
    Transaction trial(&transaction_);
    for (const LightpathId id : legs) {
      for (const Lightpath& member : LitLeg(id)) trial.Release(member.id);
    }
    std::vector<WavelengthOnArc> fence;
    for (const NewRoute& route : move) {
      ForEachWavelength(route.route, [&](ArcId arc, int wavelength) {
        fence.push_back({arc, wavelength});
        if (state_.PathOn(arc, network_.band_of(wavelength)) == nullptr) {
          FenceBand(arc, wavelength, fence);
        }
      });
    }
    return fence;
  }

  std::vector<WavelengthOnArc> FenceForAllHomes() const {
    std::vector<WavelengthOnArc> fence;
    for (const auto& [id, leg] : leg_of_) {
      ForEachWavelength(*Lit(id).home, [&](ArcId arc, int w) { FenceBand(arc, w, fence); });
    }
    return fence;
  }

  // The converters that `move` needs, less those that `leg` gives back.
  std::vector<NodeId> ConvertersFor(const Move& move, const Leg& leg) const {
    std::vector<NodeId> needed;
    for (const NewRoute& route : move) {
      std::ranges::copy(ConversionSites(network_, {route.route}), std::back_inserter(needed));
    }
    for (const Lightpath& member : leg) {
      for (const NodeId site : ConversionSites(network_, {member.route})) {
        if (const auto it = std::ranges::find(needed, site); it != needed.end()) needed.erase(it);
      }
    }
    return needed;
  }

  // A route for `leg` that leaves `fence` to `home`. One that is on nobody's home spares it from
  // stepping aside again.
  std::optional<Move> FindStepAside(const Leg& leg, const Move& home,
                                    const std::vector<WavelengthOnArc>& fence) {
    const std::vector<NodeId> withheld = ConvertersFor(home, leg);
    const LegQuery leg_query(state_, leg);
    Query query = leg_query.query();
    query.withheld = withheld;
    Way way;
    SearchResult result = SearchResult::kNone;
    for (const std::vector<WavelengthOnArc>& fenced : {FenceForAllHomes(), fence}) {
      transaction_.WhileFenced(fenced,
                               [&] { result = search_.Find(state_, query, Policy::kWrwa, way); });
      if (result != SearchResult::kFound) continue;
      Move aside = {{leg[0].id, way.forward.WithoutPaths()}};
      if (leg.size() == 2) aside.push_back({leg[1].id, way.reverse.WithoutPaths()});
      return aside;
    }
    return std::nullopt;
  }

  absl::StatusOr<std::vector<Move>> MakeWayFor(const Party& party) {
    const Move home = MoveHome(party);
    BANDWAY_ASSIGN_OR_RETURN(const std::vector<LightpathId> in_the_way, FindInTheWay(home));
    const std::vector<WavelengthOnArc> fence = FenceFor(home, in_the_way);
    Transaction attempt(&transaction_);
    std::vector<Move> moves;
    for (const LightpathId id : in_the_way) {
      std::optional<Move> aside = FindStepAside(LitLeg(id), home, fence);
      if (!aside) {
        const bool is_own = std::ranges::count(party, id) > 0;
        return absl::FailedPreconditionError(
            absl::StrCat(is_own ? "its present route" : "lightpath " + id.ToString(),
                         " is in the way, and has no other route to step aside to"));
      }
      BANDWAY_RETURN_IF_ERROR(MakeMove(moves.emplace_back(*std::move(aside)), attempt));
    }
    BANDWAY_RETURN_IF_ERROR(MakeMove(moves.emplace_back(home), attempt));
    attempt.Keep();
    return moves;
  }

  bool MakeWayAndGo(const Party& party) {
    absl::StatusOr<std::vector<Move>> moves = MakeWayFor(party);
    if (moves.ok()) {
      plan_.parts.push_back(*std::move(moves));
      return true;
    }
    if (party.size() == 1) {
      reasons_[party[0]] = absl::StrCat("it cannot go home: ", moves.status().message());
    }
    return false;
  }

  Search& search_;
  Transaction& transaction_;
  const State& state_;
  const Network& network_;
  const std::atomic<bool>* stop_;
  std::vector<Party> parties_;
  std::map<LightpathId, LightpathId> leg_of_;  // The first lightpath, for each that may be moved.
  std::map<LightpathId, std::string> reasons_;
  WayHome plan_;
};

}  // namespace

WayHome GoHome(std::span<const LightpathId> ids, Search& search, Transaction& transaction,
               const std::atomic<bool>* stop) {
  return Homecoming(ids, search, transaction, stop).Run();
}

}  // namespace bandway
