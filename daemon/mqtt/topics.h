#pragma once

#include <string>
#include <string_view>

namespace batsched {

/// Each byte outside A-Za-z0-9-._~ as %XX.
std::string percent_encoded(std::string_view id);

struct Topics {
  std::string root;

  std::string events() const { return root + "/events"; }
  std::string all_events() const { return root + "/events/#"; }
  std::string results() const { return root + "/results"; }
  std::string changes() const { return root + "/changes"; }
  std::string schedule() const { return root + "/schedule"; }
  std::string status() const { return root + "/status"; }
  std::string dispatch(std::string_view machine) const {
    return root + "/machines/" + percent_encoded(machine) + "/dispatch";
  }
  std::string next(std::string_view machine) const { return root + "/machines/" + percent_encoded(machine) + "/next"; }
  std::string resource_dispatch(std::string_view resource) const {
    return root + "/resources/" + percent_encoded(resource) + "/dispatch";
  }

  bool is_own_output(const std::string& topic) const {
    return topic == results() || topic == changes() || topic == schedule() || topic == status() ||
           topic.starts_with(root + "/machines/") ||
           (topic.starts_with(root + "/resources/") && topic.ends_with("/dispatch"));
  }
};

}  // namespace batsched
