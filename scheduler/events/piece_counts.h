#pragma once

#include "scheduler/events/context.h"

namespace batsched {

/// An operation's totals, as far as an event gives them.
struct ReportedTotals {
  std::optional<double> done;
  std::optional<double> scrap;
};

/// Works out anew how many pieces reach each step of the order.
void recount(EventContext& ctx, const OperationEdit& subject);
/// The counts that come with the end of a run are its last word.
void count_at_end(EventContext& ctx, const OperationEdit& subject, const ReportedTotals& said);
void count_at_finish(EventContext& ctx, const OperationEdit& subject, const ReportedTotals& said);
/// Pieces that were counted before a start are not that run's.
void book_pieces_before_start(EventContext& ctx, const OperationEdit& subject);

enum class Keep { kAll, kScrap, kNothing };
/// Takes the operation off its machine. `keep` says which of its counts stand.
void requeue(EventContext& ctx, const OperationEdit& subject, Keep keep);

}  // namespace batsched
