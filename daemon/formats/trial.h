#pragma once

#include "daemon/formats/json.h"

// What the commands ask a daemon before they send a file, so that a bad one changes nothing and a good one is summed
// up.
//
// A command sends the questions to the events topic and reads the answers on the results topic, which is all that its
// login needs. They are no events: they are not numbered and leave no record. All of one `trial` key are played on one
// copy of the shop. The form is private to the program, but the commands of earlier releases use it, so it may only
// grow. Each question has `event_id`, `trial` and one of:
//
//   event: an event to apply      -> its result, and `subject`, `kind`, `is_new`, `closed`, `begun` and `differences`;
//                                    for an order also `agrees`, `closes`, `shortened`, `overruled` and `overridden`
//   list: a kList..., from: n     -> `ids`, as many from the nth on as any broker takes; `more`; `timezone`;
//                                    `takes_text`, which says that an `event` may be given as its JSON text
//   end: true                     -> an empty result; the copy is dropped
//
// With `together: true`, several answers may come as the list `answers` of one result, since ten thousand messages take
// a second. That result is no larger than the message of the questions, which the broker has taken.
namespace batsched::trial {

constexpr const char* kType = "send.trial";
/// No event has it. Programs that read all results expect a number.
constexpr int kSeq = 0;

constexpr const char* kListMachines = "machines";
constexpr const char* kListResources = "resources";
/// Each is the JSON text of a capability, a machine that has it, and its speed.
constexpr const char* kListCapabilities = "capabilities";
/// The columns that a planner has matched, each as FIELD=HEADING.
constexpr const char* kListColumns = "columns";
/// The open orders that no `order.set` of the trial has named.
constexpr const char* kListMissing = "missing";

inline bool is_trial(const Json& json) {
  const auto type = json.find("type");
  return type != json.end() && *type == kType;
}

}  // namespace batsched::trial
