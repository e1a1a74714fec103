// The calls to an etcd cluster. Each goes to the member that answered last, and on to the others in
// turn. So a transaction can arrive twice, and every one must be harmless the second time.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "etcdserverpb/etcd.pb.h"
#include "server/access/gate.h"

namespace bandway {

namespace etcd = etcdserverpb;

struct EtcdOptions {
  std::vector<std::string> endpoints;  // Each HOST:PORT.
  std::string prefix = "/bandway";
  int lease_seconds = 3;
  int checkpoint_bytes = 1 << 20;
  std::string mark_directory;  // Empty for no mark.
  AccessFiles tls;             // The connection is plaintext if all are empty.
};

// Safe for any threads. Every failure of a call is UNAVAILABLE, after trying for about the time of
// one lease, and leaves it unknown whether the call took effect. It tells what each member said.
class EtcdClient {
 public:
  // Does not connect yet. Each connection has the certificates that `gate` holds by then, or is
  // plaintext if that is null. It must outlive the client.
  static std::unique_ptr<EtcdClient> Create(const EtcdOptions& options, const Gate* gate);
  virtual ~EtcdClient() = default;

  virtual absl::StatusOr<etcd::TxnResponse> Transact(const etcd::TxnRequest& request) = 0;
  // Warns if etcd makes it longer than was asked.
  virtual absl::StatusOr<int64_t> GrantLease() = 0;
  // Whether the lease still existed.
  virtual absl::StatusOr<bool> RenewLease(int64_t lease) = 0;
  // OK also if it had ended.
  virtual absl::Status RevokeLease(int64_t lease) = 0;
};

}  // namespace bandway
