#include "daemon/mqtt/subscriptions.h"

#include "daemon/mqtt/session.h"

namespace batsched {

Subscriptions::Subscriptions(const std::vector<std::string>& earlier) {
  for (const std::string& filter : earlier) granted_[filter] = 1;
}

void Subscriptions::follow(Session& session, const std::vector<std::string>& wanted, bool all_anew) {
  const std::set<std::string> filters(wanted.begin(), wanted.end());
  std::set<std::string> asked;
  for (const std::string& filter : wanted) {
    const auto known = granted_.find(filter);
    if ((all_anew || known == granted_.end() || !known->second) && asked.insert(filter).second)
      granted_[filter] = session.subscribe(filter);
  }
  std::vector<std::string> unwanted;
  for (const auto& [filter, qos] : granted_) {
    if (!filters.contains(filter)) unwanted.push_back(filter);
  }
  session.unsubscribe(unwanted);
  for (const std::string& filter : unwanted) granted_.erase(filter);
  session.limit_qos(!downgraded().empty() && granted_at(1).empty() ? 0 : 1);
}

void Subscriptions::drop_filters_of(Session& session, const std::string& topic) {
  constexpr std::size_t kMostBeginnings = 128;
  constexpr std::size_t kMostLevels = 16;
  std::vector<std::string> filters;
  std::vector<std::string> beginnings{""};
  for (std::size_t from = 0, level = 0; from <= topic.size() && level < kMostLevels; ++level) {
    const std::size_t to = std::min(topic.find('/', from), topic.size());
    std::vector<std::string> longer;
    for (const std::string& beginning : beginnings) {
      filters.push_back(beginning + '#');
      longer.push_back(beginning + topic.substr(from, to - from) + '/');
      if (beginnings.size() < kMostBeginnings) longer.push_back(beginning + "+/");
    }
    beginnings = std::move(longer);
    from = to + 1;
  }
  for (const std::string& beginning : beginnings) {
    filters.push_back(beginning + '#');
    if (beginning.size() > 1) filters.push_back(beginning.substr(0, beginning.size() - 1));
  }
  std::erase_if(filters, [&](const std::string& filter) { return granted_.contains(filter); });
  session.unsubscribe(filters);
}

std::vector<std::string> Subscriptions::granted_at(std::optional<int> qos) const {
  std::vector<std::string> filters;
  for (const auto& [filter, granted] : granted_) {
    if (granted == qos) filters.push_back(filter);
  }
  return filters;
}

}  // namespace batsched
