#include "proto/channel/redialer.h"

#include <grpcpp/create_channel.h>

#include <utility>

namespace bandway {
namespace {

// The least life of a channel that fails, which bounds the questions to the name server.
constexpr std::chrono::seconds kRedialInterval(1);

}  // namespace

Redialer::Redialer(const std::string& address, Credentials credentials,
                   const grpc::ChannelArguments& arguments)
    : target_("dns:///" + address), arguments_(arguments), credentials_(std::move(credentials)) {
  arguments_.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments_.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  arguments_.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments_.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 500);
  Dial();
}

std::shared_ptr<grpc::Channel> Redialer::channel() {
  const std::lock_guard lock(mutex_);
  const grpc_connectivity_state state = channel_->GetState(/*try_to_connect=*/false);
  if (state == GRPC_CHANNEL_READY) return channel_;
  if (credentials_are_new_ || (state == GRPC_CHANNEL_TRANSIENT_FAILURE &&
                               std::chrono::steady_clock::now() >= dialed_ + kRedialInterval)) {
    Dial();
  }
  return channel_;
}

void Redialer::SetCredentials(Credentials credentials) {
  const std::lock_guard lock(mutex_);
  credentials_ = std::move(credentials);
  credentials_are_new_ = true;
}

void Redialer::Dial() {
  channel_ = grpc::CreateCustomChannel(target_, credentials_, arguments_);
  credentials_are_new_ = false;
  dialed_ = std::chrono::steady_clock::now();
}

}  // namespace bandway
