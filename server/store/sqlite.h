// The little of SQLite that the store needs, with owners for its handles and Status for its codes.
// A database that SQLite finds corrupt gives DATA_LOSS; other failures give UNAVAILABLE.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <variant>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

struct sqlite3;
struct sqlite3_stmt;

namespace bandway::sqlite {

// A parameter: an integer, or bytes.
using Value = std::variant<uint64_t, absl::string_view>;

// One row of a result, valid during the visit.
class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
  uint64_t Integer(int column) const;
  absl::string_view Bytes(int column) const;

 private:
  sqlite3_stmt* statement_;
};

using RowVisitor = std::function<absl::Status(const Row&)>;

class Statement {
 public:
  Statement() = default;
  explicit Statement(sqlite3_stmt* handle) : handle_(handle) {}

  absl::Status Run(std::initializer_list<Value> parameters = {}, const RowVisitor& visit = nullptr);

 private:
  struct Finalize {
    void operator()(sqlite3_stmt* handle) const;
  };
  std::unique_ptr<sqlite3_stmt, Finalize> handle_;
};

class Database {
 public:
  enum class Mode {
    kInspect,  // Reads, and leaves every file as it was, also the write-ahead log.
    kWrite,
    kCreate,
  };

  // `vfs` names the file system layer to use, or is empty for the real one.
  static absl::StatusOr<Database> Open(const std::string& path, Mode mode, const std::string& vfs);

  absl::StatusOr<Statement> Prepare(const std::string& sql);
  absl::Status PrepareAll(std::initializer_list<std::pair<Statement*, const char*>> statements);
  // Runs one or more statements that take no parameters.
  absl::Status Execute(const std::string& sql);
  absl::Status Query(const std::string& sql, const RowVisitor& visit);
  // The first column of the last row, as text.
  absl::StatusOr<std::string> QueryText(const std::string& sql);
  // Reads every page, and checks SQLite's own structure.
  absl::Status CheckIntegrity();
  // Keeps closing from copying the write-ahead log into the database and deleting it.
  void LeaveFilesAlone();

 private:
  struct Close {
    void operator()(sqlite3* handle) const;
  };
  std::unique_ptr<sqlite3, Close> handle_;
};

}  // namespace bandway::sqlite
