#include "server/grpc/open_calls.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_replace.h"

namespace bandway {
namespace {

// About what gRPC holds for a call, besides its messages.
constexpr size_t kBytesPerCall = 16 << 10;

// gRPC's names are URIs, such as "ipv6:%5B::1%5D:4711".
std::string PeerOf(const OpenCalls::Entry& call) {
  const std::string uri = call.context.peer();
  return absl::StrReplaceAll(uri.substr(uri.find(':') + 1),
                             {{"%5B", ""}, {"%5D", ""}, {"[", ""}, {"]", ""}, {"%25", "%"}});
}

}  // namespace

void OpenCalls::Entry::AwaitReader(size_t bytes) {
  unread_bytes = bytes + kBytesPerCall;
  unread_since = Clock::now();
}

OpenCalls::Handle OpenCalls::Add(const grpc::CallbackServerContext& context) {
  const std::lock_guard lock(mutex_);
  return calls_.emplace(calls_.end(), context);
}

void OpenCalls::Remove(Handle call) {
  const std::lock_guard lock(mutex_);
  calls_.erase(call);
}

absl::flat_hash_set<std::string> OpenCalls::Peers() {
  const std::lock_guard lock(mutex_);
  absl::flat_hash_set<std::string> peers;
  for (const Entry& call : calls_) peers.insert(PeerOf(call));
  return peers;
}

absl::flat_hash_set<std::string> OpenCalls::PeersThatDoNotRead(Clock::duration patience,
                                                               size_t most_bytes) {
  const Clock::time_point too_old = Clock::now() - patience;
  const std::lock_guard lock(mutex_);
  absl::flat_hash_set<std::string> peers;
  size_t total = 0;
  for (const Entry& call : calls_) {
    total += call.unread_bytes;
    if (call.unread_since.load() < too_old) peers.insert(PeerOf(call));
  }
  if (total <= most_bytes) return peers;

  std::map<std::string, size_t> unread;
  for (const Entry& call : calls_) unread[PeerOf(call)] += call.unread_bytes;
  while (total > most_bytes) {
    auto worst = unread.extract(
        std::ranges::max_element(unread, {}, [](const auto& peer) { return peer.second; }));
    total -= std::min(total, worst.mapped());
    peers.insert(std::move(worst.key()));
  }
  return peers;
}

}  // namespace bandway
