#include "daemon/http/request_reader.h"

#include <fmt/format.h>

#include <charconv>

#include "daemon/http/limits.h"
#include "scheduler/text/text.h"

namespace batsched::http {
namespace {

std::string percent_decoded(std::string_view text, bool plus_is_space) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    unsigned char byte = 0;
    const char* digits = text.data() + at + 1;
    const bool is_escape =
        text[at] == '%' && at + 2 < text.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(byte) : plus_is_space && text[at] == '+' ? ' ' : text[at];
    at += is_escape ? 2 : 0;
  }
  return plain;
}

RequestReader& reader_of(http_parser* parser) { return *static_cast<RequestReader*>(parser->data); }

}  // namespace

RequestReader::RequestReader() {
  http_parser_init(&parser_, HTTP_REQUEST);
  parser_.data = this;
}

const http_parser_settings& RequestReader::settings() {
  static const http_parser_settings callbacks{
      .on_url =
          [](http_parser* parser, const char* piece, std::size_t size) {
            reader_of(parser).target_.append(piece, size);
            return 0;
          },
      .on_header_field =
          [](http_parser* parser, const char* piece, std::size_t size) {
            const int verdict = reader_of(parser).end_header();
            reader_of(parser).name_.append(piece, size);
            return verdict;
          },
      .on_header_value =
          [](http_parser* parser, const char* piece, std::size_t size) {
            std::optional<std::string>& value = reader_of(parser).value_;
            (value ? *value : value.emplace()).append(piece, size);
            return 0;
          },
      .on_headers_complete = [](http_parser* parser) { return reader_of(parser).end_head(); },
      .on_body =
          [](http_parser* parser, const char* piece, std::size_t size) {
            RequestReader& reader = reader_of(parser);
            if (reader.body.size() + size > reader.most_body_) return -1;
            reader.body.append(piece, size);
            return 0;
          },
      .on_message_complete =
          [](http_parser* parser) {
            reader_of(parser).stage_ = Stage::kWhole;
            http_parser_pause(parser, 1);
            return 0;
          }};
  return callbacks;
}

int RequestReader::end_header() {
  if (!value_) return 0;
  // What follows a chunked body must not pass for a header that came before it.
  if (stage_ == Stage::kHead) request.headers.try_emplace(lower(name_), trim(*value_));
  name_.clear();
  value_.reset();
  return ++headers_ > limits::kHeaders ? -1 : 0;
}

int RequestReader::end_head() {
  http_parser_url url{};
  if (end_header() != 0 || http_parser_parse_url(target_.data(), target_.size(), 0, &url) != 0) return -1;
  const auto part = [&](http_parser_url_fields field) {
    return std::string_view(target_).substr(url.field_data[field].off, url.field_data[field].len);
  };
  request.method = http_method_str(static_cast<http_method>(parser_.method));
  request.path = percent_decoded(part(UF_PATH), false);
  for (const std::string& pair : split(part(UF_QUERY), "&")) {
    const std::size_t equals = std::min(pair.find('='), pair.size());
    if (request.query.size() < limits::kHeaders)
      request.query.try_emplace(percent_decoded(pair.substr(0, equals), true),
                                percent_decoded(pair.substr(std::min(equals + 1, pair.size())), true));
  }
  stage_ = Stage::kBody;
  if (has_body()) http_parser_pause(&parser_, 1);
  return 0;
}

void RequestReader::take(std::string_view& bytes) {
  if (bytes.empty() || stage_ == Stage::kWhole) return;
  const bool in_head = stage_ == Stage::kHead;
  const std::string_view piece = in_head ? bytes.substr(0, limits::kHeadBytes + 1 - head_bytes_) : bytes;
  const std::size_t taken = http_parser_execute(&parser_, &settings(), piece.data(), piece.size());
  bytes.remove_prefix(taken);
  head_bytes_ += in_head ? taken : 0;
  if (head_bytes_ > limits::kHeadBytes || headers_ > limits::kHeaders)
    throw Refusal(431, fmt::format("the head is more than the limit of {} KB or {} headers", limits::kHeadBytes >> 10,
                                   limits::kHeaders));
  const auto fault = static_cast<http_errno>(parser_.http_errno);
  if (fault == HPE_CB_body) throw too_large();
  if (fault != HPE_OK && fault != HPE_PAUSED)
    throw Refusal(400, fmt::format("it is no HTTP request: {}", http_errno_description(fault)));
  http_parser_pause(&parser_, 0);
}

bool RequestReader::has_body() const {
  return request.headers.contains("content-length") || request.headers.contains("transfer-encoding");
}

bool RequestReader::may_keep_connection() const {
  // A proxy may not agree with us on where a GET with a body ends.
  return http_should_keep_alive(&parser_) != 0 && (request.method == "POST" || !has_body());
}

void RequestReader::limit_body(std::size_t most) {
  most_body_ = most;
  if (request.headers.contains("content-length") && stage_ == Stage::kBody && parser_.content_length > most)
    throw too_large();
}

Refusal RequestReader::too_large() const {
  return {413, fmt::format("the body is more than the limit of {} MB", most_body_ >> 20)};
}

}  // namespace batsched::http
