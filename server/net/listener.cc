#include "server/net/listener.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace bandway {
namespace {

constexpr std::chrono::milliseconds kTick(100);
constexpr rlim_t kSpareDescriptors = 256;
// So that a flood cannot push out a new client before it has been heard.
constexpr int kMostAcceptsInARow = 16;

// 0 if it is closed.
ino_t InodeOf(int descriptor) {
  struct stat status = {};
  return fstat(descriptor, &status) == 0 && S_ISSOCK(status.st_mode) ? status.st_ino : 0;
}

std::string PeerOf(int socket) {
  sockaddr_storage address = {};
  socklen_t length = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  std::array<char, NI_MAXHOST> host = {};
  std::array<char, NI_MAXSERV> port = {};
  if (getpeername(socket, generic, &length) != 0) return "";
  getnameinfo(generic, length, host.data(), host.size(), port.data(), port.size(),
              NI_NUMERICHOST | NI_NUMERICSERV);
  return absl::StrCat(absl::StripPrefix(host.data(), "::ffff:"), ":", port.data());
}

uint32_t QuietMilliseconds(int socket) {
  tcp_info info = {};
  socklen_t length = sizeof info;
  getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &length);
  return info.tcpi_last_data_recv;
}

}  // namespace

int ClaimDescriptors() {
  rlimit limit = {};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised = {limit.rlim_max, limit.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) limit = raised;
  const rlim_t most = std::min<rlim_t>(limit.rlim_cur, INT_MAX);
  return static_cast<int>(most - std::min(kSpareDescriptors, most / 2));
}

Listener::Listener(FileDescriptor socket, Protocol& protocol, Options options)
    : socket_(std::move(socket)),
      protocol_(protocol),
      options_(std::move(options)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {
  pthread_setname_np(thread_.native_handle(), "listener");
}

void Listener::Run(const std::stop_token& stop) {
  // This ends the poll() below.
  const std::stop_callback wake(stop, [this] { shutdown(socket_.get(), SHUT_RDWR); });
  std::vector<pollfd> polled;
  Clock::time_point next_tick;
  while (!stop.stop_requested()) {
    polled.clear();
    for (const Silent& silent : silent_) polled.push_back({silent.socket.get(), POLLIN});
    polled.push_back({Clock::now() < paused_until_ ? -1 : socket_.get(), POLLIN});
    if (poll(polled.data(), polled.size(), kTick.count()) < 0) std::this_thread::sleep_for(kTick);

    const Clock::time_point now = Clock::now();
    auto result = polled.begin();
    for (Silent& silent : std::exchange(silent_, {})) {
      if ((result++)->revents != 0) {
        HandOver(std::move(silent.socket));
      } else if (now - silent.since < options_.patience) {
        silent_.push_back(std::move(silent));
      } else {
        options_.on_drop();
      }
    }
    if (result->revents != 0) AcceptSome();
    if (now < next_tick) continue;
    next_tick = now + kTick;
    Drop(protocol_.PeersToDrop());
  }
}

void Listener::AcceptSome() {
  const int most = std::clamp(options_.connection_limit / 4, 1, kMostAcceptsInARow);
  for (int i = 0; i < most; ++i) {
    FileDescriptor socket(accept4(socket_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!socket.valid()) {
      // Such as for lack of descriptors. The connection waits in the kernel's backlog.
      if (errno != EAGAIN && errno != ECONNABORTED) paused_until_ = Clock::now() + kTick;
      return;
    }
    if (MakeRoom()) {
      silent_.push_back({std::move(socket), Clock::now()});
    } else {
      options_.on_drop();
    }
  }
}

void Listener::HandOver(FileDescriptor socket) {
  char first = 0;
  if (recv(socket.get(), &first, 1, MSG_PEEK) != 1) return;  // It only knocked.
  const int on = 1;
  const auto patience = static_cast<int>(std::chrono::milliseconds(options_.patience).count());
  setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  setsockopt(socket.get(), IPPROTO_TCP, TCP_USER_TIMEOUT, &patience, sizeof patience);
  const int given = fcntl(socket.get(), F_DUPFD_CLOEXEC, 0);
  if (given < 0) return options_.on_drop();
  adopted_.push_back({given, InodeOf(given), PeerOf(given)});
  protocol_.Adopt(given);
}

bool Listener::MakeRoom() {
  const auto has_room = [this] {
    return std::ssize(silent_) + std::ssize(adopted_) < options_.connection_limit;
  };
  if (has_room()) return true;
  std::erase_if(adopted_, [](const Adopted& it) { return InodeOf(it.socket) != it.inode; });
  if (has_room()) return true;
  if (!silent_.empty()) {
    silent_.pop_front();
    options_.on_drop();
    return true;
  }
  const absl::flat_hash_set<std::string> busy = protocol_.BusyPeers();
  const Adopted* quietest = nullptr;
  uint32_t longest = 0;
  for (const Adopted& it : adopted_) {
    if (busy.contains(it.peer)) continue;
    if (const uint32_t quiet = QuietMilliseconds(it.socket); !quietest || quiet > longest) {
      quietest = &it;
      longest = quiet;
    }
  }
  if (quietest != nullptr) Drop({quietest->peer});
  return has_room();
}

void Listener::Drop(const absl::flat_hash_set<std::string>& peers) {
  if (peers.empty()) return;
  std::erase_if(adopted_, [&](const Adopted& it) {
    if (!peers.contains(it.peer)) return false;
    // A copy cannot become another socket between the check and the shutdown.
    const FileDescriptor copy(fcntl(it.socket, F_DUPFD_CLOEXEC, 0));
    if (!copy.valid()) return errno == EBADF;
    if (InodeOf(copy.get()) != it.inode) return true;
    const linger discard_unsent = {.l_onoff = 1, .l_linger = 0};
    setsockopt(copy.get(), SOL_SOCKET, SO_LINGER, &discard_unsent, sizeof discard_unsent);
    shutdown(copy.get(), SHUT_RDWR);
    options_.on_drop();
    return true;
  });
}

}  // namespace bandway
