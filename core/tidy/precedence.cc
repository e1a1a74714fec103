#include "core/tidy/precedence.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "core/base/bit_matrix.h"

namespace bandway::tidy {
namespace {

using Position = Index<struct PositionTag>;

// What falls to `stay` of the objective, where each band is shared among those on it at `time`.
int64_t ShareOf(const Timeline& timeline, const Stay& stay, Time time, const Prices& objective) {
  int64_t share = objective.conversion * ConversionsOf(stay.way) + timeline.PriceOfHops(stay);
  for (const Hold& hold : stay.holds) {
    if (hold.next != kNoArc) share += objective.onward_link[0] / timeline.CountAt(hold.cell, time);
  }
  return share;
}

// Each move with all that it waits for, directly or not, less those that have been made.
class Bundles {
 public:
  Bundles(const std::vector<PlannedMove>& moves, std::vector<int64_t> gains)
      : count_(static_cast<int>(moves.size())),
        members_(count_, count_),
        gains_(std::move(gains)),
        sums_(count_),
        sizes_(count_) {
    for (int move = 0; move < count_; ++move) {
      Word* own = members_.row(Position(move));
      members_.Set(Position(move), move, true);
      for (const uint32_t earlier : moves[move].waits_for) {
        if (Has(move, static_cast<int>(earlier))) continue;
        std::transform(own, own + members_.words_per_row(), members_.row(Position(earlier)), own,
                       std::bit_or());
      }
      for (int member = 0; member <= move; ++member) {
        if (!Has(move, member)) continue;
        sums_[move] += gains_[member];
        ++sizes_[move];
      }
    }
  }

  // The move whose bundle has the highest mean gain, among those of up to `most` moves.
  std::optional<int> Best(int most) const {
    std::optional<int> best;
    for (int move = 0; move < count_; ++move) {
      if (sizes_[move] == 0 || sizes_[move] > most) continue;
      if (!best || sums_[move] * sizes_[*best] > sums_[*best] * sizes_[move]) best = move;
    }
    return best;
  }

  // Adds the bundle of `move` to `order`, and takes its members out of all bundles.
  void Make(int move, std::vector<int>& order) {
    for (int member = 0; member <= move; ++member) {
      if (!Has(move, member)) continue;
      order.push_back(member);
      for (int later = member; later < count_; ++later) {
        if (!Has(later, member)) continue;
        members_.Set(Position(later), member, false);
        sums_[later] -= gains_[member];
        --sizes_[later];
      }
    }
  }

 private:
  bool Has(int move, int member) const { return members_.Test(Position(move), member); }

  int count_;
  BitMatrix<Position> members_;
  std::vector<int64_t> gains_;
  std::vector<int64_t> sums_;
  std::vector<int> sizes_;
};

}  // namespace

std::vector<PlannedMove> MovesOf(const Timeline& timeline) {
  std::vector<PlannedMove> moves;
  for (const LegId leg : IndexRange<LegId>{timeline.leg_count()}) {
    const std::span<const StayId> stays = timeline.itinerary(leg);
    for (size_t i = 1; i < stays.size(); ++i) moves.push_back({stays[i - 1], stays[i]});
  }
  std::ranges::sort(moves, {}, [&](const PlannedMove& move) {
    return std::pair(timeline[move.new_stay].from, timeline[move.new_stay].leg);
  });

  IndexedVector<StayId, uint32_t> made_by(timeline.stay_capacity());
  IndexedVector<StayId, uint32_t> ended_by(timeline.stay_capacity());
  for (uint32_t position = 0; position < moves.size(); ++position) {
    auto& [old_stay, new_stay, waits_for] = moves[position];
    made_by[new_stay] = ended_by[old_stay] = position;
    if (timeline[old_stay].from > 0) waits_for.push_back(made_by[old_stay]);
    const Stay& stay = timeline[new_stay];
    timeline.ForEachClash(stay, [&](StayId other) {
      if (timeline[other].from > stay.from) return;
      if (waits_for.empty() || waits_for.back() != ended_by[other])
        waits_for.push_back(ended_by[other]);
    });
  }
  return moves;
}

void Reshuffle(Timeline& timeline, Time end, planning::Dice& dice) {
  constexpr int kDelays = 1000;
  const std::vector<PlannedMove> moves = MovesOf(timeline);
  std::vector<std::pair<int64_t, size_t>> turns;
  for (const PlannedMove& move : moves) {
    int64_t earliest = 0;
    for (const uint32_t earlier : move.waits_for)
      earliest = std::max(earliest, turns[earlier].first);
    turns.emplace_back(earliest + dice.Below(kDelays), turns.size());
  }
  std::ranges::sort(turns);
  for (size_t rank = 0; rank < turns.size(); ++rank) {
    const PlannedMove& move = moves[turns[rank].second];
    const auto time = static_cast<Time>((rank + 1) * end / (turns.size() + 1));
    timeline.SetUntil(move.old_stay, time);
    timeline.SetFrom(move.new_stay, time);
  }
}

std::vector<StayId> BestFirst(const Timeline& timeline, const Prices& objective, int most) {
  const std::vector<PlannedMove> moves = MovesOf(timeline);
  // A stay has one share, whether a move makes or ends it, so that the gains add up.
  const auto share = [&](StayId id) {
    const Stay& stay = timeline[id];
    return ShareOf(timeline, stay, stay.from == 0 ? stay.from : stay.until, objective);
  };
  std::vector<int64_t> gains;
  gains.reserve(moves.size());
  for (const PlannedMove& move : moves)
    gains.push_back(share(move.old_stay) - share(move.new_stay));

  Bundles bundles(moves, std::move(gains));
  std::vector<int> order;
  while (const std::optional<int> best = bundles.Best(most - static_cast<int>(order.size()))) {
    bundles.Make(*best, order);
  }
  std::vector<StayId> stays;
  stays.reserve(order.size());
  for (const int move : order) stays.push_back(moves[move].new_stay);
  return stays;
}

}  // namespace bandway::tidy
