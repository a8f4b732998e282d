#include "daemon/sheets/plant_workbook.h"

#include <fmt/format.h>

#include "daemon/formats/calendar_json.h"
#include "daemon/formats/problem_json.h"
#include "daemon/sheets/sheet_readers.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

using enum SheetColumn::Holds;
using Cells = std::vector<CellValue>;

constexpr bool kIfUsed = true;

/// To the 15 digits that a spreadsheet keeps, which are far more than a millisecond needs.
double minutes(double milliseconds) { return std::stod(fmt::format("{:.15g}", milliseconds / kMinute)); }
CellValue if_so(bool is_so, CellValue value) { return is_so ? std::move(value) : CellValue(); }
CellValue yes_if(bool flag) { return if_so(flag, "yes"); }
CellValue name_cell(const std::optional<std::string>& name) {
  return !name ? CellValue() : name->empty() ? "\"\"" : id_cell(*name);
}
CellValue count_cell(std::optional<int> count) {
  return if_so(count.has_value(), static_cast<double>(count.value_or(0)));
}

std::string capabilities_cell(const std::map<std::string, double>& speeds) {
  std::vector<std::string> parts;
  for (const auto& [name, speed] : speeds) {
    if (!is_plain_id(name) || name.find('=') != std::string::npos) return json_text(speeds);
    parts.push_back(speed == 1 ? name : fmt::format("{}={}", name, speed));
  }
  return fmt::to_string(fmt::join(parts, "; "));
}

/// Texts get a column each, unless that would be taken for something else. The rest stands in one, as JSON.
class DataColumns {
 public:
  DataColumns(SheetToWrite& sheet, const ProblemFile& file) : sheet_(sheet), file_(file), first_(sheet.columns.size()) {
    sheet.columns.push_back({"Data", kText, "Further data, as a JSON object", kIfUsed});
  }

  void add(const UserData& data, Cells& cells) {
    constexpr std::size_t kMostOwnColumns = 50;
    Json rest = Json::object();
    cells.resize(first_ + 1 + kMostOwnColumns);
    for (const auto& [key, value] : data_json(data).get<Json::object_t>()) {
      const bool is_plain =
          value.is_string() && !text_from(value).empty() && value == text_from(value) &&
          value.get_ref<const std::string&>().find_first_of(std::string("\r\0", 2)) == std::string::npos;
      if (is_plain && !columns_.contains(key) && columns_.size() < kMostOwnColumns && can_be_a_heading(key)) {
        columns_[key] = sheet_.columns.size();
        sheet_.columns.push_back({key, kText, "A column of your own. It is handed on as data."});
      }
      is_plain&& columns_.contains(key) ? void(cells[columns_[key]] = text_from(value)) : void(rest[key] = value);
    }
    if (!rest.empty()) cells[first_] = json_text(rest);
    cells.resize(sheet_.columns.size());
    cells.shrink_to_fit();
  }

 private:
  bool can_be_a_heading(const std::string& key) const {
    const Guess guess = guess_heading(SheetKind::kWork, key);
    const auto is_awkward = [](unsigned char letter) { return letter < ' ' || (letter >= '0' && letter <= '9'); };
    const auto is_named = [&](const Machine& machine) { return key.starts_with(machine.id); };
    return !guess.word.empty() && key == excerpt(trim(key)) && std::ranges::none_of(key, is_awkward) &&
           guess.meaning == nullptr && !may_change_the_plan(key) && std::ranges::none_of(file_.machines, is_named);
  }

  SheetToWrite& sheet_;
  const ProblemFile& file_;
  std::size_t first_;
  std::map<std::string, std::size_t> columns_;
};

class PlantSheets {
 public:
  explicit PlantSheets(const ProblemFile& file) : file_(file), machines_(file.machines), resources_(file.resources) {}

