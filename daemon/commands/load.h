#pragma once

#include <exception>

#include "daemon/commands/console.h"
#include "daemon/files/file_trial.h"
#include "daemon/mqtt/exchange.h"
#include "daemon/reports/load_summary.h"

namespace batsched {

/// A file on its way to a daemon: read with what the daemon knows, and tried on a copy of its shop. Nothing is changed.
class Load {
 public:
  enum class Purpose { kToSend, kToAsk };
  /// Throws InputError for a bad file. Only one that is `kToSend` plainly may go untried, when no daemon answers.
  Load(const Configuration& configuration, const SendArguments& arguments, Purpose purpose);

  Exchange& exchange();

  /// What is to be sent, with the cancels that were asked for.
  std::vector<FileEvent> events;
  std::optional<LoadSummary> summary;  ///< If it was tried.
  bool is_unchecked = false;           ///< It would have been tried, had a daemon answered.

 private:
  void consult(FileOptions& options);
  void guard_names();

  const Configuration& configuration_;
  const SendArguments& arguments_;
  std::optional<Exchange> exchange_;
  std::optional<FileTrial> trial_;
  std::exception_ptr silence_;  ///< Why there is no trial. It is told after the file's own faults.
};

}  // namespace batsched
