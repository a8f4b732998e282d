#include "daemon/commands/with_database.h"
#include "daemon/reports/learned_times.h"

namespace batsched {

int learned_command(const SettingFlags& flags, const LearnedArguments& arguments) {
  return with_database(flags, [&](const std::string& path) {
    Reader reader(path);
    if (!arguments.machine.empty()) require_known("--machine", arguments.machine, reader.machines());
    std::vector<LearnedTime> times = reader.learned_times({arguments.product, arguments.machine});
    const std::size_t all = times.size();
    if (arguments.limit > 0) times.resize(std::min(all, arguments.limit));
    if (arguments.json) {
      print(json_text(learned_json(times)) + '\n');
    } else if (all == 0) {
      print(fmt::format("Nothing is learned yet{}. That takes runs whose start and finish are both reported.\n",
                        arguments.product.empty() && arguments.machine.empty() ? "" : " of these"));
    } else {
      print(learned_text(times) + "\nPlans use these factors only with `apply = true` under [learn].\n");
    }
    if (times.size() < all) fmt::print(stderr, "{} more are less wrong; --limit 0 lists all.\n", all - times.size());
    return 0;
  });
}

}  // namespace batsched
