#pragma once

#include <mutex>

#include "daemon/service/configuration.h"
#include "daemon/service/intake.h"
#include "daemon/service/pending_replies.h"
#include "daemon/web/actions.h"

namespace batsched {

/// The daemon's side of acting over HTTP.
class DaemonActions : public Actions {
 public:
  DaemonActions(Intake& intake, PendingReplies& replies, Configuration configuration)
      : intake_(intake), replies_(replies), configuration_(std::move(configuration)) {}

  void reconfigure(const Configuration& configuration);
  void submit(std::string payload, const Actor& actor, std::function<void(const Json&)> on_results) override;
  Json try_file(const Upload& upload) override;
  Json survey_file(const Upload& upload) override;

 private:
  Configuration configuration();

  Intake& intake_;
  PendingReplies& replies_;
  std::mutex configuration_mutex_;
  Configuration configuration_;
};

}  // namespace batsched
