#include "daemon/mqtt/client.h"

#include <fmt/format.h>

#include <random>

namespace batsched {

Client::Client(const MqttSettings& settings, std::vector<std::string> filters)
    : id_(fmt::format("cli-{:08x}{:08x}", std::random_device()(), std::random_device()())), link_(options(settings)) {
  link_.subscribe(std::move(filters));
  link_.start();
  std::unique_lock lock(mutex_);
  wake_.wait(lock, [&] { return trouble_.has_value(); });
  if (trouble_ != "")
    throw std::runtime_error(
        fmt::format("no connection to the broker at {}: {}", settings.broker, trouble_.value_or("")));
  if (warnings_.deaf)
    throw std::runtime_error(fmt::format("the broker at {}: {}", settings.broker, warnings_.texts[0]));
}

LinkOptions Client::options(const MqttSettings& settings) {
  return {.settings = settings,
          .client_id = id_,
          .on_message =
              [this](const std::string& topic, const std::string& payload, bool retained) {
                const std::lock_guard lock(mutex_);
                received_.push_back({topic, payload, retained});
                wake_.notify_all();
              },
          .on_state =
              [this](const std::string& trouble) {
                const std::lock_guard lock(mutex_);
                trouble_ = trouble;
                wake_.notify_all();
              },
          .on_warnings =
              [this](const LinkWarnings& warnings) {
                const std::lock_guard lock(mutex_);
                warnings_ = warnings;
              }};
}

std::optional<Message> Client::receive(Time timeout) {
  std::unique_lock lock(mutex_);
  if (!wake_.wait_for(lock, std::chrono::milliseconds(timeout), [&] { return !received_.empty(); }))
    return std::nullopt;
  Message message = std::move(received_.front());
  received_.pop_front();
  return message;
}

}  // namespace batsched
