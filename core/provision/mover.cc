#include "core/provision/mover.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "core/provision/restrictions.h"

namespace bandway {
namespace {

// How often to try moving all the lightpaths that are down at once.
constexpr int kJointAttempts = 3;

// A lightpath and, if that is still lit, its other direction. They move together.
using Unit = std::vector<Lightpath>;

// The id of a new route while the old one is still lit. No epoch comes near it.
LightpathId StandIn(size_t number) { return {std::numeric_limits<Epoch>::max(), number + 1}; }

class Mover {
 public:
  Mover(Search& search, Policy policy, const State& state)
      : search_(search), policy_(policy), state_(state) {}

  std::vector<Unmoved> Move(std::span<const LightpathId> ids, Transaction& transaction) {
    std::vector<Unit> dark;
    std::vector<Unit> live;
    for (const LightpathId id : ids) {
      if (apart_.contains(id)) continue;
      Unit unit = UnitOf(*state_.lightpaths().Find(id));
      (unit[0].state == LinkState::kDown ? dark : live).push_back(std::move(unit));
    }
    FindDiversities();
    Restore(std::move(dark), transaction);
    MakeThenBreak(live, transaction);

    std::vector<Unmoved> unmoved;
    for (const LightpathId id : ids) {
      if (const auto stayed = stayed_.find(id); stayed != stayed_.end()) {
        unmoved.push_back({id, stayed->second});
      }
    }
    return unmoved;
  }

 private:
  // Also notes what its members must stay apart from within their group.
  Unit UnitOf(const Lightpath& lightpath) {
    const Membership& own = lightpath.membership;
    Unit unit = {lightpath};
    std::vector<Diversity> partners;
    for (uint64_t i = 0; own.group.valid() && i < Membership::kMaxMembers; ++i) {
      const Lightpath* member = state_.lightpaths().Find({own.group.epoch, own.group.serial + i});
      if (member == nullptr || member == &lightpath || member->membership.group != own.group)
        continue;
      if (member->membership.is_backup == own.is_backup) {
        unit.push_back(*member);
      } else {
        partners.push_back({member->id, own.protection});
      }
    }
    for (const Lightpath& member : unit) {
      apart_[member.id] = partners;
      old_arcs_[member.id] = member.route.arcs;
    }
    return unit;
  }

  // Diversity binds both lightpaths, whichever asked for it.
  void FindDiversities() {
    state_.lightpaths().ForEach([&](const Lightpath& lightpath) {
      for (const Diversity& diversity : lightpath.constraints->diverse_from) {
        if (apart_.contains(lightpath.id)) apart_[lightpath.id].push_back(diversity);
        if (apart_.contains(diversity.from)) {
          apart_[diversity.from].push_back({lightpath.id, diversity.kind});
        }
      }
    });
  }

  // Where a lightpath is or is about to be. Empty if it has been released for good.
  std::span<const ArcId> ArcsOf(LightpathId id) const {
    const auto stand_in = stand_ins_.find(id);
    const Lightpath* lit =
        state_.lightpaths().Find(stand_in != stand_ins_.end() ? stand_in->second : id);
    if (lit != nullptr) return lit->route.arcs;
    const auto waiting = old_arcs_.find(id);
    return waiting != old_arcs_.end() ? waiting->second : std::span<const ArcId>();
  }

  // Gives the members of `unit` new routes, or notes why it cannot.
  bool FindRoutes(Unit& unit, std::span<const BandOnArc> held_alone) {
    const Network& network = state_.network();
    Restrictions restrictions(network, unit[0].source(network), unit[0].destination(network),
                              *unit[0].constraints);
    for (const Lightpath& member : unit) {
      for (const Diversity& other : apart_[member.id]) {
        const std::span<const ArcId> arcs = ArcsOf(other.from);
        if (!arcs.empty()) restrictions.KeepApartFrom(arcs, other.kind);
      }
    }
    Query query = restrictions.query();
    query.held_alone = held_alone;
    query.budget = budget_.ForNextLightpath();
    if (unit.size() == 2) {
      query.directions = unit[0].membership.symmetric ? Directions::kSymmetric : Directions::kBoth;
    }
    const Policy policy = unit[0].state == LinkState::kDown ? policy_ : Policy::kWrwa;
    Way way;
    const SearchResult result = search_.Find(state_, query, policy, way);
    if (result != SearchResult::kFound) {
      const bool needs_no_other = unit[0].state == LinkState::kUp && result == SearchResult::kNone;
      NoteStayed(unit, needs_no_other
                           ? std::nullopt
                           : std::optional(search_.Explain(state_, query, policy, result)));
      return false;
    }
    for (const Lightpath& member : unit) stayed_.erase(member.id);
    unit[0].route = std::move(way.forward);
    if (unit.size() == 2) unit[1].route = std::move(way.reverse);
    return true;
  }

