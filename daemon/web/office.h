#pragma once

#include <string>
#include <vector>

#include "daemon/formats/json.h"
#include "storage/records.h"

namespace batsched {

struct Upload {
  std::string name;
  std::string bytes;
  bool cancel_missing = false;
  std::string date_order;
  std::vector<std::string> columns;  ///< Each is FIELD=HEADING.
  std::vector<std::string> sheets;
};

/// What the web server needs of the daemon in order to act. It is called on the server's threads, and may throw a
/// Refusal.
class Office {
 public:
  Office() = default;
  Office(const Office&) = delete;
  Office& operator=(const Office&) = delete;
  virtual ~Office() = default;

  /// Commits the message to the inbox, and gives its results once they are committed too.
  virtual Json submit(std::string payload, const Actor& actor) = 0;
  /// Changes nothing. Gives what the file would do, and the events that would do it.
  virtual Json try_file(const Upload& upload) = 0;
};

}  // namespace batsched
