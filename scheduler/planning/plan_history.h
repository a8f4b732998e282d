#pragma once

#include <memory>
#include <variant>

#include "scheduler/model/news.h"
#include "scheduler/planning/positions.h"
#include "scheduler/planning/structural_change.h"

// The earlier plans that a repair may go back to.
//
// A repair moves as little as it can, but it cannot know that the news at hand undoes earlier news, or was tried out a
// minute ago. So plans are kept, in one list, each with the news that calls it back:
//
//   kept when                        called back by                      dropped
//   a stop or a hold begins          its end                             when no stop or hold is left; beyond 3
//   an undoable event is applied     its undo                            after an hour; beyond 50, or 25,000 rows
//   a quote is answered              an order like the quoted one        at a structural change; beyond 100
//   a what-if is answered            the same events, from a planner     at a structural change; by the next what-if
//
// What always holds:
// - The list is in the sequence of keeping. A kept schedule is never changed, so copies of the history share them.
// - The history only offers plans. The Planner carries each to the present, and publishes none without the check.
// - A quote or a preview is of the shop since the last structural change. One that is answered too late is not kept.
// - Only the first kind is stored, and so outlasts a restart.
namespace batsched {

/// How far the shop's story has come. Two marks tell what has happened between them.
struct HistoryMark {
  std::int64_t news = 0;     ///< Counts the repairs for events.
  std::int64_t changes = 0;  ///< Counts the structural changes.
  std::int64_t era = 0;      ///< The last structural change that has not been undone.
};

struct KeptPlan {
  struct BeforeInterruption {
    Interruptions known;  ///< Those that had begun already.
  };
  struct BeforeUndoable {
    std::vector<std::string> keys;  ///< The `undo_key` of each event that was planned together.
    std::int64_t era_after = 0;
  };
  struct Quoted {
    std::shared_ptr<const Order> order;  ///< As the plant would have it.
    Moment end;
  };
  struct Preview {
    std::uint64_t key = 0;  ///< Equal for events that say the same.
  };

  std::variant<BeforeInterruption, BeforeUndoable, Quoted, Preview> reason;
  std::shared_ptr<const Schedule> schedule;            ///< A quote has only its plan in `bats`, which is smaller.
  std::shared_ptr<const std::vector<KeyedPlan>> bats;  ///< The best first. May be null.
  Moment at;                                           ///< When it last stood, or was given as an answer.
  bool searched = false;                               ///< The search that its news called for had ended.
  bool outdated = false;                               ///< More has changed since than what is taken back.
  HistoryMark mark;                                    ///< When it last stood, or was asked for.
};

/// What a repair cannot tell from the plant.
struct RepairHints {
  std::vector<std::string> undoable;  ///< The keys of undoable events,
  std::vector<std::string> undone;    ///< and of those that are taken back.
  std::uint64_t confirmed = 0;        ///< The key of the preview that the events would have had.
  News news;                          ///< If it is empty, anything may have changed.
};

/// The plans that one piece of news calls back.
struct RecalledPlans {
  std::optional<KeptPlan> before;  ///< Before what is now taken back.
  std::optional<KeptPlan> quote;
  std::string quoted_order;
  std::optional<KeptPlan> preview;
};

class PlanHistory {
 public:
  explicit PlanHistory(std::vector<KeptPlan> stored = {}) : plans_(std::move(stored)) {}

  const HistoryMark& mark() const { return mark_; }
  void note_news() { ++mark_.news; }
  std::vector<KeptPlan> to_store() const;

  /// Call it once before each repair. `present` is the plan as it stands, which is kept if the news may be taken back.
  RecalledPlans recall(const StructuralChange& change, const RepairHints& hints, KeptPlan present);
  /// A quote or a preview.
  void keep(KeptPlan answer);
  void keep_only_quotes_like(const Order& order);

 private:
  std::optional<KeptPlan> follow_interruptions(const StructuralChange& change, KeptPlan present);
  std::optional<KeptPlan> find_quote(const Order& order) const;

  std::vector<KeptPlan> plans_;
  HistoryMark mark_;
};

}  // namespace batsched
