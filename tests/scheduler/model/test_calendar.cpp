#include <gmock/gmock.h>

#include "scheduler/model/calendar.h"

namespace batsched {
namespace {

class CalendarTest : public testing::Test {
 protected:
  Calendar calendar{{{30, 40}, {10, 15}, {14, 20}}};
};

TEST_F(CalendarTest, WorkPausesWhileClosed) { EXPECT_EQ(calendar.place(5, 20, false), (Interval{5, 45})); }

TEST_F(CalendarTest, WorkThatJustFitsEndsAtClosingTime) { EXPECT_EQ(calendar.place(5, 5, true), (Interval{5, 10})); }

TEST_F(CalendarTest, WorkStartsOnlyWhenOpen) { EXPECT_EQ(calendar.place(10, 3, false), (Interval{20, 23})); }

TEST_F(CalendarTest, UnbrokenWorkWaitsForALongEnoughStretch) {
  EXPECT_EQ(calendar.place(0, 11, true), (Interval{40, 51}));
}

TEST_F(CalendarTest, CountsBackOverClosedTime) { EXPECT_EQ(calendar.before_working(22, 5), 7); }

TEST_F(CalendarTest, CountsOpenTime) { EXPECT_EQ(calendar.open_time({12, 45}), 15); }

TEST(IntervalsTest, HolesAreCutOut) {
  EXPECT_EQ(without<Time>({{0, 10}, {20, 30}, {40, 50}}, {{2, 4}, {8, 25}, {40, 60}}),
            (std::vector<Interval>{{0, 2}, {4, 8}, {25, 30}}));
}

}  // namespace
}  // namespace batsched
