#pragma once

#include <span>
#include <string>
#include <string_view>

#include "storage/sqlite.h"

namespace batsched {

/// The script at index n takes a database from format n to n + 1.
using Migrations = std::span<const std::string_view>;
Migrations released_migrations();

/// The database's format; 0 for an empty one. Throws StorageError if it is not ours, or newer than `known`.
int format_of(Connection& connection, Migrations known = released_migrations());

/// Throws StorageError if an existing file is damaged, foreign or newer. It does not write to it.
void inspect_database(const std::string& path);

/// Runs the scripts that the database lacks. Each is a transaction, unless the caller has begun one for all.
void migrate(Connection& connection, Migrations known);

}  // namespace batsched
