#include "server/net/address.h"

#include <netdb.h>
#include <netinet/in.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/flags/values.h"
#include "core/text/unicode.h"

namespace bandway {

absl::StatusOr<ListenAddress> ListenAddress::Resolve(const char* flag, const std::string& text) {
  ListenAddress result;
  result.flag_ = flag;
  const Address given = ParseAddress(text).value();
  const std::string& host = given.host;
  result.port_ = given.port;

  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(host.c_str(), absl::StrCat(result.port_).c_str(), &hints, &found)) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, ": cannot resolve ", Quote(host), ": ", gai_strerror(error)));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, &freeaddrinfo);
  const addrinfo* chosen = found;
  while (chosen != nullptr && chosen->ai_family != AF_INET) chosen = chosen->ai_next;
  if (chosen == nullptr) chosen = found;

  std::memcpy(&result.address_, chosen->ai_addr, chosen->ai_addrlen);
  result.length_ = chosen->ai_addrlen;
  std::array<char, NI_MAXHOST> numeric = {};
  getnameinfo(chosen->ai_addr, chosen->ai_addrlen, numeric.data(), numeric.size(), nullptr, 0,
              NI_NUMERICHOST);
  result.host_ =
      chosen->ai_family == AF_INET ? numeric.data() : absl::StrCat("[", numeric.data(), "]");
  return result;
}

bool ListenAddress::is_loopback() const { return host_.starts_with("127.") || host_ == "[::1]"; }

std::string ListenAddress::ToString(int port) const { return absl::StrCat(host_, ":", port); }

absl::StatusOr<FileDescriptor> ListenAddress::Bind() const {
  FileDescriptor bound(socket(address_.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  if (!bound.valid()) return Failure();
  const int on = 1;
  const int off = 0;
  setsockopt(bound.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  setsockopt(bound.get(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);  // [::] takes IPv4 too.
  if (bind(bound.get(), reinterpret_cast<const sockaddr*>(&address_), length_) != 0) {
    return Failure();
  }
  return bound;
}

absl::StatusOr<FileDescriptor> ListenAddress::Listen() {
  // 0.0.0.0 stands for every address, of IPv6 too where the machine has that.
  if (host_ == "0.0.0.0") {
    ListenAddress both = Resolve(flag_, absl::StrCat("[::]:", port_)).value_or(ListenAddress());
    if (absl::StatusOr<FileDescriptor> listening = both.Listen(); listening.ok()) {
      port_ = both.port_;
      return listening;
    }
  }
  absl::StatusOr<FileDescriptor> bound = Bind();
  if (!bound.ok()) return bound;
  if (listen(bound->get(), SOMAXCONN) != 0 ||
      getsockname(bound->get(), reinterpret_cast<sockaddr*>(&address_), &length_) != 0) {
    return Failure();
  }
  port_ = ntohs(reinterpret_cast<const sockaddr_in&>(address_).sin_port);  // As in sockaddr_in6.
  return bound;
}

absl::Status ListenAddress::Failure() const {
  const bool busy = errno == EADDRINUSE;
  const std::string why =
      busy ? "the port is already in use" : std::generic_category().message(errno);
  return absl::UnavailableError(absl::StrCat("cannot listen on ", ToString(), ": ", why, "; ",
                                             busy ? "stop what holds it, or " : "",
                                             "choose another ", flag_));
}

}  // namespace bandway
