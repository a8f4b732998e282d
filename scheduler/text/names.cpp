#include "scheduler/text/names.h"

#include <algorithm>
#include <array>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

bool is_figure(char letter) { return letter >= '0' && letter <= '9'; }
bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool is_letter(char letter) { return (letter >= 'a' && letter <= 'z') || is_capital(letter) || (letter & 0x80) != 0; }

/// Lower case for Latin-1, Greek and Cyrillic too, whose letters have two bytes.
void append_small(std::string& text, unsigned code) {
  const bool latin = code >= 0xC0 && code <= 0xDE;
  const bool greek_or_cyrillic = (code >= 0x391 && code <= 0x3A9) || (code >= 0x410 && code <= 0x42F);
  if (latin || greek_or_cyrillic) code += 0x20;
  constexpr std::array<std::pair<unsigned, const char*>, 5> kSpelled{
      {{0xE4, "ae"}, {0xF6, "oe"}, {0xFC, "ue"}, {0xDF, "ss"}, {0xA0, " "}}};
  const auto spelled = std::ranges::find(kSpelled, code, &std::pair<unsigned, const char*>::first);
  if (spelled != kSpelled.end()) {
    text += spelled->second;
  } else {
    text += {static_cast<char>(0xC0 | (code >> 6)), static_cast<char>(0x80 | (code & 0x3F))};
  }
}

std::string spelled_out(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if ((byte & 0xE0) == 0xC0 && at + 1 < text.size()) {
      append_small(result, (byte & 0x1FU) << 6 | (text[++at] & 0x3FU));
    } else if (text.substr(at).starts_with("\xE2\x80")) {  // Dashes, quotes and thin spaces.
      result += ' ';
      at += 2;
    } else {
      result += text[at];
    }
  }
  return result;
}

/// For U+00C0 to U+017F. A blank is no letter.
constexpr std::string_view kBaseLetters =
    "aaaaaaaceeeeiiiidnooooo ouuuuyts"
    "aaaaaaaceeeeiiiidnooooo ouuuuyty"
    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkkllllllllllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuu"
    "uuwwyyyzzzzzzs";
static_assert(kBaseLetters.size() == 0x180 - 0xC0);

/// After `spelled_out`. Signs like ° go too.
std::string without_accents(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const unsigned code =
        (byte & 0xE0) == 0xC0 && at + 1 < text.size() ? (byte & 0x1FU) << 6 | (text[at + 1] & 0x3FU) : 0;
    const bool is_mark = code >= 0x300 && code < 0x370;
    if (!is_mark && (code < 0xA0 || code >= 0x180)) {
      result += text[at];
      continue;
    }
    ++at;
    if (code == 0x308 && !result.empty() && std::string_view("aouAOU").find(result.back()) != std::string_view::npos)
      result += 'e';
    if (!is_mark && code >= 0xC0) result += kBaseLetters[code - 0xC0];
  }
  return result;
}

bool is_one_slip(std::string_view a, std::string_view b) {
  if (a.size() < b.size()) std::swap(a, b);
  const std::size_t at = std::ranges::mismatch(a, b).in1 - a.begin();
  if (a.size() == b.size() + 1) return a.size() >= 4 && a.substr(at + 1) == b.substr(at);
  if (a.size() != b.size() || at == a.size()) return false;
  if (a.substr(at + 1) == b.substr(at + 1)) return a.size() >= (at == 0 ? 5 : 4);
  return a[at] == b[at + 1] && a[at + 1] == b[at] && a.substr(at + 2) == b.substr(at + 2);
}

}  // namespace

std::string plain_word(std::string_view text) {
  std::string word = lower(without_accents(spelled_out(text)));
  std::erase_if(word, [](char letter) { return !is_letter(letter) && !is_figure(letter); });
  return word;
}

TypedName::TypedName(std::string_view name) {
  const std::string text = spelled_out(name);
  for (std::size_t at = 0, end = 0; at < text.size(); at = std::max(end, at + 1)) {
    const bool number = is_figure(text[at]);
    for (end = at; end < text.size() && (number ? is_figure(text[end]) : is_letter(text[end]));) {
      // "OvenB" ends in a word of its own.
      const bool last_capital =
          end > at && end + 1 == text.size() && is_capital(text[end]) && !is_capital(text[end - 1]);
      if (last_capital) break;
      ++end;
    }
    std::string part = lower(text.substr(at, end - at));
    if (number) part.erase(0, std::min(part.find_first_not_of('0'), part.size() - 1));
    // The blank keeps "1-12" and "11-2" apart.
    whole_ += number && !whole_.empty() && is_figure(whole_.back()) ? ' ' + part : part;
    if (part.empty()) continue;
    number || part.size() <= 2 ? marks_ += part + ' ' : words_ += part;
  }
}

Likeness TypedName::likeness_to(const TypedName& known) const {
  if (whole_.empty()) return Likeness::kOther;
  if (whole_ == known.whole_) return Likeness::kSame;
  if (marks_ == known.marks_) return is_one_slip(words_, known.words_) ? Likeness::kSlip : Likeness::kOther;
  if (words_ != known.words_ || words_.empty()) return Likeness::kOther;
  const bool letter_for_figure = (marks_ == "l " || marks_ == "i ") && known.marks_ == "1 ";
  return marks_.empty() || letter_for_figure ? Likeness::kSlip : Likeness::kOther;
}

}  // namespace batsched
