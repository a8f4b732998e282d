#include "daemon/commands/load.h"

#include "daemon/formats/trial.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

Load::Load(const Configuration& configuration, const SendArguments& arguments, Purpose purpose)
    : configuration_(configuration), arguments_(arguments) {
  const std::string& path = arguments.file.path;
  FileOptions options = file_options(arguments.file, configuration);
  options.for_daemon = true;
  if (arguments.replace) options.overrides = OverrideRule::kDrop;
  FileEvents read = from_file(path, [&](const std::string& bytes) {
    return read_file_events(bytes, path, options, [&](FileOptions& own) { consult(own); });
  });
  print_remarks(path, read.rest, arguments.json);
  if (arguments.cancel_missing && !may_cancel_missing(read))
    throw InputError(path,
                     "--cancel-missing needs a sheet or a problem file with orders; this one would cancel them all");
  const bool wants_trial = read.is_problem || arguments.dry_run;
  if (wants_trial && !read.is_problem) consult(options);
  try {
    if (trial_) summary = trial_->run(read, arguments.cancel_missing);
  } catch (const InputError& error) {
    throw InputError(path, error.what());
  }
  events = std::move(read.events);
  if (summary || !wants_trial) return;
  if (!exchange_ || purpose != Purpose::kToSend || arguments.dry_run || arguments.cancel_missing ||
      !read.rest.progress.empty())
    std::rethrow_exception(silence_);
  print_warnings(path, {"no daemon has checked it, so it is sent as it is, and there is no summary"});
  is_unchecked = true;
  guard_names();
}

Exchange& Load::exchange() {
  if (!exchange_) exchange_.emplace(configuration_.settings.mqtt, arguments_.timeout);
  return *exchange_;
}

void Load::consult(FileOptions& options) {
  try {
    FileTrial& trial = trial_.emplace(std::bind_front(&Exchange::ask_trial, &exchange()));
    trial.add_known_names(options);
    // This command may run on a desk in another zone, or without the daemon's settings.
    if (arguments_.file.timezone.empty()) options.zone = zone_named(trial.timezone());
  } catch (const std::runtime_error&) {
    trial_.reset();
    silence_ = std::current_exception();
  }
}

/// The daemon is then left to refuse a mistyped machine.
void Load::guard_names() {
  for (FileEvent& event : events) {
    if (event.json.find(R"("if_missing":true)") == std::string::npos) continue;
    Json json = Json::parse(event.json);
    if (member(json, "if_missing") == true) json["unless_like"] = true;
    event.json = json_text(json);
  }
}

}  // namespace batsched
