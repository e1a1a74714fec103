#pragma once

#include <optional>
#include <vector>

#include "core/state/records.h"

namespace bandway {

// What became of one record. It was made if there is no `before`, and removed if no `after`.
template <typename Record>
struct Edit {
  // The record as it last was.
  const Record& latest() const { return after ? *after : *before; }
  bool operator==(const Edit&) const = default;

  std::optional<Record> before;
  std::optional<Record> after;
};

struct LinkEdit {
  // Gives the link its state and maintenance as they are afterwards.
  void ApplyTo(LinkStates& states, Maintenance& maintenance) const;
  LinkEdit Reversed() const { return {link, after, before, maintenance_after, maintenance_before}; }
  bool operator==(const LinkEdit&) const = default;

  LinkId link;
  LinkState before = LinkState::kUp;
  LinkState after = LinkState::kUp;
  bool maintenance_before = false;
  bool maintenance_after = false;
};

// The edits that give the links of `snapshot` their states, if all were up.
std::vector<LinkEdit> LinkEditsOf(const Snapshot& snapshot);

// The difference between two states. The store, the replies, the metrics and the log are all
// derived from it, so they cannot disagree.
struct Change {
  // The change that replaces any state by `snapshot`.
  static Change To(Snapshot snapshot);

  bool empty() const {
    return waveband_paths.empty() && lightpaths.empty() && links.empty() && !network;
  }

  // Adds the edits of a change that followed this one.
  void Append(Change later);

  // Leaves one edit for each record, in the order of their first edits, and none for a record that
  // ended as it began.
  void Coalesce();

  bool operator==(const Change&) const = default;

  std::vector<Edit<WavebandPath>> waveband_paths;
  std::vector<Edit<Lightpath>> lightpaths;
  std::vector<LinkEdit> links;  // One for each link at most.
  // Set if the network itself is replaced. Links may then have new numbers, so the edits are not
  // from the old state: they make the whole new one, starting from this network with nothing lit.
  std::shared_ptr<const Network> network;
};

}  // namespace bandway
