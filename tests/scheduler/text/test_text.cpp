#include <gmock/gmock.h>

#include "scheduler/text/number.h"
#include "scheduler/text/text.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using namespace std::string_literals;

TEST(Text, EveryEncodingGivesUtf8) {
  for (const std::string& bytes :
       {"S\xC3\xA4ge\n"s, "\xEF\xBB\xBFS\xC3\xA4ge\r\n"s, "S\xE4ge\r\0\0"s, "\xFF\xFES\0\xE4\0g\0e\0\n\0"s}) {
    EXPECT_EQ(decode_text(bytes), "S\u00E4ge\n");
  }
}

TEST(Text, AnExcerptIsValidAndShort) { EXPECT_EQ(excerpt("a\xFFzzzz", 5), "a\uFFFDz..."); }

TEST(Text, NumbersInEitherHabit) {
  for (const char* text : {"1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5"})
    EXPECT_EQ(parse_number(text), 1234.5) << text;
  EXPECT_EQ(parse_number("1,234", DecimalMark::kComma), 1.234);
  EXPECT_THAT(refusal_of([] { parse_number("1,234"); }), HasSubstr("ambiguous"));
  EXPECT_THAT(refusal_of([] { parse_number("nan"); }), HasSubstr("not a number"));
}

}  // namespace
}  // namespace batsched
