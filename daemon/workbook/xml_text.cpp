#include "daemon/workbook/xml_text.h"

#include <fmt/format.h>

#include <charconv>
#include <optional>

namespace batsched {
namespace {

/// The code and the length of the character at the front, if XML forbids it or would change it.
std::optional<std::pair<unsigned, std::size_t>> forbidden_at_front(std::string_view text) {
  if (const auto byte = static_cast<unsigned char>(text[0]); byte < ' ' && byte != '\t' && byte != '\n')
    return {{byte, 1}};
  if (text.starts_with("\xEF\xBF\xBE")) return {{0xFFFE, 3}};
  if (text.starts_with("\xEF\xBF\xBF")) return {{0xFFFF, 3}};
  return std::nullopt;
}

/// Of "_x00E4", whatever follows.
std::optional<unsigned> code_at_front(std::string_view text) {
  unsigned code = 0;
  const bool is_code = text.size() >= 6 && text.starts_with("_x") &&
                       std::from_chars(&text[2], &text[2] + 4, code, 16).ptr == &text[2] + 4;
  return is_code ? std::optional(code) : std::nullopt;
}

std::optional<unsigned> take_escape(std::string_view& text) {
  const auto code = text.size() >= 7 && text[6] == '_' ? code_at_front(text) : std::nullopt;
  if (code) text.remove_prefix(7);
  return code;
}

void append_utf8(std::string& text, unsigned code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | (code >> (6 * more)));
  for (int shift = 6 * (more - 1); shift >= 0; shift -= 6) text += static_cast<char>(0x80 | ((code >> shift) & 0x3F));
}

}  // namespace

std::string fit_for_xml(std::string_view text, std::string_view stand_in) {
  std::string fit;
  while (!text.empty()) {
    const auto forbidden = forbidden_at_front(text);
    fit += forbidden ? stand_in : text.substr(0, 1);
    text.remove_prefix(forbidden ? forbidden->second : 1);
  }
  return fit;
}

std::string escaped_for_workbook(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const auto special = code_at_front(text) ? std::pair<unsigned, std::size_t>('_', 1) : forbidden_at_front(text);
    special ? escaped += fmt::format("_x{:04X}_", special->first) : escaped += text[0];
    text.remove_prefix(special ? special->second : 1);
  }
  return escaped;
}

std::string unescaped_from_workbook(std::string_view text) {
  constexpr unsigned kReplacement = 0xFFFD;
  std::string plain;
  while (!text.empty()) {
    std::optional<unsigned> code = take_escape(text);
    if (!code) {
      plain += text[0];
      text.remove_prefix(1);
      continue;
    }
    if (*code >= 0xD800 && *code < 0xE000) {
      std::string_view rest = text;
      const unsigned low = take_escape(rest).value_or(0);
      const bool is_pair = *code < 0xDC00 && low >= 0xDC00 && low < 0xE000;
      code = is_pair ? 0x10000 + ((*code - 0xD800) << 10) + (low - 0xDC00) : kReplacement;
      if (is_pair) text = rest;
    }
    if (*code != 0) append_utf8(plain, *code);
  }
  return plain;
}

}  // namespace batsched
