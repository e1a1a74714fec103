// The tables of the SQLite store that hold the state as of the last fold, one record in each row.
#pragma once

#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/store/records.h"
#include "server/store/sqlite.h"
#include "server/store/store.h"

namespace bandway {

// Makes the tables, and fills them with all but the receipts. Must be within a transaction.
absl::Status CreateTables(sqlite::Database& database, const StoreContents& contents);

// Gives no receipts. DATA_LOSS if a record is altered or missing.
absl::StatusOr<StoreContents> ReadTables(sqlite::Database& database);

// A store is in use from its start until a clean stop. Its log may then hold the latest commits.
absl::Status SetInUse(sqlite::Database& database, bool is_in_use);
absl::StatusOr<bool> IsInUse(sqlite::Database& database);

class TableWriter {
 public:
  static absl::StatusOr<TableWriter> Create(sqlite::Database& database);

  // Takes the tables from `before` through `backlog` to `after`. A record is written once however
  // often it changed, and not at all if it came and went. Must be within a transaction.
  absl::Status Fold(const Head& before, const Events& backlog, const Head& after);

 private:
  friend absl::Status CreateTables(sqlite::Database& database, const StoreContents& contents);

  // The statements of a table of records by key, and a message to encode them in.
  template <typename Message>
  struct Table {
    sqlite::Statement put;
    sqlite::Statement erase;
    Message message;
  };

  template <typename Record, typename Message>
  absl::Status Put(const Record& record, Table<Message>& table);
  template <typename Id, typename Record, typename Message>
  absl::Status Apply(const absl::flat_hash_map<Id, const Record*>& effect, Id last_stored,
                     Table<Message>& table);
  absl::Status SetLinkState(const LinkEdit& edit);
  absl::Status PutNetwork(uint64_t key, const NetworkSpec& spec);
  absl::Status PutHead(const Head& head);

  sqlite::Statement put_singleton_;
  sqlite::Statement clear_link_states_;
  Table<stored::LinkState> link_states_;
  Table<stored::WavebandPath> paths_;
  Table<stored::Lightpath> lightpaths_;
  std::string buffer_;
};

}  // namespace bandway
