#include "core/provision/protection.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/provision/disjoint_routes.h"
#include "core/provision/risks.h"

namespace bandway {
namespace {

class PairSearch {
 public:
  PairSearch(Router& router, const Query& query, Protection kind, ProtectedPair& pair)
      : router_(router),
        network_(router.state().network()),
        query_(query),
        kind_(kind),
        first_(pair.working),
        second_(pair.backup) {}

  std::optional<Blocked> Run() {
    const SearchResult result = router_.Find(query_, first_);
    if (result != SearchResult::kFound) return router_.Explain(query_, result);
    const std::vector<Risk> risks = Risks(first_.forward.arcs);
    if (Complete(query_) || EscapeTrap()) return std::nullopt;
    if (std::optional<Blocked> blocked = ByUnavoidable(risks)) return blocked;
    if (Branch(query_, query_, 0)) return std::nullopt;
    if (!is_proven_) {
      return Blocked{BlockReason::kSearchLimit,
                     absl::StrCat("the search for ", Wanted(), " gave up; they may exist")};
    }
    return Blocked{BlockReason::kNoDisjointPath,
                   absl::StrCat("there is a free route, but there are no ", Wanted())};
  }

 private:
  std::string Wanted() const {
    const char* kind = kind_ == Protection::kNode   ? "node"
                       : kind_ == Protection::kSrlg ? "risk"
                                                    : "link";
    return absl::StrCat("two ", kind, "-disjoint routes ", DescribeEnds(network_, query_),
                        IsConstrained(query_) ? " within the constraints" : "");
  }

  std::vector<Risk> Risks(std::span<const ArcId> arcs) const {
    return RisksOf(network_, arcs, kind_, query_);
  }

  bool Find(const Query& query, Way& way) {
    const SearchResult result = router_.Find(query, way);
    is_proven_ = is_proven_ && result != SearchResult::kGaveUp;
    return result == SearchResult::kFound;
  }

  // Finds a second way, within `query`, to go with the first.
  bool Complete(const Query& query) {
    NarrowedQuery apart(network_, query);
    return router_.FindBeside(first_, apart.Without(Risks(first_.forward.arcs)), second_) ==
           SearchResult::kFound;
  }

  bool EscapeTrap() {
    const auto routes = FindDisjointRoutes(
        network_, query_.source, query_.destination, SeparatesNodes(kind_), [this](ArcId arc) {
          return !query_.Excludes(arc) && router_.state().spectrum().HasFreeWavelength(arc);
        });
    return routes && std::ranges::any_of(*routes, [&](const std::vector<ArcId>& spared) {
             NarrowedQuery apart(network_, query_);
             return Find(apart.Without(Risks(spared)), first_) && Complete(query_);
           });
  }

  std::optional<Blocked> ByUnavoidable(const std::vector<Risk>& risks) {
    for (const Risk& risk : risks) {
      if (!Router::MayBranch(query_, 0)) break;
      NarrowedQuery without(network_, query_);
      if (router_.Find(without.Without({&risk, 1}), first_) != SearchResult::kNone) continue;
      Blocked blocked = {
          BlockReason::kNoDisjointPath,
          absl::StrCat("there are no ", Wanted(), ": every such route uses ", risk.description)};
      if (risk.node) {
        blocked.nodes = {*risk.node};
      } else {
        for (const LinkId link : risk.links) blocked.arcs.push_back(ForwardArc(link));
      }
      return blocked;
    }
    return std::nullopt;
  }

  bool Branch(const Query& of_first, const Query& of_second, int depth) {
    if (!Router::MayBranch(query_, depth)) return is_proven_ = false;
    if (!Find(of_first, first_)) return false;
    if (Complete(of_second)) return true;
    if (!Find(of_second, second_)) return false;

    const std::vector<Risk> risks = Risks(first_.forward.arcs);
    const auto shared = std::ranges::find_if(
        risks, [&](const Risk& risk) { return risk.Hits(second_.forward.arcs); });
    if (shared == risks.end()) {
      // They are disjoint, and want the same converter. Let the other choose first.
      is_proven_ = false;
      std::swap(first_, second_);
      return Complete(of_first);
    }
    NarrowedQuery first_yields(network_, of_first);
    if (Branch(first_yields.Without({&*shared, 1}), of_second, depth + 1)) return true;
    // At the root the two are alike, so the other branch is a mirror image.
    if (depth == 0) return false;
    NarrowedQuery second_yields(network_, of_second);
    return Branch(of_first, second_yields.Without({&*shared, 1}), depth + 1);
  }

  Router& router_;
  const Network& network_;
  const Query& query_;
  const Protection kind_;
  Way& first_;
  Way& second_;
  bool is_proven_ = true;  // Whether every branch that failed has no pair for certain.
};

}  // namespace

std::optional<Blocked> FindPair(Router& router, const Query& query, Protection kind,
                                ProtectedPair& pair) {
  std::optional<Blocked> blocked = PairSearch(router, query, kind, pair).Run();
  if (!blocked && PriceOf(pair.backup.forward) < PriceOf(pair.working.forward)) {
    std::swap(pair.working, pair.backup);
  }
  return blocked;
}

}  // namespace bandway
