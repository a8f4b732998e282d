#pragma once

#include <functional>
#include <set>

#include "daemon/files/problem_file.h"
#include "daemon/reports/load_summary.h"

namespace batsched {

/// A copy of a daemon's shop, in that daemon or at the other end of a broker. daemon/formats/trial.h has its answers.
class Trier {
 public:
  using OnAnswer = std::function<void(const Json& answer)>;

  Trier() = default;
  Trier(const Trier&) = delete;
  Trier& operator=(const Trier&) = delete;
  virtual ~Trier() = default;

  /// The answer comes by the next `flush`.
  virtual void attempt(Json event, OnAnswer on_answer) = 0;
  virtual void flush() {}
  virtual std::set<std::string> list(const char* which) = 0;
  /// Frees the copy.
  virtual void end() {}
};

/// What the daemon has, so that a file's names can be held against it.
void add_known_names(Trier& trier, FileOptions& options);

/// Whether the file lists orders, so that those which it lacks can be meant to go.
bool may_cancel_missing(const FileEvents& file);

/// Plays the file on the copy, and leaves in it the events to send. Sheets are taken whole or not at all, and so is a
/// file that cancels: for those it throws InputError if an event would not be applied.
LoadSummary try_out(Trier& trier, FileEvents& file, bool cancel_missing);

}  // namespace batsched
