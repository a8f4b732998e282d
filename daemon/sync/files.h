#pragma once

#include <string>
#include <string_view>

#include "config/sync_settings.h"
#include "daemon/formats/json.h"

// The files that sync reads and writes. All throw std::runtime_error with the file's name.
namespace batsched {

/// Decoded. Empty for an empty path.
std::string text_of_file(const std::string& path);
/// The first line of its `password_file`.
std::string password_of(const Endpoint& endpoint);

/// A reader sees the old content or the new, and after a loss of power too.
void replace_file(const std::string& path, std::string_view content);

/// What is remembered of one source or sink between its turns.
class StateFile {
 public:
  /// Waits for another process that has the same one, so that a run by hand can go beside the unit's.
  StateFile(const std::string& folder, const Endpoint& endpoint, bool is_dry_run);
  StateFile(const StateFile&) = delete;
  StateFile& operator=(const StateFile&) = delete;
  ~StateFile();

  /// With no lock. An empty object if there is none.
  static Json peek(const std::string& folder, const Endpoint& endpoint);

  /// Unless nothing has changed, or it is a dry run.
  void save();

  Json values;

 private:
  std::string path_;
  int lock_ = -1;
  Json saved_;
};

}  // namespace batsched
