#pragma once

#include <future>

#include "daemon/formats/json.h"
#include "daemon/service/configuration.h"
#include "storage/reader.h"

namespace batsched {

/// A copy of the shop as the database has it, on which events are tried. For one thread. It throws StorageError.
class ShopTrial {
 public:
  /// With `std::launch::deferred`, the orders are copied only if a question needs them.
  explicit ShopTrial(const Configuration& configuration, std::launch copying = std::launch::async);

  /// See daemon/formats/trial.h.
  Json answer(const Json& question);

 private:
  std::set<std::string> list(const Json& which) const;
  Json page(const Json& which, std::size_t from);
  Json apply(const Json& json);
  void describe_order(const Outcome& outcome, bool is_by_source, Json& answer);

  Reader reader_;
  Shop shop_;
  Schedule plan_;
  TimeContext time_;
  std::map<std::string, MachineState> machines_;  ///< As the trial began, and so the next two.
  std::map<std::string, ResourceState> resources_;
  std::map<std::string, ProductState> products_;
  std::map<std::string, std::string> columns_;
  std::set<std::string> named_;
  std::vector<std::string> listed_;  ///< The list that is being read.
  /// The orders are copied while the file is read. Until then, that thread has `reader_`, `shop_`, `plan_` and
  /// `products_`.
  std::shared_future<void> copying_;
};

}  // namespace batsched
