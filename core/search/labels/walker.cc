#include "core/search/labels/walker.h"

#include "core/search/labels/frontier.h"

namespace bandway {
namespace {

template <size_t kWords>
class WalkerOfWidth final : public Walker {
 public:
  explicit WalkerOfWidth(Atlas& atlas)
      : one_way_(atlas, guides_), symmetric_(atlas, guides_), both_(atlas, guides_) {}

  SearchResult Find(const Task& task, Way& way) override {
    if (task.query.directions == Directions::kOneWay) return one_way_.Find(task, way);
    if (task.query.directions == Directions::kSymmetric) return symmetric_.Find(task, way);
    return both_.Find(task, way);
  }

  // Both surveys start where the walk that they guide will end: at the forward light's source.
  bool Survey(const Task& forward, const Task& reverse) override {
    return one_way_.Survey(forward, /*along=*/true, guides_[0]) &&
           one_way_.Survey(reverse, /*along=*/false, guides_[1]);
  }

 private:
  std::array<Guide<kWords>, 2> guides_;
  Frontier<kWords, Directions::kOneWay> one_way_;
  Frontier<kWords, Directions::kSymmetric> symmetric_;
  Frontier<kWords, Directions::kBoth> both_;
};

}  // namespace

std::unique_ptr<Walker> Walker::Create(const State& state, Atlas& atlas) {
  return MakeForWidth<Walker, WalkerOfWidth>(state.spectrum().free_wavelengths(), atlas);
}

}  // namespace bandway
