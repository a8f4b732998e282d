#include "storage/sqlite.h"

#include <sqlite3.h>

#include <cmath>
#include <system_error>
#include <utility>

namespace batsched {
namespace {

constexpr int kBusyTimeoutMs = 2000;

[[noreturn]] void fail(sqlite3* handle) {
  std::string message = sqlite3_errmsg(handle);
  const int code = sqlite3_errcode(handle) & 0xff;
  if (const int cause = sqlite3_system_errno(handle); cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
    message += " (" + std::generic_category().message(cause) + ")";
  }
  throw StorageError(message);
}

void check_bound(sqlite3_stmt* statement, int code) {
  if (code != SQLITE_OK) fail(sqlite3_db_handle(statement));
}

/// To SQLite a null pointer is NULL, not an empty value.
const char* bytes_of(std::string_view text) { return text.empty() ? "" : text.data(); }

}  // namespace

Query::Query(Query&& other) noexcept : statement_(std::exchange(other.statement_, nullptr)) {}

Query::~Query() {
  if (statement_ == nullptr) return;
  sqlite3_reset(statement_);
  sqlite3_clear_bindings(statement_);
}

bool Query::next() {
  const int code = sqlite3_step(statement_);
  if (code != SQLITE_ROW && code != SQLITE_DONE) fail(sqlite3_db_handle(statement_));
  return code == SQLITE_ROW;
}

bool Query::is_null(int column) const { return sqlite3_column_type(statement_, column) == SQLITE_NULL; }
std::int64_t Query::integer(int column) const { return sqlite3_column_int64(statement_, column); }
double Query::real(int column) const { return sqlite3_column_double(statement_, column); }

std::string Query::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return bytes == nullptr ? std::string() : std::string(bytes, sqlite3_column_bytes(statement_, column));
}

std::optional<Moment> Query::maybe_moment(int column) const {
  if (is_null(column)) return std::nullopt;
  return moment(column);
}

Time Query::from_seconds(int column) const { return std::llround(real(column) * kSecond); }

std::optional<Moment> Query::moment_from_seconds(int column) const {
  if (is_null(column)) return std::nullopt;
  return Moment(from_seconds(column));
}

void Query::bind(int index, std::int64_t value) {
  check_bound(statement_, sqlite3_bind_int64(statement_, index, value));
}
void Query::bind(int index, double value) { check_bound(statement_, sqlite3_bind_double(statement_, index, value)); }

void Query::bind(int index, std::string_view text) {
  check_bound(statement_,
              sqlite3_bind_text(statement_, index, bytes_of(text), static_cast<int>(text.size()), SQLITE_TRANSIENT));
}

void Query::bind(int index, Blob blob) {
  check_bound(statement_,
              sqlite3_bind_blob64(statement_, index, bytes_of(blob.bytes), blob.bytes.size(), SQLITE_TRANSIENT));
}

Connection::Connection(const std::string& path, Access access) : handle_(nullptr, sqlite3_close_v2) {
  sqlite3* handle = nullptr;
  const int mode = access == Access::kRead ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  const int code = sqlite3_open_v2(path.c_str(), &handle, mode | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  if (code != SQLITE_OK) fail(handle);
  sqlite3_busy_timeout(handle, kBusyTimeoutMs);
  // A reader under another user cannot create -wal and -shm, so they must outlive us.
  int persist = 1;
  sqlite3_file_control(handle, "main", SQLITE_FCNTL_PERSIST_WAL, &persist);
}

sqlite3_stmt* Connection::prepared(const char* sql) {
  if (const auto found = statements_.find(sql); found != statements_.end()) return found->second.get();
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v3(handle(), sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr) != SQLITE_OK)
    fail(handle());
  statements_.try_emplace(sql, statement, sqlite3_finalize);
  return statement;
}

void Connection::script(const std::string& sql) {
  if (sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) fail(handle());
}

void Connection::copy_to(Connection& target) {
  sqlite3_backup* backup = sqlite3_backup_init(target.handle(), "main", handle(), "main");
  if (backup == nullptr) fail(target.handle());
  const int code = sqlite3_backup_step(backup, -1);
  sqlite3_backup_finish(backup);
  if (code != SQLITE_DONE) throw StorageError(sqlite3_errstr(code));
}

void Connection::roll_back() noexcept {
  if (sqlite3_get_autocommit(handle()) == 0) sqlite3_exec(handle(), "ROLLBACK", nullptr, nullptr, nullptr);
}

int Connection::changes() const { return sqlite3_changes(handle()); }

Transaction::Transaction(Connection& connection, Connection::Access access) : connection_(connection) {
  // An I/O error can leave an earlier rollback undone.
  if (sqlite3_get_autocommit(connection.handle()) == 0) connection.run("ROLLBACK");
  connection.run(access == Connection::Access::kWrite ? "BEGIN IMMEDIATE" : "BEGIN");
}

Transaction::~Transaction() { connection_.roll_back(); }

}  // namespace batsched
