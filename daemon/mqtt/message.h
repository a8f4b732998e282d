#pragma once

#include <string>

namespace batsched {

struct Message {
  std::string topic;
  std::string payload;
  bool retained = false;
  int qos = 1;
};

}  // namespace batsched
