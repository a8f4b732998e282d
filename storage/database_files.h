#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "storage/sqlite.h"

namespace batsched {

/// The files of an open database. SQLite goes on writing to one that has been deleted, and reports no error; all of
/// that would be gone at the next start.
class DatabaseFiles {
 public:
  /// Notes those that are there.
  explicit DatabaseFiles(const std::string& path);

  /// Says which file was deleted or replaced; empty if none was.
  std::string loss() const;
  /// Writes all that `connection` still sees to a new file, and gives its path. That is the database's own, unless
  /// another file has taken it. Throws StorageError.
  std::string rescue(Connection& connection) const;

 private:
  struct File {
    std::string path;
    dev_t device;
    ino_t inode;

    bool is_there() const;
  };

  std::string path_;
  std::vector<File> files_;  ///< The database itself first.
};

/// One file that stands alone, and appears whole or not at all. Throws StorageError.
void copy_database(Connection& source, const std::string& target);

}  // namespace batsched