  SheetToWrite orders() const {
    SheetToWrite sheet{
        "Orders",
        "",
        {{"Order", kText, "Its number or name"},
         {"Product", kText, "One from the sheet Routings. Or give the order's own steps on the sheet Operations."},
         {"Quantity", kNumber, "Pieces"},
         {"Release", kDate, "It starts no sooner"},
         {"Due", kDate, "A day alone lasts to its end"},
         {"Weight", kNumber, "What its lateness counts; 1 if empty"},
         {"Rush", kText, "yes: it may push aside work that is about to start"},
         {"After orders", kText, "Orders that must be finished first, as in A-1 | A-2"}}};
    DataColumns data(sheet, file_);
    for (const Order& order : file_.orders) {
      data.add(order.data, sheet.rows.emplace_back(Cells{
                               id_cell(order.id), id_cell(order.product), order.quantity, moment(order.release),
                               moment(order.due, true), if_so(order.weight != 1, order.weight), yes_if(order.rush),
                               if_so(!order.after_orders.empty(), list_cell(order.after_orders))}));
    }
    return sheet;
  }

  SheetToWrite routings() const {
    SheetToWrite sheet = steps_sheet("Routings", "Product");
    DataColumns data(sheet, file_);
    for (const Product& product : file_.products) add_steps(product.id, product.routing, sheet, data);
    return sheet;
  }

  SheetToWrite operations() const {
    SheetToWrite sheet = steps_sheet("Operations", "Order");
    DataColumns data(sheet, file_);
    std::map<std::string_view, const Routing*> routings;
    for (const Product& product : file_.products) routings[product.id] = &product.routing;
    for (const Order& order : file_.orders) {
      const auto usual = routings.find(order.product);
      if (usual == routings.end() || *usual->second != order.routing) add_steps(order.id, order.routing, sheet, data);
    }
    return sheet;
  }

  SheetToWrite machines() const {
    SheetToWrite sheet{
        "Machines",
        "",
        {{"Machine", kText, "Its name"},
         {"Capabilities", kText, "What it can do, with its speed unless that is 1, as in turn; mill=1.5"},
         {"At once", kNumber, "How many operations it runs side by side, as benches do; 1 if empty"},
         {"Batch", kNumber, "For an oven: the load that it takes in one run"},
         {"Unlimited", kText, "yes: it takes any amount of work at once, as a subcontractor does"},
         {"Needs", kText, kNeedsHint},
         {"Efficiency", kNumber, "At 0.8 or 80%, its work takes a quarter longer than the routing says; 1 if empty"}}};
    for (const Machine& machine : file_.machines) {
      sheet.rows.push_back({id_cell(machine.id), capabilities_cell(machine.capabilities),
                            if_so(machine.capacity > 1, count_cell(machine.capacity)),
                            if_so(machine.is_oven(), machine.batch), yes_if(machine.unlimited),
                            resources_.needs_cell(machine.needs), if_so(machine.efficiency != 1, machine.efficiency)});
    }
    if (sheet.rows.empty() && any_operation([](const Operation& operation) { return !operation.machines.empty(); }))
      sheet.rows.push_back({std::string(kEmptyList)});
    return sheet;
  }

  SheetToWrite resources() const {
    SheetToWrite sheet{"People and tools",
                       "",
                       {{"Resource", kText, "A person, a crew or a tool"},
                        {"Count", kNumber, "How many operations it serves at once; 1 if empty"},
                        {"Capabilities", kText, "What it can do, as in setting; welding"}}};
    for (const Resource& resource : file_.resources) {
      std::map<std::string, double> speeds;
      for (const std::string& name : resource.capabilities) speeds[name] = 1;
      sheet.rows.push_back({id_cell(resource.id), count_cell(resource.count), capabilities_cell(speeds)});
    }
    if (sheet.rows.empty() && names_a_resource()) sheet.rows.push_back({std::string(kEmptyList)});
    return sheet;
  }

  SheetToWrite shifts() const {
    SheetToWrite sheet =
        calendar_sheet("Shifts", {{"Days", kText, "As in mon-fri, or mon, wed. What has no shift is always open."},
                                  {"From", kTimeOfDay, "As in 06:00"},
                                  {"To", kTimeOfDay, "At or before From means the next day"},
                                  {"Count", kNumber, "How many of a crew are there; all if empty"}});
    for_each_means([&](const auto& spec, const Cells& who) {
      for (const Shift& shift : spec.shifts)
        add_row(sheet, who,
                {days_text(shift.days), TimeOfDay{shift.from}, TimeOfDay{shift.to}, count_cell(shift.count)});
    });
    return sheet;
  }

