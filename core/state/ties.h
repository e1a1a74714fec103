#pragma once

#include <set>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/state/records.h"

namespace bandway {

// Finds the few lightpaths that something special is true of, without looking at all the others.
class Ties {
 public:
  // The members of a group whose ids do not follow its own.
  std::span<const LightpathId> latecomers_to(GroupId group) const {
    return Find(latecomers_, group);
  }
  // Those that asked to be diverse from `id`, oldest first.
  std::span<const LightpathId> diverse_from(LightpathId id) const { return Find(diverse_, id); }
  // Those that are down or have violations.
  const std::set<LightpathId>& troubled() const { return troubled_; }

  // Counts a record in or out.
  void Set(const Lightpath& lightpath, bool lit) {
    const GroupId group = lightpath.membership.group;
    const LightpathId id = lightpath.id;
    if (group.valid() &&
        (group.epoch != id.epoch || id.serial - group.serial >= Membership::kMaxMembers)) {
      Set(latecomers_, group, id, lit);
    }
    if (!lightpath.constraints.empty()) {
      for (const Diversity& diversity : lightpath.constraints->diverse_from) {
        Set(diverse_, diversity.from, id, lit);
      }
    }
    if (lightpath.state != LinkState::kDown && lightpath.violations.empty()) return;
    if (lit) {
      troubled_.insert(id);
    } else {
      troubled_.erase(id);
    }
  }

 private:
  template <typename Key>
  using Lists = absl::flat_hash_map<Key, std::vector<LightpathId>>;

  template <typename Key>
  static std::span<const LightpathId> Find(const Lists<Key>& lists, Key key) {
    const auto found = lists.find(key);
    return found != lists.end() ? std::span(found->second) : std::span<const LightpathId>();
  }

  template <typename Key>
  static void Set(Lists<Key>& lists, Key key, LightpathId id, bool listed) {
    std::vector<LightpathId>& list = lists[key];
    const auto place = std::ranges::lower_bound(list, id);
    listed ? list.insert(place, id) : list.erase(place);
    if (list.empty()) lists.erase(key);
  }

  Lists<GroupId> latecomers_;
  Lists<LightpathId> diverse_;
  std::set<LightpathId> troubled_;
};

}  // namespace bandway
