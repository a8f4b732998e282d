#pragma once

#include <functional>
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

/// What the web server needs of the daemon in order to act. It is called on threads that may wait, and may throw an
/// http::Refusal.
class Actions {
 public:
  Actions() = default;
  Actions(const Actions&) = delete;
  Actions& operator=(const Actions&) = delete;
  virtual ~Actions() = default;

  /// Commits the message to the inbox. `on_results` is called on any thread once they are committed too, if ever.
  virtual void submit(std::string payload, const Actor& actor, std::function<void(const Json&)> on_results) = 0;
  /// Changes nothing. Gives what the file would do, and the events that would do it.
  virtual Json try_file(const Upload& upload) = 0;
  /// How each of its columns is understood, and what else it could mean.
  virtual Json survey_file(const Upload& upload) = 0;
};

}  // namespace batsched
