#include "storage/schema.h"

#include <fmt/format.h>

#include <array>
#include <filesystem>

namespace batsched {
namespace {

constexpr std::int64_t kApplicationId = 0x42415453;  // "BATS"

constexpr std::array<std::string_view, 3> kMigrations{
#include "migrations/001.sql.inc"
    ,
#include "migrations/002.sql.inc"
    ,
#include "migrations/003.sql.inc"
};

}  // namespace

Migrations released_migrations() { return kMigrations; }

int format_of(Connection& connection, Migrations known) {
  const std::int64_t format = connection.integer("PRAGMA user_version");
  if (format == 0 && connection.integer("SELECT count(*) FROM sqlite_master") == 0) return 0;
  if (connection.integer("PRAGMA application_id") != kApplicationId || format < 1)
    throw StorageError("it is not a batsched database");
  if (format > std::ssize(known)) {
    throw StorageError(
        fmt::format("it has format {}, from a newer batsched; this one knows up to format {}", format, known.size()));
  }
  return static_cast<int>(format);
}

void inspect_database(const std::string& path) {
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return;
  Connection connection(path, Connection::Access::kRead);
  format_of(connection);
  Query check = connection.query("PRAGMA quick_check(1)");
  if (check.next() && check.text(0) != "ok") throw StorageError("it is damaged: " + check.text(0));
}

void migrate(Connection& connection, Migrations known) {
  for (int format = format_of(connection, known); format < std::ssize(known); ++format) {
    try {
      connection.script(
          fmt::format("SAVEPOINT step; {}; PRAGMA application_id = {}; PRAGMA user_version = {}; RELEASE step",
                      known[format], kApplicationId, format + 1));
    } catch (const StorageError&) {
      connection.roll_back();
      throw;
    }
  }
}

}  // namespace batsched
