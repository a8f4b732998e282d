#include "daemon/commands/trial_run.h"

#include "daemon/formats/trial.h"

namespace batsched {
namespace {

void check_answer(const Json& answer) {
  // Only a daemon that does not know trials numbers one as an event.
  if (member(answer, "seq") != trial::kSeq) throw NoAnswer("the daemon is older than this command; restart it");
  if (member(answer, "broken") == true)
    throw std::runtime_error("the daemon cannot try the file, and nothing was changed: " +
                             plain_text(member(answer, "reason")));
}

}  // namespace

TrialRun::TrialRun(Exchange& exchange) : exchange_(exchange) { machines_ = ask_for(trial::kListMachines); }

Json TrialRun::question() const { return {{"type", trial::kType}, {"trial", exchange_.id()}}; }

std::set<std::string> TrialRun::list(const char* which) {
  return which == std::string_view(trial::kListMachines) ? machines_ : ask_for(which);
}

std::set<std::string> TrialRun::ask_for(const char* which) {
  std::set<std::string> ids;
  for (bool more = true; more;) {
    Json page = question();
    page.update({{"list", which}, {"from", ids.size()}});
    page = exchange_.ask(std::move(page));
    check_answer(page);
    const std::size_t before = ids.size();
    for (const Json& id : member(page, "ids")) ids.insert(plain_text(id));
    timezone_ = plain_text(member(page, "timezone"));
    more = member(page, "more") == true && ids.size() > before;
  }
  return ids;
}

void TrialRun::attempt(Json event, OnAnswer on_answer) {
  Json wrapped = question();
  wrapped["event"] = std::move(event);
  exchange_.add(std::move(wrapped), [on_answer = std::move(on_answer)](const Json& answer) {
    check_answer(answer);
    on_answer(answer);
  });
}

void TrialRun::end() {
  Json last = question();
  last["end"] = true;
  exchange_.ask(std::move(last));
}

}  // namespace batsched