  SheetToWrite holidays() const {
    SheetToWrite sheet =
        calendar_sheet("Holidays", {{"From", kDate, "A day, or a day and a time"},
                                    {"To", kDate, "A day alone lasts to its end; empty for one day"},
                                    {"Kind", kText, "closed, or open for overtime; closed if empty"},
                                    {"Count", kNumber, "How many of a crew it concerns; all if empty"}});
    for_each_means([&](const auto& spec, const Cells& who) {
      const CalendarEntries entries = entries_of(spec);
      for (const auto& [kind, list] : {std::pair{"closed", &entries.closed}, {"open", &entries.open}}) {
        for (const CalendarEntry& entry : *list) {
          if (entry.to > entry.from)
            add_row(sheet, who, {moment(entry.from), moment(entry.to, true), kind, count_cell(entry.count)});
        }
      }
    });
    return sheet;
  }

  SheetToWrite setups() const {
    SheetToWrite sheet{"Setups",
                       "",
                       {{"Machine", kText, kMachinesHint},
                        {"From", kText, "The family that it ran last; * in both for all other changes"},
                        {"To", kText, "The family that comes next. An operation with none has its product's name."},
                        {"Time (min)", kNumber, "For that change"}}};
    const std::string any(kAnyFamily);
    for (const Machine& machine : file_.machines) {
      if (machine.default_setup > 0)
        sheet.rows.push_back({list_cell({machine.id}), any, any, minutes(machine.default_setup)});
      if (machine.setups.is_large()) continue;
      machine.setups.for_each_pair([&](const std::string& from, const std::string& to, Time time) {
        sheet.rows.push_back({list_cell({machine.id}), name_cell(from), name_cell(to), minutes(time)});
      });
    }
    return sheet;
  }

  /// One sheet for each large matrix, with all the machines that have it.
  void add_setup_matrices(std::vector<SheetToWrite>& sheets) const {
    std::set<std::uint64_t> written;
    for (const Machine& machine : file_.machines) {
      const SetupMatrix& setups = machine.setups;
      if (!setups.is_large() || !written.insert(setups.digest()).second) continue;
      std::vector<std::string> owners;
      for (const Machine& other : file_.machines) {
        if (other.setups == setups) owners.push_back(other.id);
      }
      SheetToWrite& sheet = sheets.emplace_back(
          SheetToWrite{"Setup matrix",
                       "",
                       {{"Machine", kText, kMachinesHint}, {"From/To (min)", kText, "The family that it ran last"}}});
      for (const std::string& family : setups.families())
        sheet.columns.push_back({std::get<std::string>(name_cell(family)), kNumber});
      for (const std::string& from : setups.families()) {
        Cells& cells = sheet.rows.emplace_back(Cells{list_cell(owners), name_cell(from)});
        for (const Time time : setups.times_from(from))
          cells.push_back(time != SetupMatrix::kUnlisted ? CellValue(minutes(time)) : CellValue());
      }
    }
  }

  SheetToWrite floor() const {
    SheetToWrite sheet{"Floor",
                       "",
                       {{"Event", kText,
                         "How things stood when this was written. A daemon takes it only for orders and machines that "
                         "are new to it."}}};
    for (const char* heading : {"Order", "Operation", "Machine", "Resource", "Resources", "Product", "Family", "Unset"})
      sheet.columns.push_back({heading, kText, "", kIfUsed});
    for (const char* heading : {"At", "Until", "Start"}) sheet.columns.push_back({heading, kDate, "", kIfUsed});
    for (const char* heading : {"Done", "Scrap", "Remaining (min)"})
      sheet.columns.push_back({heading, kNumber, "", kIfUsed});
    for (const Event& event : file_.progress) {
      // The columns are the events' JSON fields, which is how they are read back.
      Json json = event_json(event);
      if (event.is<event::UpdateMachine>()) json["machine"] = json["id"];
      const auto id = [&](const char* key) { return id_cell(json.value(key, "")); };
      const auto number = [&](const char* key) { return if_so(json.contains(key), json.value(key, 0.0)); };
      const auto millis = [&](const char* key) -> Time { return std::llround(json.value(key, 0.0) * kSecond); };
      const auto time = [&](const char* key) { return json.contains(key) ? moment(Moment(millis(key))) : CellValue(); };
      const auto resources = json.value("resources", std::vector<std::string>());
      sheet.rows.push_back({std::string(event.traits().name), id("order"), id("operation"), id("machine"),
                            id("resource"), if_so(!resources.empty(), list_cell(resources)), id("product"),
                            json["family"].is_string() ? name_cell(json.value("family", "")) : CellValue(),
                            yes_if(json.contains("unset")), time("at"), time("until"), time("start"), number("done"),
                            number("scrap"), if_so(json.contains("remaining"), minutes(millis("remaining")))});
    }
    return sheet;
  }

