#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "daemon/service/configuration.h"
#include "daemon/service/crash_log.h"
#include "daemon/service/event_processor.h"
#include "daemon/service/trusted_clock.h"
#include "scheduler/planning/draft.h"
#include "storage/writer.h"

namespace batsched {

struct Clocks {
  Moment wall;
  Age age;
};

/// What one step has committed, and so may be published.
struct Step {
  std::vector<EventResult> results;
  std::vector<Json> trials;
  std::vector<Receipt> receipts;
  std::vector<FeedEntry> feed;
  std::set<std::string> orders;                       ///< Those that may have changed.
  std::shared_ptr<const std::vector<DayLoad>> loads;  ///< If they are new.
  bool committed = false;
  bool resumed = false;  ///< Anything may have changed.
  bool revised = false;
  bool worth_a_search = false;
  bool only_progress = false;  ///< No order needs a place, and no stop or hold has begun or ended.
  bool worth_a_try = false;    ///< Time alone has changed the plan's shape.
  bool given_back = false;     ///< A plan that had had its search is back, whole.
  bool gained = false;         ///< The revision is the search's.
  bool adopted = false;        ///< A draft has ended, whatever came of it.
  bool means_changed = false;  ///< Machines or resources.
  bool erp_changed = false;
  Moment first_arrival;  ///< Of the messages that it took.
  bool more = false;     ///< The inbox held more than one step takes.
};

/// The daemon without its sockets, threads and clocks: from the inbox to a committed revision.
/// After a StorageError its memory is ahead of the database; throw it away and make another.
class Engine {
 public:
  Engine(Writer& writer, const CrashLog& crashes, Configuration configuration);

  /// Fits the stored schedule to the present and to the settings. It comes before any other step.
  Step resume(Clocks now, const std::string& cause);
  Step reconfigure(Configuration configuration, Clocks now);
  Step take_inbox(Clocks now);
  /// What time alone brings: sliding, estimates that run out, waiting that ends, retention.
  Step tick(Clocks now);
  /// What a search has found. For a large plan, it waits for a draft.
  Step take_found(FoundPlans found, Clocks now);

  /// Whether a large plan waits for a draft of a whole repair.
  bool is_repair_due(Clocks now) const;
  /// The next that is called for, if any: the repair, and then what a search has found.
  std::optional<Draft> draft(Clocks now, bool may_repair = true);
  Step adopt(Draft& draft, Clocks now);

  void note_searched() { planner_.note_searched(); }
  void keep(KeptPlan answer) { planner_.history().keep(std::move(answer)); }

  const Plant& plant() const { return shop_.plant(); }
  const Shop& shop() const { return shop_; }
  const Planner& planner() const { return planner_; }
  Reader& reader() { return reader_; }
  /// Empty unless the last plan failed the feasibility check.
  const std::string& trouble() const { return trouble_; }
  std::size_t waiting() const { return processor_.waiting(); }

 private:
  void repair(Clocks now, const std::string& cause);
  void note_forecasts(Clocks now);
  Step commit(Clocks now, std::int64_t inbox_through = 0);
  Step consider_best_bat(Clocks now);
  Step adopt_search(Draft& draft, Clocks now);
  Step adopt_repair(Draft& draft, Clocks now);
  Step commit_gain(Clocks now);
  Step commit_slide(Clocks now, bool follows_patch, bool expired);
  bool has_dates_to_tell(Clocks now);
  bool forget_what_is_gone(Clocks now);
  void prune(Clocks now);

  Writer& writer_;
  const CrashLog& crashes_;
  Configuration configuration_;
  Reader reader_;
  Shop shop_;
  Planner planner_;
  Planner::Events since_repair_ = Planner::Events::kPerhaps;
  EventProcessor processor_;
  std::shared_ptr<const Schedule> stored_;
  TrustedClock clock_;
  DateWatch dates_;
  Age patched_since_;
  std::int64_t feed_seq_;  ///< Of the last entry that is stored.
  std::string trouble_;
  Moment next_slide_ = kEndOfTime;
  Moment overrun_searched_;
  int drafts_left_ = 0;  ///< For what the last search has found.
  Age next_pruning_;
  Moment loads_stale_at_ = kEndOfTime;
  std::int64_t suspects_ = 0;  ///< After a crash, this many messages are taken one at a time.
};

/// Plans begin at a whole second, so that whole durations give whole times.
constexpr Moment planning_moment(Moment wall) { return kEpoch + (wall - kEpoch + kSecond - 1) / kSecond * kSecond; }

}  // namespace batsched
