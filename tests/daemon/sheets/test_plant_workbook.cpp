#include <expat.h>
#include <gmock/gmock.h>
#include <zip.h>

#include <fstream>
#include <sstream>

#include "daemon/formats/event_json.h"
#include "daemon/formats/problem_json.h"
#include "daemon/reports/gantt.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/shift_workbook.h"
#include "daemon/sheets/plant_workbook.h"
#include "daemon/workbook/csv.h"
#include "scheduler/events/shop.h"
#include "scheduler/planning/solve_once.h"
#include "tests/daemon/database_fixture.h"
#include "tests/daemon/hostile_text.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// A shop that random events have been through, written out and read back.
class PlantWorkbook : public DatabaseFixture, public testing::WithParamInterface<int> {
 protected:
  PlantWorkbook() {
    RandomShop draw(GetParam(), 4, 10, 3);
    for (const Resource& resource : draw.resources(now)) apply({event::Set<Resource>{resource}});
    for (int number = 0; number < 4; ++number) apply({event::Set<Machine>{draw.machine(number, now)}});
    for (int count = 0; count < 120; ++count) {
      apply(draw.random.chance(0.2) ? draw.small_change(now) : draw.event(now));
      now += draw.random.below(5) * kMinute;
    }
  }

  void apply(Event event) {
    event.received = now;
    shop.apply(event);
  }

  /// Gives all ids and data hostile text in the place of their own.
  void make_hostile() {
    HostileText text(GetParam());
    const Json problem = text.renamed(parse_json(problem_json(problem_of(shop.plant(), now))));
    shop = Shop(read_back(json_text(problem)));
  }

  Plant read_back(const std::string& bytes) const {
    ProblemFile file = read_problem(bytes, "shop", {.present = now});
    return plant_of(file);
  }

  std::string workbook() const {
    write_xlsx(path, sheets_of(problem_of(shop.plant(), now)));
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return bytes.str();
  }
  std::string exported() const { return problem_json(problem_of(shop.plant(), now)); }

  /// What decides a plan: the time of each operation on each machine, and how far the work has come.
  static std::vector<std::string> facts_of(const Plant& plant) {
    std::vector<std::string> facts;
    for (const auto& [id, machine] : plant.machines) {
      if (machine.removed) continue;
      Machine spec = machine.spec;
      spec.family = machine.family;
      facts.push_back(json_text(event_json({event::Set<Machine>{spec}})) + (machine.down ? " down" : ""));
    }
    for (const auto& [id, resource] : plant.resources) {
      if (!resource.removed)
        facts.push_back(json_text(event_json({event::Set<Resource>{resource.spec}})) + (resource.down ? " down" : ""));
    }
    for (const auto& [id, order] : plant.orders) add_facts(plant, order, facts);
    return facts;
  }

  static void add_facts(const Plant& plant, const OrderState& order, std::vector<std::string>& facts) {
    Order spec = order.spec;
    for (Operation& operation : spec.routing.operations) {
      const Progress& progress = order.progress_of(operation);
      Json fact{spec.id, operation.id, name_of(order.status()), static_cast<int>(progress.phase), progress.scrap};
      if (progress.is_on_machine()) fact.push_back(progress.machine);
      if (progress.phase != Phase::kDone) fact.push_back(progress.pieces_done);
      for (const auto& [id, machine] : plant.machines) {
        if (!machine.removed) fact.push_back(time_on(order.spec, operation, machine.spec).value_or(-1));
      }
      facts.push_back(json_text(fact));
      operation.machines.clear();
      operation.duration = operation.per_piece = 0;
    }
    facts.push_back(json_text(event_json({event::SetOrder{spec}})));
  }

  static bool is_xml(std::string_view text) {
    const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate(nullptr),
                                                                              XML_ParserFree);
    return XML_Parse(parser.get(), text.data(), static_cast<int>(text.size()), 1) == XML_STATUS_OK;
  }

  void expect_well_formed_parts() const {
    const std::unique_ptr<zip_t, decltype(&zip_discard)> book(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard);
    ASSERT_GT(zip_get_num_entries(book.get(), 0), 0);
    zip_stat_t part;
    for (zip_uint64_t index = 0; zip_stat_index(book.get(), index, 0, &part) == 0; ++index) {
      std::string text(part.size, '\0');
      zip_file_t* file = zip_fopen_index(book.get(), index, 0);
      zip_fread(file, text.data(), text.size());
      zip_fclose(file);
      EXPECT_TRUE(is_xml(text)) << part.name;
    }
  }

  void expect_the_same(const Plant& other) const {
    EXPECT_THAT(facts_of(other), testing::ContainerEq(facts_of(shop.plant())));
  }

  Moment now = kMonday + 6 * kHour;
  Shop shop;
};

TEST_P(PlantWorkbook, ReadsBackAsTheSameShop) { expect_the_same(read_back(workbook())); }

TEST_P(PlantWorkbook, SoDoesAnExport) { expect_the_same(read_back(exported())); }

TEST_P(PlantWorkbook, SoDoBothWhateverTheIdsAndDataHold) {
  make_hostile();
  expect_the_same(read_back(exported()));
  expect_the_same(read_back(workbook()));
}

TEST_P(PlantWorkbook, SoDoesAShopWhoseResourcesOrMachinesAreAllGone) {
  const Plant before = shop.plant();
  for (const auto& [id, resource] : before.resources) apply({event::Remove<Resource>{id}});
  if (GetParam() % 2 == 0) {
    for (const auto& [id, machine] : before.machines) apply({event::Remove<Machine>{id}});
  }
  expect_the_same(read_back(workbook()));
}

TEST_P(PlantWorkbook, SentUneditedNeitherChangesADefinition) {
  FileOptions options{.present = now, .for_daemon = true};
  for (const auto& [id, machine] : shop.plant().machines) {
    if (!machine.removed) options.known_machines.insert(id);
  }
  for (const auto& [id, resource] : shop.plant().resources) {
    if (!resource.removed) options.known_resources.insert(id);
  }
  for (const std::string& bytes : {exported(), workbook()}) {
    Shop copy(shop.plant());
    for (const FileEvent& sent : read_file_events(bytes, "shop", options).events) {
      if (!sent.only_for_new.empty() || sent.is_removed_again) continue;
      Reading reading;
      Event event = read_event(parse_json(sent.json), reading);
      event.received = now;
      EXPECT_FALSE(copy.apply(event).changed) << sent.json;
    }
  }
}

TEST_P(PlantWorkbook, ChartsAndListsOfHostileTextAreWellFormed) {
  make_hostile();
  const Schedule schedule = solve_once(shop.plant(), now, {}, [] { return Budget{1}; }).schedule;
  EXPECT_TRUE(Json::accept(schedule_json(schedule)));
  EXPECT_TRUE(is_xml(gantt_svg(schedule, shop.plant())));
  EXPECT_GE(read_csv(schedule_csv(schedule, nullptr), ',').grids.at(0).rows(), schedule.rows.size() + 1);
  write_xlsx(path, shift_sheets(schedule, shop.plant().machines, nullptr, {now, now + kDay}));
  expect_well_formed_parts();
  workbook();
  expect_well_formed_parts();
}

INSTANTIATE_TEST_SUITE_P(Seeds, PlantWorkbook, testing::Range(0, 60));

}  // namespace
}  // namespace batsched
