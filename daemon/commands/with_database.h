#pragma once

#include <fmt/format.h>

#include <filesystem>

#include "daemon/commands/console.h"
#include "scheduler/text/text.h"
#include "storage/reader.h"

namespace batsched {

/// Runs `use` on the path of the database that the flags and settings name, and puts that path before its errors.
template <class Use>
int with_database(const SettingFlags& flags, Use use) {
  const std::string path = Configuration::load_files(flags).database_to_read();
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    throw InputError(path, "there is no such database; --db names another");
  }
  try {
    return use(path);
  } catch (const StorageError& error) {
    throw StorageError(fmt::format("{}: {}", path, error.what()));
  }
}

/// For an id that a flag gives.
template <class State>
void require_known(const char* flag, const std::string& id, const std::map<std::string, State>& known) {
  if (known.contains(id)) return;
  if (known.empty()) throw InputError(flag, fmt::format("'{}' is not known; the shop has none", id));
  std::vector<std::string_view> ids;
  ids.reserve(known.size());
  for (const auto& [other, state] : known) ids.push_back(other);
  throw InputError(flag, fmt::format("'{}' is not known; the nearest is '{}'", id, nearest(id, ids)));
}

/// For a file that is about to be written.
inline void refuse_if_database(const std::string& target, const std::string& database) {
  std::error_code ignored;
  for (const char* suffix : {"", "-wal", "-shm", "-lock"}) {
    if (std::filesystem::equivalent(database + suffix, target, ignored))
      throw InputError(target, "it is the database itself");
  }
}

}  // namespace batsched
