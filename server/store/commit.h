// What goes from the engine to a store, and comes back from any store's log.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "bandway/v1/watch.pb.h"
#include "core/state/change.h"

namespace bandway {

// The counters that go with a state.
struct Head {
  bool operator==(const Head&) const = default;

  IdSource ids;
  uint64_t revision = 0;
  uint64_t lightpaths = 0;
  uint64_t waveband_paths = 0;
  // Receipts are numbered as they are made. Those from `first_receipt` on are kept.
  uint64_t first_receipt = 0;
  uint64_t next_receipt = 0;
  uint64_t link_states = 0;
};

// One revision, with all that Watch tells of it.
struct Event {
  v1::Cause cause = v1::CAUSE_UNSPECIFIED;
  std::string caller;
  std::string request_id;

  // The network that numbers the arcs of `change`.
  std::shared_ptr<const Network> network;
  Epoch epoch = 0;
  uint64_t revision = 0;
  Change change;
  std::shared_ptr<const v1::NetworkUpdate> network_update;
  // What Watch tells beyond `change`, if anything: the `circuits`, and what a change of network did
  // to lightpaths.
  std::shared_ptr<const v1::WatchResponse> addendum;
  // Whether a receipt of the same commit holds the edits of `change` too.
  bool is_in_receipt = false;
};

// A store::v1::Receipt in wire format.
using EncodedReceipt = std::shared_ptr<const std::string>;
using Events = std::vector<std::shared_ptr<const Event>>;

// The difference between one durable state and the next.
struct Commit {
  Head head;      // As it is afterwards.
  Events events;  // One for each revision, up to the head's.
  // The new ones. The last is number head.next_receipt - 1.
  std::vector<EncodedReceipt> receipts;
};

}  // namespace bandway
