// Finds a leg its next stay, within all its terms.
#pragma once

#include <cstdint>
#include <optional>

#include "core/search/labels/resources.h"
#include "core/tidy/band_search.h"

namespace bandway::tidy {

class Router {
 public:
  struct Wish {
    Time time = 0;  // From when the stay must be free.
    const Prices* prices = nullptr;
    int ceiling = BandSearch::kFar;
    int first_band = 0;
    // For a leg with both directions that need not be symmetric: the one that chooses the links.
    enum class Lead : uint8_t { kBoth, kForward, kReverse } lead = Lead::kBoth;
  };

  // `timeline` starts from `state`. All must outlive this.
  Router(const State& state, const Travellers& travellers, const Timeline& timeline);

  // It searches the links that the leg has the length for. If that breaks a limit, or the leg has
  // via nodes, it keeps to the leg's present links. The timeline must be refreshed.
  std::optional<Stay> Find(LegId leg, const Wish& wish);

  int64_t steps() const { return search_.steps() + steps_; }

 private:
  // kUnfit where the second direction cannot follow the first.
  enum class Outcome : uint8_t { kFound, kNone, kUnfit };

  // Sets `excluded_`. Whenever its partners move, the leg is then apart from them.
  void Exclude(const Traveller& traveller, const Query& query);
  // Sets `way_`, without its reverse if that is to be symmetric.
  Outcome FindWay(const Query& query, const Wish& wish, absl::FunctionRef<bool(ArcId)> may_cross);
  bool KeepsTerms(const Traveller& traveller, const Query& query);

  const State& state_;
  const Network& network_;
  const Travellers& travellers_;
  const Timeline& timeline_;
  Usher usher_;
  BandSearch search_;
  Atlas atlas_;
  Resources resources_;
  // The same twice, since each answers for one node at a time.
  ArcWeights from_source_;
  ArcWeights to_destination_;
  int64_t longest_detour_ = 0;

  ArcSet closed_;
  ArcSet own_exclusions_;
  const ArcSet* excluded_ = nullptr;  // One of those two.
  Way way_;
  int64_t steps_ = 0;
};

}  // namespace bandway::tidy
