#pragma once

#include <string>
#include <variant>

#include "core/network/overrides.h"
#include "core/readers/columns.h"
#include "core/search/search.h"
#include "server/access/access_files.h"
#include "server/etcd/client.h"
#include "server/observe/log.h"

namespace bandway {

// The daemon's flags. `bandwayd --help` describes each.
struct Options {
  std::string network;
  NetworkOverrides overrides;
  ColumnNames columns;
  std::string data_dir;
  Policy policy = Policy::kWrwa;
  bool in_memory = false;
  std::string restore;
  EtcdOptions etcd;  // In use if it has endpoints.
  std::string advertise;

  std::string listen = "127.0.0.1:50051";
  std::string metrics_listen = "127.0.0.1:9464";
  AccessFiles access;
  bool allow_unauthenticated = false;
  bool allow_unauthenticated_metrics = false;

  int queue_limit = 4'096;
  int snapshot_limit = 4;
  int watch_limit = 64;
  int plan_limit = 2;
  int watch_history = 50'000;
  int request_id_limit = 100'000;
  int stream_timeout_seconds = 30;
  int connection_limit = 0;  // 0: as many as the descriptors allow, up to a default.
  int idle_timeout_seconds = 300;
  int unread_limit_mib = 256;
  int stall_timeout_seconds = 60;
  int drain_timeout_seconds = 5;

  int metrics_circuits = 100;
  int metrics_tidy_interval_seconds = 300;
  log::Format log_format = log::Format::kText;
  log::Level log_level = log::Level::kInfo;
};

// The options, or the code to exit with after the help, the version or an error has been printed.
std::variant<Options, int> ParseOptions(int argc, char** argv);

}  // namespace bandway
