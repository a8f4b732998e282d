#pragma once

#include <httplib.h>

#include <memory>
#include <string>

namespace batsched {

constexpr const char* kJsonType = "application/json";

/// Through a provider, which the library sends as it is: its Brotli would take seconds on a large schedule.
inline void send(httplib::Response& response, const char* type, const std::shared_ptr<const std::string>& body) {
  response.set_content_provider(
      body->size(), type, [body](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        return offset <= body->size() && length <= body->size() - offset && sink.write(body->data() + offset, length);
      });
}

inline void send(httplib::Response& response, const char* type, std::string body) {
  send(response, type, std::make_shared<const std::string>(std::move(body)));
}

}  // namespace batsched
