#pragma once

#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace batsched::http {

struct Request {
  std::string method;
  std::string path;  ///< Decoded, as the query is.
  std::map<std::string, std::string> query;
  std::map<std::string, std::string> headers;  ///< By their names in lower case. Of two with one name, the first.
  std::string address;

  /// Each is empty if there is none.
  std::string header(const std::string& name) const { return value_in(headers, name); }
  std::string parameter(const std::string& name) const { return value_in(query, name); }

 private:
  static std::string value_in(const std::map<std::string, std::string>& values, const std::string& name) {
    const auto found = values.find(name);
    return found != values.end() ? found->second : "";
  }
};

/// Ends a request with this status, and the message as its `error`.
class Refusal : public std::runtime_error {
 public:
  Refusal(int http_status, const std::string& message) : std::runtime_error(message), status(http_status) {}

  int status;
};

using Headers = std::vector<std::pair<const char*, std::string>>;

struct Response {
  int status = 200;
  const char* type = "application/json";
  std::shared_ptr<const std::string> body;  ///< Many connections may be sending the same one.
  Headers headers;

  static Response of(std::string body, const char* type = "application/json");
  static Response of(const Refusal& refusal);
  /// The status line and the headers, with the empty line.
  std::string head(const Headers& usual, bool keeps_connection) const;
};

}  // namespace batsched::http
