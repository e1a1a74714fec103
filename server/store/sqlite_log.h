// The two tables that commits append to, `receipts` and `changes`.
//
// A receipt holds the edits of its write, so for most writes it is all that a commit has to store.
// The other changes go to a table of their own, since they can be deleted much sooner.
#pragma once

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/records.h"
#include "server/store/sqlite.h"
#include "server/store/store.h"

namespace bandway {

absl::Status CreateLog(sqlite::Database& database);

// All since the fold that left `folded`, as one commit with every receipt that is stored.
// DATA_LOSS if a row is altered or missing.
absl::StatusOr<Commit> ReadLog(sqlite::Database& database, const Head& folded);

// Each call must be within a transaction.
class LogWriter {
 public:
  static absl::StatusOr<LogWriter> Create(sqlite::Database& database);

  absl::Status AppendReceipts(const Commit& commit);
  // Appends the changes that the receipts do not tell. None may touch the network or its links.
  absl::Status AppendChanges(const Commit& commit);
  // Deletes what is of no more use once all up to `head` is folded.
  absl::Status Trim(const Head& head);

  // The bytes appended since Trim().
  size_t size() const { return size_; }

 private:
  absl::Status Append(sqlite::Statement& insert, uint64_t key,
                      const google::protobuf::MessageLite& row);

  sqlite::Statement insert_receipts_;
  sqlite::Statement insert_changes_;
  sqlite::Statement trim_receipts_;
  sqlite::Statement clear_changes_;
  size_t size_ = 0;
  // Scratch.
  stored::ReceiptRow receipt_row_;
  stored::ChangeRow change_row_;
  std::string buffer_;
};

}  // namespace bandway