 private:
  static constexpr const char* kMachinesHint = "One, or several as in Saw | Mill, or all";
  static constexpr const char* kNeedsHint =
      "People and tools, as in Jig 7; @setting (setup); Carl|Dana (work). @ stands before a capability.";

  template <class Test>
  bool any_operation(Test test) const {
    const auto has_one = [&](const auto& owner) { return std::ranges::any_of(owner.routing.operations, test); };
    return std::ranges::any_of(file_.orders, has_one) || std::ranges::any_of(file_.products, has_one);
  }

  bool names_a_resource() const {
    const auto needs_one = [](const auto& user) {
      return std::ranges::any_of(user.needs, [](const Need& need) { return !need.resources.empty(); });
    };
    const auto has_times_by_resource = [](const MachineChoice& choice) { return !choice.time_by.empty(); };
    return std::ranges::any_of(file_.machines, needs_one) || any_operation([&](const Operation& operation) {
             return needs_one(operation) || std::ranges::any_of(operation.machines, has_times_by_resource);
           });
  }

  /// In the hour that the clocks repeat, a date alone would mean the first.
  CellValue moment(std::optional<Moment> when, bool is_deadline = false) const {
    if (!when) return {};
    return from_wall_clock(file_.zone, to_wall_clock(file_.zone, *when)) == *when
               ? CellValue(date_cell(file_.zone, *when, is_deadline))
               : utc_text(*when);
  }

  static SheetToWrite steps_sheet(std::string name, std::string owner) {
    return {std::move(name),
            "",
            {{std::move(owner), kText, "Whose step it is"},
             {"Sequence", kNumber, "Its turn. Rows with the same turn and operation give a choice of machines."},
             {"Operation", kText, "Its number or name"},
             {"Machine", kText, "One, or a choice as in Lathe 1 | Lathe 2. Or give a capability."},
             {"Capability", kText, "Any machine that has it will do"},
             {"Among", kText, "With a capability: only these machines", kIfUsed},
             {"Resource", kText, "The person whose time this row gives", kIfUsed},
             {"Duration (min)", kNumber, "The time that is spent once, whatever the quantity"},
             {"Per piece (min)", kNumber, "The time for each piece"},
             {"Setup (min)", kNumber, "Its own setup, in place of the sheet Setups"},
             {"Family", kText, "Work of one family needs no setup between, and may share an oven"},
             {"Needs", kText, kNeedsHint},
             {"Wait after (min)", kNumber, "Cooling or transport before the next step"},
             {"Span", kText, "Steps with the same label run in any sequence"},
             {"Transfer", kNumber, "The pieces with which the next step may start"},
             {"Load", kNumber, "What the order takes up in an oven", kIfUsed},
             {"After", kText, "The steps that it waits for, in place of the one above; - for none", kIfUsed},
             {"No pause", kText, "yes: it must run in one stretch", kIfUsed},
             {"Anywhere", kText, "yes: it may run at any point of the order", kIfUsed},
             {"Operation release", kDate, "Its material comes then", kIfUsed},
             {"Parallel", kText, "yes: the order's steps may run at the same time", kIfUsed}}};
  }

  /// From "Machine" to "Per piece", for each row that the operation needs.
  std::vector<Cells> offers_of(const Operation& operation) const {
    const std::string capability = id_cell(operation.capability);
    std::vector<Cells> offers;
    std::vector<std::string> names;
    for (const MachineChoice& choice : operation.machines) {
      const CellValue each = if_so(choice.per_piece > 0, minutes(choice.per_piece));
      names.push_back(choice.machine);
      for (const auto& [resource, time] : choice.time_by)
        offers.push_back(
            {machines_.cell({choice.machine}), capability, {}, resources_.cell({resource}), minutes(time), each});
      if (choice.time && choice.time_by.empty())
        offers.push_back({machines_.cell({choice.machine}), capability, {}, {}, minutes(*choice.time), each});
    }
    if (!offers.empty()) return offers;
    const CellValue listed = if_so(!names.empty(), machines_.cell(names));
    return {{if_so(capability.empty(), listed),
             capability,
             if_so(!capability.empty(), listed),
             {},
             if_so(operation.duration > 0, minutes(operation.duration)),
             minutes(operation.per_piece)}};
  }

