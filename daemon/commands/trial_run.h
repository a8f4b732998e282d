#pragma once

#include "daemon/commands/exchange.h"
#include "daemon/service/file_trial.h"

namespace batsched {

/// The asking side of daemon/formats/trial.h. All throws NoAnswer, or std::runtime_error if the daemon cannot go on.
class TrialRun : public Trier {
 public:
  explicit TrialRun(Exchange& exchange);

  const std::string& timezone() const { return timezone_; }
  std::set<std::string> list(const char* which) final;
  void attempt(Json event, OnAnswer on_answer) override;
  void flush() override { exchange_.flush(); }
  void end() override;

 private:
  std::set<std::string> ask_for(const char* which);
  Json question() const;

  Exchange& exchange_;
  std::string timezone_;
  std::set<std::string> machines_;
};

}  // namespace batsched
