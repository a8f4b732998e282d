#pragma once

#include <http_parser.h>

#include <optional>
#include <string_view>

#include "daemon/http/message.h"

namespace batsched::http {

/// Reads one request from bytes that come in pieces of any size.
class RequestReader {
 public:
  enum class Stage { kHead, kBody, kWhole };

  RequestReader();
  RequestReader(const RequestReader&) = delete;
  RequestReader& operator=(const RequestReader&) = delete;

  /// Takes bytes off the front, and stops where the stage changes. Throws a Refusal.
  void take(std::string_view& bytes);
  Stage stage() const { return stage_; }

  // Once it is past the head.
  bool may_keep_connection() const;
  /// Throws a Refusal if the head announces a longer one.
  void limit_body(std::size_t most);

  Request request;
  std::string body;

 private:
  static const http_parser_settings& settings();
  int end_header();
  int end_head();
  bool has_body() const;
  Refusal too_large() const;

  http_parser parser_{};
  Stage stage_ = Stage::kHead;
  std::size_t head_bytes_ = 0;
  std::size_t headers_ = 0;
  std::size_t most_body_ = 0;
  std::string target_;
  std::string name_;
  std::optional<std::string> value_;
};

}  // namespace batsched::http
