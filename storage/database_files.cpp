#include "storage/database_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "storage/schema.h"

namespace batsched {
namespace {

namespace fs = std::filesystem;

void sync_folder_of(const std::string& path) {
  if (const int folder = open(fs::absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC); folder >= 0) {
    fsync(folder);
    close(folder);
  }
}

}  // namespace

DatabaseFiles::DatabaseFiles(const std::string& path) {
  std::error_code ignored;
  path_ = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  for (const char* suffix : {"", "-wal", "-shm", "-lock"}) {
    if (struct stat found{}; stat((path_ + suffix).c_str(), &found) == 0)
      files_.push_back({path_ + suffix, found.st_dev, found.st_ino});
  }
}

/// A fault of the disk is SQLite's to report.
bool DatabaseFiles::File::is_there() const {
  struct stat found {};
  if (stat(path.c_str(), &found) != 0) return errno != ENOENT && errno != ENOTDIR;
  return found.st_dev == device && found.st_ino == inode;
}

std::string DatabaseFiles::loss() const {
  for (const File& file : files_) {
    if (!file.is_there()) return file.path + " was deleted or replaced";
  }
  return "";
}

std::string DatabaseFiles::rescue(Connection& connection) const {
  std::string copy = path_ + ".rescued";
  try {
    for (int number = 2; fs::exists(copy); ++number) copy = path_ + ".rescued-" + std::to_string(number);
    fs::create_directories(fs::path(path_).parent_path());
    copy_database(connection, copy);
    const bool is_taken = fs::exists(path_) && !files_[0].is_there();
    // A log that was left behind would be read into the wrong file.
    for (const char* suffix : {"-wal", "-shm"}) {
      const auto own = std::ranges::find(files_, path_ + suffix, &File::path);
      if (!is_taken || (own != files_.end() && own->is_there())) fs::remove(path_ + suffix);
    }
    if (is_taken) return copy;
    fs::rename(copy, path_);
  } catch (const fs::filesystem_error& error) {
    throw StorageError(error.what());
  }
  sync_folder_of(path_);
  return path_;
}

void copy_database(Connection& source, const std::string& target) {
  const std::string partial = target + ".partial";
  const auto remove_partial = [&] {
    std::error_code ignored;
    for (const char* suffix : {"", "-wal", "-shm", "-journal"}) fs::remove(partial + suffix, ignored);
  };
  remove_partial();
  try {
    {
      Connection copy(partial, Connection::Access::kWrite);
      source.copy_to(copy);
      copy.script("PRAGMA journal_mode = DELETE");
    }
    inspect_database(partial);
    fs::rename(partial, target);
  } catch (const std::exception& error) {
    remove_partial();
    throw StorageError(error.what());
  }
  remove_partial();
  sync_folder_of(target);
}

}  // namespace batsched
