// The calls to an etcd cluster. Each goes to the member that answered last, and on to the others in
// turn. So a transaction can arrive twice, and every one must be harmless the second time.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "etcdserverpb/etcd.pb.h"

namespace bandway {

namespace etcd = etcdserverpb;

struct EtcdOptions {
  std::vector<std::string> endpoints;  // Each HOST:PORT.
  std::string prefix = "/bandway";
  int lease_seconds = 3;
  int checkpoint_bytes = 1 << 20;
  // PEM files. The connection is plaintext if all are empty.
  std::string ca;
  std::string certificate;
  std::string key;
};

// Safe for any threads. Every failure of a call is UNAVAILABLE, after trying for about the time of
// one lease, and leaves it unknown whether the call took effect.
class EtcdClient {
 public:
  // Reads the TLS files, and does not connect yet.
  static absl::StatusOr<std::unique_ptr<EtcdClient>> Create(const EtcdOptions& options);
  virtual ~EtcdClient() = default;

  virtual absl::StatusOr<etcd::TxnResponse> Transact(const etcd::TxnRequest& request) = 0;
  virtual absl::StatusOr<int64_t> GrantLease() = 0;
  // Whether the lease still existed.
  virtual absl::StatusOr<bool> RenewLease(int64_t lease) = 0;
  // OK also if it had ended.
  virtual absl::Status RevokeLease(int64_t lease) = 0;
};

}  // namespace bandway