  void add_steps(const std::string& owner, const Routing& routing, SheetToWrite& sheet, DataColumns& data) const {
    double turn = 0;
    for (const Operation& operation : routing.operations) {
      const auto span = std::ranges::find_if(
          routing.any_order, [&](const auto& ids) { return std::ranges::count(ids, operation.id) > 0; });
      const std::size_t first = sheet.rows.size();
      ++turn;
      for (const Cells& offer : offers_of(operation))
        add_row(sheet, {id_cell(owner), turn, id_cell(operation.id)}, offer);
      const Cells rest{
          if_so(operation.setup.has_value(), minutes(operation.setup.value_or(0))),
          name_cell(operation.family),
          resources_.needs_cell(operation.needs),
          if_so(operation.wait_after > 0, minutes(operation.wait_after)),
          if_so(span != routing.any_order.end(), std::to_string(span - routing.any_order.begin() + 1)),
          if_so(operation.transfer > 0, operation.transfer),
          if_so(operation.load.has_value(), operation.load.value_or(0)),
          if_so(operation.after.has_value(), list_cell(operation.after.value_or(std::vector<std::string>()))),
          yes_if(operation.no_pause),
          yes_if(operation.anywhere),
          moment(operation.release),
          yes_if(routing.parallel)};
      sheet.rows[first].insert(sheet.rows[first].end(), rest.begin(), rest.end());
      data.add(operation.data, sheet.rows[first]);
    }
  }

  static SheetToWrite calendar_sheet(std::string name, std::vector<SheetColumn> columns) {
    columns.insert(columns.begin(), {{"Machine", kText, kMachinesHint},
                                     {"Resource", kText, "People or tools, in place of machines or beside them"}});
    return {std::move(name), "", std::move(columns)};
  }

  static void add_row(SheetToWrite& sheet, Cells cells, const Cells& more) {
    cells.insert(cells.end(), more.begin(), more.end());
    sheet.rows.push_back(std::move(cells));
  }

  template <class Visit>
  void for_each_means(Visit visit) const {
    for (const Machine& machine : file_.machines) visit(machine, Cells{list_cell({machine.id}), {}});
    for (const Resource& resource : file_.resources) visit(resource, Cells{{}, list_cell({resource.id})});
  }

  const ProblemFile& file_;
  ListedNames machines_;
  ListedNames resources_;
};

}  // namespace

std::vector<SheetToWrite> sheets_of(const ProblemFile& file) {
  const PlantSheets plant(file);
  std::vector<SheetToWrite> sheets;
  for (const auto make :
       {&PlantSheets::orders, &PlantSheets::routings, &PlantSheets::operations, &PlantSheets::machines,
        &PlantSheets::shifts, &PlantSheets::holidays, &PlantSheets::resources, &PlantSheets::setups})
    sheets.push_back((plant.*make)());
  plant.add_setup_matrices(sheets);
  if (!file.progress.empty()) sheets.push_back(plant.floor());
  if (file.now_given)
    sheets.push_back(
        {"Plant",
         "",
         {{"Time zone", kText, "Of all dates in this workbook"},
          {"Live", kText, "yes: what you change in an order here outlasts the ERP system's next export", kIfUsed}},
         {{zone_name(file.zone), yes_if(file.is_live)}}});
  return sheets;
}

ProblemFile example_shop(Moment today) {
  constexpr std::string_view kExample =
#include "daemon/formats/event_json.h"
#include "sheets/example_shop.json.inc"
      ;
  // In UTC each day is as long as the next, so whole days from a midnight stay whole.
  Reading reading{{.origin = kEpoch + plant_day(nullptr, today) * kDay}};
  return problem_from_json(parse_json(kExample), reading, {});
}

}  // namespace batsched
