#pragma once

#include <optional>
#include <string_view>

namespace batsched {

/// What settles "1,234" and "1.234". With kUsual the point is decimal and such a comma is ambiguous.
enum class DecimalMark { kUsual, kPoint, kComma, kUnknown };

/// Nothing if it is no number. Takes decimal commas and grouped thousands; throws BadValue if they are ambiguous.
std::optional<double> try_number(std::string_view text, DecimalMark mark = DecimalMark::kUsual);
double parse_number(std::string_view text, DecimalMark mark = DecimalMark::kUsual);

/// The mark that this number proves its writer to use, if it proves one.
std::optional<DecimalMark> decimal_mark_of(std::string_view text);

std::optional<bool> try_boolean(std::string_view text);
bool parse_boolean(std::string_view text);

}  // namespace batsched
