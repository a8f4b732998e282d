#pragma once

#include <optional>

#include "scheduler/model/time.h"

namespace batsched {

/// Decides when the daemon searches, and for how long. Lengths are of one thread's processor time.
///
/// After news the search is *eager*. Its slices double in length, so a better plan comes soon and a much better one
/// later. Then it goes on *idle*, in longer slices, for as long as a shop of that size may still gain. A slide that has
/// changed the plan's shape earns a short try on one thread, which goes on for up to a second while it gains. Tries are
/// spaced so that they take half a percent of a core.
class SearchPace {
 public:
  struct Limits {
    Time eager = 0;  ///< 0 turns all searching off.
    Time idle = 0;
    int threads = 1;
  };
  struct Size {
    Time tasks = 0;
    Time free_tasks = 0;
  };
  struct Slice {
    Time length = 0;
    int threads = 1;
    bool first = false;  ///< Since the news.
  };

  /// The shop has changed, and the limits begin anew.
  void renew(const Limits& limits);
  /// The floor has only reported progress. An eager search gets its time anew and goes on in slices as long as before,
  /// since short ones soon gain nothing. False if none runs, unless it is only `between_slices`. This is then news like
  /// any other.
  bool note_progress(bool between_slices = false);
  /// Only what time has done calls for a search.
  void nudge() { nudged_ = true; }
  /// The news has brought back a plan that had had its search. It gets only a try, and not at once.
  void spare(Moment now);
  /// No idle slice begins for that long, unless news comes.
  void pause_idling(Moment now, Time length) { idle_pause_ = {now, length}; }

  /// Whether a try has begun, for which a running slice should make way.
  bool begin_try(Size size, Moment now);
  std::optional<Slice> next(Size size, Moment now);
  /// `exhausted` if the plan is proven to have nothing left to gain.
  void note_end(Time used, bool exhausted, Moment now);
  void note_gain();
  /// Whether the search for the last news is still to end.
  bool is_eager(Size size) const;

 private:
  struct Pause {
    Moment from;
    Time length = 0;
    /// A clock that steps back must not lengthen it.
    bool lasts(Moment now) const { return now >= from && now - from < length; }
  };
  struct Try {
    Time used = 0;
    Time fruitless = 0;
  };
  enum class Running { kNothing, kEager, kIdle };

  Limits limits_;
  Time eager_left_ = 0;
  Time idle_left_ = 0;
  Time fruitless_ = 0;        ///< Since the last news or gain.
  std::optional<Try> tried_;  ///< The last one, if any has begun since the news.
  int slices_ = 0;
  Running running_ = Running::kNothing;  ///< Nothing too if the slice is from before the news.
  bool nudged_ = false;
  Pause pause_;
  Pause idle_pause_;
  Pause try_pause_;
};

}  // namespace batsched
