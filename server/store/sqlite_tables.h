// The tables of the SQLite store. Every row holds one sealed record.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/store/records.h"
#include "server/store/sqlite.h"
#include "server/store/store.h"

namespace bandway {

// Makes the tables in an empty database, and fills them.
absl::Status CreateTables(sqlite::Database& database, const StoreContents& contents);

// DATA_LOSS if a record is altered or missing.
absl::StatusOr<StoreContents> ReadTables(sqlite::Database& database);

class TableWriter {
 public:
  static absl::StatusOr<TableWriter> Create(sqlite::Database& database);

  // Applies `commit` as one transaction.
  absl::Status Write(const Commit& commit);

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
  template <typename Record, typename Message>
  absl::Status Apply(const std::vector<Edit<Record>>& edits, Table<Message>& table);
  absl::Status SetLinkState(LinkId link, LinkState state);
  absl::Status PutNetwork(uint64_t key, const NetworkSpec& spec);
  absl::Status PutSingleton(uint64_t key, const google::protobuf::MessageLite& message);
  absl::Status PutReceiptsAndHead(const Commit& commit);
  absl::string_view Sealed(const google::protobuf::MessageLite& message);

  sqlite::Statement begin_;
  sqlite::Statement commit_;
  sqlite::Statement put_singleton_;
  sqlite::Statement put_receipt_;
  sqlite::Statement trim_receipts_;
  sqlite::Statement clear_link_states_;
  Table<stored::LinkState> link_states_;
  Table<stored::WavebandPath> paths_;
  Table<stored::Lightpath> lightpaths_;
  std::string buffer_;
};

}  // namespace bandway
