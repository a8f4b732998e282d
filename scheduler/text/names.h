#pragma once

#include <string>
#include <string_view>

// Names that people mistype.
namespace batsched {

/// Lower-case letters and digits alone, without accents and with umlauts spelled out: "Rüst-Zeit" gives "ruestzeit".
std::string plain_word(std::string_view text);

enum class Likeness {
  kOther,
  kSlip,  ///< One letter is wrong, missing, added or out of turn, or the number is left off.
  kSame,  ///< But for letter case, blanks, punctuation and leading zeros.
};

/// A name, taken apart for comparing.
class TypedName {
 public:
  explicit TypedName(std::string_view name);

  /// Names that differ in a number or a lone letter are other ones, as "Mill 1" and "Mill 2", or "Oven A" and "Oven B".
  Likeness likeness_to(const TypedName& known) const;

 private:
  std::string whole_;
  std::string words_;
  std::string marks_;  ///< Its numbers and its words of one or two letters, each with a blank behind.
};

}  // namespace batsched
