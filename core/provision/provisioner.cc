#include "core/provision/provisioner.h"

#include "absl/strings/str_cat.h"

namespace bandway {

std::optional<Blocked> Provisioner::Provision(const Request& request, Transaction& transaction) {
  const State& state = transaction.state();
  const Query query = {request.source, request.destination};
  for (int placed = 0; placed < request.count; ++placed) {
    const SearchResult result = search_.Find(state, query, route_);
    if (result == SearchResult::kFound) {
      transaction.Place(route_, request.label);
      continue;
    }
    Blocked blocked = ExplainBlock(state, query, result, search_);
    blocked.placeable = placed;
    if (placed > 0) {
      blocked.message = absl::StrCat("only ", placed, " of the ", request.count,
                                     " lightpaths fit; after them, ", blocked.message);
    }
    return blocked;
  }
  return std::nullopt;
}

}  // namespace bandway
