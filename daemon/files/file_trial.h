#pragma once

#include <functional>
#include <set>

#include "daemon/files/problem_file.h"
#include "daemon/reports/load_summary.h"

// The one way to try a file: the questions of daemon/formats/trial.h, put to a ShopTrial. A command puts them through
// the broker, and the board's upload by a plain call. Neither knows more of a trial than how to carry them.
namespace batsched {

/// Gives the answer to each question, in the same sequence.
using AskTrial = std::function<std::vector<Json>(std::vector<Json> questions)>;

class FileTrial {
 public:
  /// Makes the copy of the shop. This and all else throw what `ask` throws.
  explicit FileTrial(AskTrial ask);

  const std::string& timezone() const { return timezone_; }
  /// What the daemon has, so that a file's names can be held against it.
  void add_known_names(FileOptions& options);
  /// Plays the file on the copy, leaves in it the events to send, and ends the trial. Sheets are taken whole or not at
  /// all, and so is a file that cancels: for those it throws InputError if an event would not be applied.
  /// Only `own` orders can be missing, if those are given.
  LoadSummary run(FileEvents& file, bool cancel_missing, const std::set<std::string>* own = nullptr);
  /// Plays one event, and gives its result.
  Json attempt(const Json& event) { return ask_({Json{{"event", event}}}).at(0); }
  /// Frees the copy.
  void end() { ask_({Json{{"end", true}}}); }

 private:
  std::set<std::string> list(const char* which);
  void attempt(const std::vector<FileEvent*>& events, const std::function<void(FileEvent&, const Json&)>& on_answer);

  AskTrial ask_;
  std::string timezone_;
  bool takes_text_ = false;
  std::set<std::string> machines_;
};

/// Whether the file lists orders, so that those which it lacks can be meant to go.
bool may_cancel_missing(const FileEvents& file);

}  // namespace batsched
