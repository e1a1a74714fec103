#pragma once

#include <sys/socket.h>

#include <string>

#include "absl/status/statusor.h"
#include "core/base/file.h"

namespace bandway {

// An address to listen on, resolved to exactly one socket address. If any of a name's several
// would do, two daemons could seem to share a port.
class ListenAddress {
 public:
  // From text that passed AddressToListenOn(), preferring IPv4. `flag` is named in errors.
  static absl::StatusOr<ListenAddress> Resolve(const char* flag, const std::string& text);

  bool is_loopback() const;
  bool is_wildcard() const { return host_ == "0.0.0.0" || host_ == "[::]"; }
  // Numeric, with the given port or the one that was asked for.
  std::string ToString(int port) const;
  std::string ToString() const { return ToString(port_); }

  // Says why the address cannot be listened on, without taking it.
  absl::Status CheckFree() const { return Bind().status(); }
  // A listening socket that does not block. The address then has that socket's port.
  absl::StatusOr<FileDescriptor> Listen();

 private:
  absl::StatusOr<FileDescriptor> Bind() const;
  absl::Status Failure() const;  // From errno.

  const char* flag_ = "";
  sockaddr_storage address_ = {};
  socklen_t length_ = 0;
  std::string host_;
  int port_ = 0;
};

}  // namespace bandway
