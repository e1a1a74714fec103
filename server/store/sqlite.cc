#include "server/store/sqlite.h"

#include <sqlite3.h>

#include <filesystem>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"

namespace bandway::sqlite {
namespace {

absl::Status ErrorOf(sqlite3* database) {
  const int code = sqlite3_errcode(database);
  std::string message = sqlite3_errmsg(database);
  // Our own SQL is right, so a plain error means that the tables are not what we made.
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) {
    return absl::DataLossError(message);
  }
  if (const int error = sqlite3_system_errno(database); error != 0) {
    absl::StrAppend(&message, " (", std::generic_category().message(error), ")");
  }
  return absl::UnavailableError(message);
}

}  // namespace

uint64_t Row::Integer(int column) const { return sqlite3_column_int64(statement_, column); }

absl::string_view Row::Bytes(int column) const {
  const void* bytes = sqlite3_column_blob(statement_, column);
  return {static_cast<const char*>(bytes),
          static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

void Statement::Finalize::operator()(sqlite3_stmt* handle) const { sqlite3_finalize(handle); }

absl::Status Statement::Run(std::initializer_list<Value> parameters, const RowVisitor& visit) {
  sqlite3_stmt* statement = handle_.get();
  int position = 0;
  for (const Value& value : parameters) {
    const auto* bytes = std::get_if<absl::string_view>(&value);
    const int code = bytes != nullptr ? sqlite3_bind_blob64(statement, ++position, bytes->data(),
                                                            bytes->size(), SQLITE_STATIC)
                                      : sqlite3_bind_int64(
                                            statement, ++position,
                                            static_cast<sqlite3_int64>(std::get<uint64_t>(value)));
    if (code != SQLITE_OK) return ErrorOf(sqlite3_db_handle(statement));
  }
  absl::Status status;
  for (int code = 0; status.ok() && (code = sqlite3_step(statement)) != SQLITE_DONE;) {
    if (code != SQLITE_ROW) {
      status = ErrorOf(sqlite3_db_handle(statement));
    } else if (visit) {
      status = visit(Row(statement));
    }
  }
  sqlite3_reset(statement);
  return status;
}

void Database::Close::operator()(sqlite3* handle) const { sqlite3_close_v2(handle); }

absl::StatusOr<Database> Database::Open(const std::string& path, Mode mode,
                                        const std::string& vfs) {
  std::error_code ignored;
  std::string uri =
      "file://" + absl::StrReplaceAll(std::filesystem::absolute(path, ignored).string(),
                                      {{"%", "%25"}, {"?", "%3f"}, {"#", "%23"}});
  // Even a read-only connection makes a log where there is none, unless it is told this.
  if (mode == Mode::kInspect && !std::filesystem::exists(path + "-wal", ignored)) {
    uri += "?immutable=1";
  }
  const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX |
                    (mode == Mode::kCreate ? SQLITE_OPEN_CREATE : 0);
  sqlite3* handle = nullptr;
  const int code =
      sqlite3_open_v2(uri.c_str(), &handle, flags, vfs.empty() ? nullptr : vfs.c_str());
  Database database;
  database.handle_.reset(handle);
  if (code != SQLITE_OK) return ErrorOf(handle);

  if (mode == Mode::kInspect) database.LeaveFilesAlone();
  // With one connection, the log's index can stay in memory, and no -shm file is made.
  BANDWAY_RETURN_IF_ERROR(database.Execute("PRAGMA locking_mode = EXCLUSIVE"));
  BANDWAY_RETURN_IF_ERROR(database.Execute(mode == Mode::kInspect ? "PRAGMA query_only = ON"
                                                                  : "PRAGMA synchronous = FULL"));
  return database;
}

absl::StatusOr<Statement> Database::Prepare(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
    return ErrorOf(handle_.get());
  }
  return Statement(statement);
}

absl::Status Database::PrepareAll(
    std::initializer_list<std::pair<Statement*, const char*>> statements) {
  for (const auto& [statement, sql] : statements) {
    BANDWAY_ASSIGN_OR_RETURN(*statement, Prepare(sql));
  }
  return absl::OkStatus();
}

absl::Status Database::Execute(const std::string& sql) {
  const int code = sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr);
  return code == SQLITE_OK ? absl::OkStatus() : ErrorOf(handle_.get());
}

absl::Status Database::Query(const std::string& sql, const RowVisitor& visit) {
  BANDWAY_ASSIGN_OR_RETURN(Statement statement, Prepare(sql));
  return statement.Run({}, visit);
}

absl::StatusOr<std::string> Database::QueryText(const std::string& sql) {
  std::string text;
  BANDWAY_RETURN_IF_ERROR(Query(sql, [&](const Row& row) {
    text = std::string(row.Bytes(0));
    return absl::OkStatus();
  }));
  return text;
}

void Database::LeaveFilesAlone() {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

absl::Status Database::CheckIntegrity() {
  BANDWAY_ASSIGN_OR_RETURN(const std::string verdict, QueryText("PRAGMA integrity_check(1)"));
  if (verdict == "ok") return absl::OkStatus();
  const std::string finding = verdict.substr(verdict.rfind('\n') + 1);
  // A page that could not be read is reported like damage, but is no reason to give up the store.
  if (absl::StrContains(finding, absl::StrCat("error code=", SQLITE_IOERR_READ)) ||
      absl::StrContains(finding, "failed to get page")) {
    return absl::UnavailableError(absl::StrCat("disk I/O error (", finding, ")"));
  }
  return absl::DataLossError(finding);
}

}  // namespace bandway::sqlite
