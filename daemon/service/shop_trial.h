#pragma once

#include "daemon/service/configuration.h"
#include "daemon/service/file_trial.h"
#include "storage/reader.h"

namespace batsched {

/// A copy of the shop as the database has it, on which events are tried. For one thread. It throws StorageError.
class ShopTrial : public Trier {
 public:
  explicit ShopTrial(const Configuration& configuration);

  void attempt(Json event, OnAnswer on_answer) override { on_answer(apply(event)); }
  std::set<std::string> list(const char* which) override;

  Json apply(const Json& json);
  const date::time_zone* zone() const { return time_.zone; }

 private:
  void describe_order(const Outcome& outcome, Json& answer);

  Reader reader_;
  Shop shop_;
  Schedule plan_;
  TimeContext time_;
  std::map<std::string, MachineState> machines_;  ///< As the trial began, and so the next two.
  std::map<std::string, ResourceState> resources_;
  std::map<std::string, ProductState> products_;
  std::set<std::string> named_;
};

}  // namespace batsched
