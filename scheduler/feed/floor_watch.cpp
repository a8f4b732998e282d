#include "scheduler/feed/floor_watch.h"

namespace batsched {
namespace {

const char* closing_kind(OrderStatus status) {
  return status == OrderStatus::kFinished    ? feed::kOrderFinished
         : status == OrderStatus::kCancelled ? feed::kCancelled
                                             : nullptr;
}

}  // namespace

FloorWatch::Work FloorWatch::work_of(const Progress& progress) {
  if (progress.phase == Phase::kRunning) return {.runs = true, .machine = progress.machine};
  if (!progress.is_reported_done()) return {};
  const auto& run = progress.last_run;
  return {false, true, progress.machine, progress.booked,
          run && run->work ? std::optional(run->earlier_work + *run->work) : std::nullopt};
}

void FloorWatch::note(const std::string& id, const OrderState& order) {
  const auto [entry, is_first] = orders_.try_emplace(id);
  if (!is_first || order.spec.id.empty()) return;
  entry->second.status = order.status();
  for (const auto& [operation, progress] : order.progress) {
    if (Work work = work_of(progress); work.runs || work.finished)
      entry->second.work.emplace(operation, std::move(work));
  }
}

void FloorWatch::tell_of_work(const OrderState& order, const Before& before, const Occasion& occasion,
                              std::vector<FeedEntry>& feed) {
  for (const auto& [operation, progress] : order.progress) {
    const auto noted = before.work.find(operation);
    const Work was = noted != before.work.end() ? noted->second : Work();
    const Work is = work_of(progress);
    if (is == was) continue;
    const auto add = [&, &id = operation](const char* kind, Moment at) -> FeedEntry& {
      return feed.emplace_back(FeedEntry{kind, at, order.spec.id, id, is.machine});
    };
    if (was.finished) add(feed::kFinished, occasion.when).takes_back = true;
    if (was.runs && occasion.is_undo) add(feed::kStarted, occasion.when).takes_back = true;
    if (is.runs && !occasion.is_undo) add(feed::kStarted, progress.start.value_or(occasion.when));
    if (!is.finished) continue;
    FeedEntry& finish = add(feed::kFinished, progress.end.value_or(occasion.when));
    finish.done = is.pieces.done;
    finish.scrap = is.pieces.scrap;
    finish.work = is.time;
  }
}

void FloorWatch::tell(const Plant& plant, const Occasion& occasion, std::vector<FeedEntry>& feed) const {
  for (const auto& [id, was_down] : machines_) {
    const MachineState* machine = plant.machine(id);
    if (machine == nullptr || machine->down == was_down) continue;
    feed.push_back({.kind = (occasion.is_undo ? was_down : machine->down) ? feed::kDown : feed::kUp,
                    .at = occasion.when,
                    .machine = id,
                    .reason = occasion.reason,
                    .takes_back = occasion.is_undo});
  }
  for (const auto& [id, before] : orders_) {
    const auto found = plant.orders.find(id);
    if (found == plant.orders.end() || !before.status) continue;
    const OrderState& order = found->second;
    const OrderStatus status = order.status();
    if (const char* kind = closing_kind(*before.status); kind != nullptr && status != *before.status)
      feed.push_back({.kind = kind, .at = occasion.when, .order = id, .takes_back = true});
    tell_of_work(order, before, occasion, feed);
    if (const char* kind = closing_kind(status); kind != nullptr && status != *before.status) {
      feed.push_back({.kind = kind,
                      .at = occasion.when,
                      .order = id,
                      .end = status == OrderStatus::kFinished ? order.last_end() : std::nullopt,
                      .due = order.spec.due,
                      .reason = occasion.reason});
    }
  }
}

}  // namespace batsched
