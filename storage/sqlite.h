#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>

#include "scheduler/model/time.h"

struct sqlite3;
struct sqlite3_stmt;

namespace batsched {

class StorageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Blob {
  std::string_view bytes;
};

// For the columns that views show as they are.
template <class When>
std::optional<double> in_seconds(const std::optional<When>& time) {
  return time ? std::optional(in_seconds(*time)) : std::nullopt;
}
inline std::optional<std::string_view> null_if_empty(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional(text);
}

/// One run of a prepared statement; it is reset when this goes.
class Query {
 public:
  explicit Query(sqlite3_stmt* statement) : statement_(statement) {}
  Query(Query&& other) noexcept;
  ~Query();

  /// Moves to the next row; false after the last.
  bool next();

  bool is_null(int column) const;
  std::int64_t integer(int column) const;
  double real(int column) const;
  std::string text(int column) const;
  Moment moment(int column) const { return Moment(integer(column)); }
  std::optional<Moment> maybe_moment(int column) const;
  Time from_seconds(int column) const;
  std::optional<Moment> moment_from_seconds(int column) const;

  void bind(int index, std::int64_t value);
  void bind(int index, int value) { bind(index, std::int64_t{value}); }
  void bind(int index, double value);
  void bind(int index, std::string_view text);
  void bind(int index, Blob blob);
  template <class Clock>
  void bind(int index, Point<Clock> point) {
    bind(index, point.since_origin());
  }
  template <class T>
  void bind(int index, const std::optional<T>& value) {
    if (value) bind(index, *value);
  }
  void bind(int /*index*/, std::monostate /*null*/) {}
  template <class... Kinds>
  void bind(int index, const std::variant<Kinds...>& value) {
    std::visit([&](const auto& held) { bind(index, held); }, value);
  }

 private:
  sqlite3_stmt* statement_;
};

/// A connection, for one thread at a time. Everything throws StorageError.
class Connection {
 public:
  enum class Access { kRead, kWrite };
  Connection(const std::string& path, Access access);

  /// `sql` must be a literal or static: its address is the key of the prepared statement.
  template <class... Values>
  Query query(const char* sql, const Values&... values) {
    Query query(prepared(sql));
    [[maybe_unused]] int index = 0;
    (query.bind(++index, values), ...);
    return query;
  }

  template <class... Values>
  void run(const char* sql, const Values&... values) {
    query(sql, values...).next();
  }

  /// The first column of the first row, or 0.
  template <class... Values>
  std::int64_t integer(const char* sql, const Values&... values) {
    Query rows = query(sql, values...);
    return rows.next() ? rows.integer(0) : 0;
  }

  void script(const std::string& sql);
  void copy_to(Connection& target);
  int changes() const;
  /// Ends the transaction, if there is one.
  void roll_back() noexcept;
  sqlite3* handle() const { return handle_.get(); }

 private:
  sqlite3_stmt* prepared(const char* sql);

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>> statements_;
};

/// Rolls back unless committed.
class Transaction {
 public:
  Transaction(Connection& connection, Connection::Access access);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit() { connection_.run("COMMIT"); }

 private:
  Connection& connection_;
};

}  // namespace batsched
