#include "daemon/formats/progress.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"

namespace batsched {

Event read_progress(const Json& object, Reading& reading) {
  Event event = read_event(object, reading);
  const auto* update = std::get_if<event::UpdateMachine>(&event.body);
  const bool only_family = update != nullptr && update->fields.given == std::set<std::string>{"family"};
  const bool defines = std::visit(
      [](const auto& body) {
        return requires { body.spec; };
      },
      event.body);
  if ((defines && !only_family) || event.is<event::WhatIf, event::Remove<Product>, event::ReportSync,
                                            event::ConfirmSync, event::SetColumn, event::RemoveColumn>())
    throw InputError("type", fmt::format("{} is no report of progress", event.traits().name));
  return event;
}

std::string owner_of(const Event& progress) {
  const EventSubject subject = subject_of(progress);
  return subject.kind + ' ' + subject.id;
}

}  // namespace batsched
