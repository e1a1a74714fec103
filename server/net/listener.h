// Accepts a port's connections for a protocol that serves them, and bounds how many there are.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <deque>
#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/base/file.h"

namespace bandway {

// Raises the soft limit on file descriptors to the hard one, and gives how many of them connections
// may take, so that the store and the other ports always have theirs.
int ClaimDescriptors();

// At its limit, a new connection takes the place of the oldest that has never spoken, or else of
// the one that has been quiet for longest and has no call. It is closed if all have calls.
class Listener {
 public:
  // Peers are named as "HOST:PORT", numeric and without brackets. These are called on its thread.
  class Protocol {
   public:
    virtual ~Protocol() = default;
    // Takes over a non-blocking socket on which the client has begun to speak.
    virtual void Adopt(int socket) = 0;
    // Those with a call under way.
    virtual absl::flat_hash_set<std::string> BusyPeers() = 0;
    // Those that are to be cut off now. It is asked ten times a second.
    virtual absl::flat_hash_set<std::string> PeersToDrop() = 0;
  };

  struct Options {
    int connection_limit = 0;
    std::chrono::seconds patience;  // With a client that has not spoken, or acknowledges nothing.
    std::function<void()> on_drop;  // A connection was closed against its client's will.
  };

  // `socket` is listening and non-blocking. `protocol` must outlive this.
  Listener(FileDescriptor socket, Protocol& protocol, Options options);

 private:
  using Clock = std::chrono::steady_clock;

  struct Silent {
    FileDescriptor socket;
    Clock::time_point since;
  };
  // The protocol closes it unannounced, and its number may then be reused. The inode tells.
  struct Adopted {
    int socket;
    ino_t inode;
    std::string peer;
  };

  void Run(const std::stop_token& stop);
  void AcceptSome();
  void HandOver(FileDescriptor socket);
  bool MakeRoom();
  void Drop(const absl::flat_hash_set<std::string>& peers);

  const FileDescriptor socket_;
  Protocol& protocol_;
  const Options options_;
  std::deque<Silent> silent_;  // Oldest first.
  std::vector<Adopted> adopted_;
  Clock::time_point paused_until_;
  std::jthread thread_;
};

}  // namespace bandway
