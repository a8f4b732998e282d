#include "scheduler/events/event.h"

namespace batsched {

EventSubject subject_of(const Event& event) {
  const std::string kind(event.traits().name.substr(0, event.traits().name.find('.')));
  const auto of_body = [&](const auto& body) -> EventSubject {
    if constexpr (requires { body.on; }) return {"order", body.on.order, body.on.operation};
    if constexpr (requires { body.spec; }) return {kind, body.spec.id};
    if constexpr (requires { body.id; }) return {kind, body.id};
    return {kind};
  };
  return std::visit(of_body, event.body);
}

}  // namespace batsched
