#include "core/state/change.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace bandway {
namespace {

template <typename Record>
void CoalesceEdits(std::vector<Edit<Record>>& edits) {
  if (edits.size() > 1) {
    absl::flat_hash_map<decltype(Record::id), Edit<Record>*> first_edits;
    for (Edit<Record>& edit : edits) {
      const auto [first, is_first] = first_edits.emplace(edit.latest().id, &edit);
      if (!is_first) first->second->after = std::exchange(edit, {}).after;
    }
  }
  std::erase_if(edits, [](const Edit<Record>& edit) { return edit.before == edit.after; });
}

}  // namespace

void LinkEdit::ApplyTo(LinkStates& states, Maintenance& maintenance) const {
  states.erase(link);
  maintenance.erase(link);
  if (after != LinkState::kUp) states.emplace(link, after);
  if (maintenance_after) maintenance.insert(link);
}

std::vector<LinkEdit> LinkEditsOf(const Snapshot& snapshot) {
  std::vector<LinkEdit> edits;
  for (const auto& [link, state] : snapshot.link_states) {
    edits.push_back(
        {.link = link, .after = state, .maintenance_after = snapshot.maintenance.contains(link)});
  }
  return edits;
}

Change Change::To(Snapshot snapshot) {
  Change change = {.links = LinkEditsOf(snapshot), .network = std::move(snapshot.network)};
  for (WavebandPath& path : snapshot.waveband_paths) {
    change.waveband_paths.push_back({.after = std::move(path)});
  }
  for (Lightpath& lightpath : snapshot.lightpaths) {
    change.lightpaths.push_back({.after = std::move(lightpath)});
  }
  return change;
}

void Change::Append(Change later) {
  std::ranges::move(later.links, std::back_inserter(links));
  std::ranges::move(later.waveband_paths, std::back_inserter(waveband_paths));
  std::ranges::move(later.lightpaths, std::back_inserter(lightpaths));
}

void Change::Coalesce() {
  CoalesceEdits(waveband_paths);
  CoalesceEdits(lightpaths);
}

}  // namespace bandway
