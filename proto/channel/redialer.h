// A gRPC channel to one address, for the daemon and its clients, that is made anew when need be.
//
// A channel that fails to resolve its name waits ever longer before it asks again, up to two
// minutes, whatever its settings. It also keeps its credentials for good. A new one does neither.
#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/channel_arguments.h>

#include <chrono>
#include <memory>
#include <mutex>
#include <string>

namespace bandway {

// Safe for any threads. It never goes through a proxy.
class Redialer {
 public:
  using Credentials = std::shared_ptr<grpc::ChannelCredentials>;

  // `address` is HOST:PORT. Nothing is resolved until the first call.
  Redialer(const std::string& address, Credentials credentials,
           const grpc::ChannelArguments& arguments);

  // The channel for one call. Calls that are under way keep theirs.
  std::shared_ptr<grpc::Channel> channel();

  // They hold from the next connection: one that works is kept.
  void SetCredentials(Credentials credentials);

 private:
  void Dial();

  const std::string target_;
  grpc::ChannelArguments arguments_;

  std::mutex mutex_;
  Credentials credentials_;
  bool credentials_are_new_ = false;
  std::shared_ptr<grpc::Channel> channel_;
  std::chrono::steady_clock::time_point dialed_;
};

}  // namespace bandway