  void NoteStayed(const Unit& unit, const std::optional<Blocked>& blocked) {
    for (const Lightpath& member : unit) stayed_[member.id] = blocked;
  }

  // Releases all of `units` and places them anew. If some do not fit, it changes nothing and
  // returns their positions.
  std::set<size_t> TryReplacing(std::span<const Unit> units, Transaction& transaction) {
    Transaction attempt(&transaction);
    for (const Unit& unit : units) {
      for (const Lightpath& member : unit) attempt.Release(member.id);
    }
    std::set<size_t> failed;
    for (size_t i = 0; i < units.size(); ++i) {
      Unit unit = units[i];
      if (!FindRoutes(unit, {})) {
        failed.insert(i);
        continue;
      }
      for (Lightpath& member : unit) attempt.Place(std::move(member));
    }
    if (failed.empty()) attempt.Keep();
    return failed;
  }

  // A band is freed only when all its lightpaths leave it, so moving them together can succeed
  // where moving each alone does not. But one that cannot be restored must keep what it holds, to
  // come back when the link does.
  void Restore(std::vector<Unit> together, Transaction& transaction) {
    std::vector<Unit> alone;
    for (int attempt = 1; together.size() > 1; ++attempt) {
      const std::set<size_t> failed = TryReplacing(together, transaction);
      std::vector<Unit> rest;
      for (size_t i = 0; i < together.size() && !failed.empty(); ++i) {
        const bool retry = !failed.contains(i) && attempt < kJointAttempts;
        (retry ? rest : alone).push_back(std::move(together[i]));
      }
      together = std::move(rest);
    }
    alone.insert(alone.begin(), together.begin(), together.end());
    for (const Unit& unit : alone) TryReplacing({&unit, 1}, transaction);
  }

  // All are made before any is broken, so a controller can program the whole change in that order.
  void MakeThenBreak(const std::vector<Unit>& units, Transaction& transaction) {
    for (const Unit& old : units) {
      const std::vector<BandOnArc> held_alone = HeldAlone(old, transaction);
      Unit unit = old;
      if (!FindRoutes(unit, held_alone)) continue;
      if (old[0].state == LinkState::kUp && CostOf(unit, held_alone) >= CostOf(old, held_alone)) {
        NoteStayed(old, std::nullopt);
        continue;
      }
      for (Lightpath& member : unit) {
        const LightpathId stand_in = StandIn(stand_ins_.size());
        stand_ins_[std::exchange(member.id, stand_in)] = stand_in;
        transaction.Place(std::move(member));
      }
    }
    for (const auto& [id, stand_in] : stand_ins_) {
      transaction.Release(id);
      transaction.Rename(stand_in, id);
    }
  }

  static std::vector<BandOnArc> HeldAlone(const Unit& unit, Transaction& transaction) {
    Transaction trial(&transaction);
    for (const Lightpath& member : unit) trial.Release(member.id);
    std::vector<BandOnArc> freed;
    for (const Edit<WavebandPath>& edit : trial.change().waveband_paths) {
      for (const ArcId arc : edit.before->arcs) {
        if (!trial.state().spectrum().IsBandInUse(arc, edit.before->band)) {
          freed.push_back({arc, edit.before->band});
        }
      }
    }
    std::ranges::sort(freed);
    return freed;
  }

  Cost CostOf(const Unit& unit, std::span<const BandOnArc> held_alone) const {
    const CostModel& model = search_.ModelOf(state_.network(), Policy::kWrwa);
    Cost cost = 0;
    for (const Lightpath& member : unit) {
      cost += model.CostOf(state_, {.held_alone = held_alone}, member.route);
    }
    return cost;
  }

  Search& search_;
  const Policy policy_;
  const State& state_;
  Budget budget_;
  // These two have every lightpath that is to move.
  std::map<LightpathId, std::vector<Diversity>> apart_;
  std::map<LightpathId, std::vector<ArcId>> old_arcs_;
  std::map<LightpathId, LightpathId> stand_ins_;
  std::map<LightpathId, std::optional<Blocked>> stayed_;
};

}  // namespace

std::vector<Unmoved> MoveLightpaths(std::span<const LightpathId> ids, Search& search, Policy policy,
                                    Transaction& transaction) {
  return Mover(search, policy, transaction.state()).Move(ids, transaction);
}

std::vector<LightpathId> LightpathsOn(const State& state, std::span<const LinkId> links) {
  IndexedVector<LinkId, uint8_t> is_given(state.network().link_count());
  for (const LinkId link : links) is_given[link] = 1;
  std::vector<LightpathId> ids;
  state.lightpaths().ForEach([&](const Lightpath& lightpath) {
    if (std::ranges::any_of(lightpath.route.arcs,
                            [&](ArcId arc) { return is_given[LinkOf(arc)]; })) {
      ids.push_back(lightpath.id);
    }
  });
  std::ranges::sort(ids);
  return ids;
}

}  // namespace bandway
