#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace batsched {

class Session;

/// What a broker's session is subscribed to, and what the broker said to each filter. For one thread.
class Subscriptions {
 public:
  /// `earlier` are the filters that a persistent session may still hold.
  explicit Subscriptions(const std::vector<std::string>& earlier);

  /// Subscribes to what is new or was refused, or `all_anew`, and drops the rest. Throws BrokerTrouble.
  void follow(Session& session, const std::vector<std::string>& wanted, bool all_anew);
  /// A message came that no wanted filter takes. MQTT cannot list a session's filters, so this drops all that could
  /// have brought it.
  void drop_filters_of(Session& session, const std::string& topic);

  std::vector<std::string> refused() const { return granted_at(std::nullopt); }
  std::vector<std::string> downgraded() const { return granted_at(0); }

 private:
  std::vector<std::string> granted_at(std::optional<int> qos) const;

  std::map<std::string, std::optional<int>> granted_;
};

}  // namespace batsched
