#include <gmock/gmock.h>

#include "scheduler/text/names.h"

namespace batsched {
namespace {

class Names : public testing::Test {
 protected:
  static Likeness likeness(const char* typed, const char* known) {
    return TypedName(typed).likeness_to(TypedName(known));
  }
};

TEST_F(Names, APlainWordSpellsUmlautsOut) { EXPECT_EQ(plain_word("RÜST-Zeit (ß)"), "ruestzeitss"); }

TEST_F(Names, CaseBlanksAndZerosMakeNoOtherName) {
  for (const char* typed : {"lathe 1", "Lathe1", "LATHE-01", "Lathe  1"})
    EXPECT_EQ(likeness(typed, "Lathe 1"), Likeness::kSame) << typed;
}

TEST_F(Names, OneLetterIsASlip) {
  for (const char* typed : {"Lahte 1", "Lath 1", "Lathee 1", "Lathe"})
    EXPECT_EQ(likeness(typed, "Lathe 1"), Likeness::kSlip) << typed;
}

TEST_F(Names, ANumberOrALoneLetterTellsMachinesApart) {
  EXPECT_EQ(likeness("Lathe 2", "Lathe 1"), Likeness::kOther);
  EXPECT_EQ(likeness("Lathe 11", "Lathe 1"), Likeness::kOther);
  EXPECT_EQ(likeness("Oven B", "Oven A"), Likeness::kOther);
  EXPECT_EQ(likeness("Drill", "Mill"), Likeness::kOther);
}

}  // namespace
}  // namespace batsched
