#include "daemon/sync/sink.h"

#include <fmt/format.h>

#include "daemon/reports/feed_json.h"
#include "daemon/sync/child_process.h"
#include "daemon/sync/sql_sink.h"
#include "daemon/sync/web_client.h"
#include "scheduler/model/plant_time.h"
#include "storage/reader.h"

namespace batsched {
namespace {

constexpr std::int64_t kEntriesAtOnce = 500;

class SinkTurn {
 public:
  SinkTurn(const Endpoint& sink, const SyncRun& run, StateFile& state)
      : sink_(sink),
        run_(run),
        state_(state),
        reader_(run.configuration.database_to_read()),
        zone_(zone_named(reader_.timezone())) {}

  TurnResult take() && {
    if (!sink_.file.empty()) {
      write_dates();
    } else if (!sink_.url.empty()) {
      tell_changes([&](std::span<const FeedEntry> entries) { apart([&] { post_to(sink_, changes_text(entries)); }); });
    } else {
      const SqlSink sql(sink_);
      tell_changes([&](std::span<const FeedEntry> entries) { sql.tell_changes(entries, zone_); });
      if (takes_dates(sink_)) tell_dates(sql);
    }
    return std::move(result_);
  }

 private:
  void apart(const std::function<void()>& work) const {
    run_in_child([&] { return work(), std::string(); }, sink_.timeout);
  }

  void say(std::size_t count, const char* what) {
    result_.summary += fmt::format("{} {}: {}.\n", what, run_.is_dry_run ? "to send" : "sent", count);
  }

  void warn(const std::string& text) {
    result_.summary += "Warning: " + text + '\n';
    result_.is_news = true;
  }

  void write_dates() {
    const Schedule schedule = reader_.schedule();
    const std::string text = dates_csv(schedule, zone_);
    if (!run_.is_dry_run) apart([&] { replace_file(sink_.file, text); });
    say(schedule.rows.size() + schedule.unscheduled.size(), "Rows of dates");
  }

  /// The last change that it has. A database that was restored from a backup uses the later numbers again.
  std::int64_t find_place() {
    const std::int64_t place = state_.values.value("seq", std::int64_t{0});
    if (place == 0) return 0;
    const Moment at = state_.values.value("at", kEpoch);
    const FeedPage page = reader_.feed(place - 1, 1);
    if (place < page.first_kept || (!page.entries.empty() && page.entries[0].at == at)) return place;
    // What was told before the backup has been told, or is told twice. All later than the last one told has not.
    std::int64_t last_told = 0;
    for (bool more = true; more;) {
      const std::vector<FeedEntry> entries = reader_.feed(last_told, kEntriesAtOnce).entries;
      const auto later = std::ranges::find_if(entries, [&](const FeedEntry& entry) { return entry.at > at; });
      if (later != entries.begin()) last_told = std::prev(later)->seq;
      more = !entries.empty() && later == entries.end();
    }
    warn(fmt::format("the database is not the one whose change {} it has, so it gets the numbers from {} on again",
                     place, last_told + 1));
    const std::vector<FeedEntry> own = reader_.feed(last_told - 1, 1).entries;
    note_place(last_told, own.empty() ? kEpoch : own[0].at);
    return last_told;
  }

  void note_place(std::int64_t seq, Moment at) {
    state_.values.update({{"seq", seq}, {"at", at}});
    state_.save();
  }

  void tell_changes(const std::function<void(std::span<const FeedEntry>)>& tell) {
    std::int64_t place = find_place();
    std::size_t told = 0;
    // A busy floor must not keep one turn going for ever.
    for (const std::int64_t last = reader_.feed(0, 0).last; place < last;) {
      const std::vector<FeedEntry> entries = reader_.feed(place, kEntriesAtOnce).entries;
      if (entries.empty()) break;
      if (!run_.is_dry_run) tell(entries);
      if (place > 0 && entries[0].seq > place + 1)
        warn(fmt::format("it has missed the changes {} to {}, which are older than retention.changes", place + 1,
                         entries[0].seq - 1));
      told += entries.size();
      note_place(place = entries.back().seq, entries.back().at);
    }
    say(told, "Changes");
  }

  /// The plan slides each minute, which is no reason to rewrite all of it in the ERP system.
  void tell_dates(const SqlSink& sql) {
    const Schedule schedule = reader_.schedule();
    const Json before = state_.values.value("dates", Json::object());
    const auto is_as_told = [&](const Json& own, const Json& told) {
      return own.is_number() && told.is_number()
                 ? std::abs(own.get<Time>() - told.get<Time>()) <= run_.configuration.settings.feed.min_move
                 : own == told;
    };
    Json kept = Json::object();
    std::vector<DateRow> rows;
    std::vector<std::pair<std::string, Json>> news;
    for (DateRow& row : date_rows(schedule)) {
      const std::string key = json_text({row.order, row.operation});
      Json own = row.row != nullptr ? Json{row.row->machine, row.row->start, row.row->end} : Json::array({row.reason});
      own.push_back(row.order_end ? Json(*row.order_end) : Json());
      if (before.contains(key) && std::ranges::equal(own, before[key], is_as_told)) {
        kept[key] = before[key];
      } else {
        news.emplace_back(key, std::move(own));
        rows.push_back(std::move(row));
      }
    }
    state_.values["dates"] = std::move(kept);
    // Some at a time, so that each transaction is short and stays within the timeout.
    for (std::size_t first = 0; first < rows.size() && !run_.is_dry_run; first += kEntriesAtOnce) {
      const std::size_t count = std::min<std::size_t>(kEntriesAtOnce, rows.size() - first);
      sql.tell_dates(std::span(rows).subspan(first, count), zone_);
      for (auto& [key, own] : std::span(news).subspan(first, count)) state_.values["dates"][key] = std::move(own);
    }
    state_.save();
    say(rows.size(), "Rows of dates");
  }

  const Endpoint& sink_;
  const SyncRun& run_;
  StateFile& state_;
  Reader reader_;
  const date::time_zone* zone_;
  TurnResult result_;
};

}  // namespace

bool takes_dates(const Endpoint& sink) {
  return !sink.file.empty() ||
         std::ranges::any_of(sink.sql_files, [](const auto& entry) { return entry.first == kDatesStatement; });
}

TurnResult serve_sink(const Endpoint& sink, const SyncRun& run, StateFile& state) {
  try {
    return SinkTurn(sink, run, state).take();
  } catch (const StorageError& error) {
    throw StorageError(fmt::format("{}: {}", run.configuration.database_to_read(), error.what()));
  }
}

}  // namespace batsched
