#pragma once

#include <span>

#include "scheduler/feed/date_watch.h"
#include "storage/sqlite.h"

namespace batsched {

struct FeedPage {
  std::vector<FeedEntry> entries;
  std::int64_t first_kept = 1;  ///< With none kept, the number that the next will get.
  std::int64_t last = 0;
};

void write_feed(Connection& connection, std::span<const FeedEntry> entries, Age age);
FeedPage read_feed(Connection& connection, std::int64_t after, std::int64_t most);

void write_told_dates(Connection& connection, const DateWatch::Changes& changes);
std::map<std::string, ToldDate> read_told_dates(Connection& connection);

}  // namespace batsched
