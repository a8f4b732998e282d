#include "daemon/service/waiting_events.h"

#include "scheduler/model/ids.h"

namespace batsched {
namespace {

/// Each is a kind, a space and an id.
bool name_the_same(std::string_view a, std::string_view b) {
  const std::size_t id = a.find(' ') + 1;
  return a.substr(0, id) == b.substr(0, id) && are_namesakes(a.substr(id), b.substr(id));
}

std::string order_set_by(const Event& event) { return event.is<event::SetOrder>() ? subject_of(event).id : ""; }

}  // namespace

void WaitingEvents::admit(EventRecord record, const Event* event) {
  bytes_ += record.payload.size();
  Entry& entry = waiting_[record.seq];
  entry.record = std::move(record);
  if (event == nullptr) return;
  entry.sets_order = order_set_by(*event);
  entry.at = event->at;
}

EventRecord WaitingEvents::dismiss(Entries::iterator& entry) {
  EventRecord record = std::move(entry->second.record);
  bytes_ -= record.payload.size();
  entry = waiting_.erase(entry);
  return record;
}

std::optional<EventRecord> WaitingEvents::next_awaiting(const std::string& arrived, std::int64_t seq) {
  for (auto entry = waiting_.upper_bound(seq); entry != waiting_.end(); ++entry) {
    if (name_the_same(arrived, entry->second.record.awaits)) return dismiss(entry);
  }
  return std::nullopt;
}

std::vector<EventRecord> WaitingEvents::overtaken_by(const Event& later) {
  std::vector<EventRecord> records;
  const std::string order = ends_an_order(later) ? subject_of(later).id : order_set_by(later);
  for (auto entry = waiting_.begin(); !order.empty() && entry != waiting_.end() && entry->first < later.seq;) {
    const Entry& earlier = entry->second;
    if (are_namesakes(earlier.sets_order, order) && !(later.at && earlier.at > later.at)) {
      records.push_back(dismiss(entry));
    } else {
      ++entry;
    }
  }
  return records;
}

std::vector<EventRecord> WaitingEvents::waiting_since(Age age) {
  std::vector<EventRecord> records;
  for (auto entry = waiting_.begin(); entry != waiting_.end() && entry->second.record.age <= age;)
    records.push_back(dismiss(entry));
  return records;
}

}  // namespace batsched
