#include "daemon/commands/with_database.h"
#include "daemon/formats/problem_json.h"
#include "daemon/service/engine.h"
#include "daemon/sheets/plant_workbook.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

ProblemFile live_shop(const std::string& database) {
  Reader reader(database);
  // A shop fetches the closed orders that open ones wait for.
  Plant plant = Shop(reader.plant(), reader.archive()).release();
  plant.zone = zone_named(reader.timezone());
  std::erase_if(plant.orders, [](const auto& entry) { return entry.second.pruned(); });
  for (auto& [id, order] : plant.orders) {
    std::erase_if(order.spec.after_orders,
                  [&](const std::string& awaited) { return !plant.orders.contains(awaited) && reader.order(awaited); });
  }
  return problem_of(plant, planning_moment(wall_clock()));
}

}  // namespace

int export_command(const SettingFlags& flags) {
  return with_database(flags, [](const std::string& path) {
    print(problem_json(live_shop(path)));
    return 0;
  });
}

int template_command(const SettingFlags& flags, const TemplateArguments& arguments) {
  const std::string& target = arguments.path;
  if (!lower(target).ends_with(".xlsx")) throw InputError(target, "name a file that ends in .xlsx");
  if (std::error_code ignored; !arguments.force && std::filesystem::exists(target, ignored))
    throw InputError(target, "it exists, and may hold someone's work; --force replaces it");
  const auto write = [&](const ProblemFile& file, const char* what) {
    write_xlsx(target, sheets_of(file));
    fmt::print(stderr, "Wrote {} to {}: {} machines, {} products and {} orders.\n", what, target, file.machines.size(),
               file.products.size(), file.orders.size());
    return 0;
  };
  if (!arguments.live && flags.database.empty()) return write(example_shop(wall_clock()), "an example");
  return with_database(flags, [&](const std::string& path) { return write(live_shop(path), "the live shop"); });
}

}  // namespace batsched
