#include "daemon/formats/csv_columns.h"

#include <map>

#include "scheduler/text/duration.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

std::vector<Column> list_columns() {
  std::vector<Column> columns{{"order", Spelling::kId, "orderid orderno ordernumber job"},
                              {"operation", Spelling::kId, "operationid op step"},
                              {"machine", Spelling::kIds, "machines machineid"},
                              {"resource", Spelling::kId, ""},
                              {"span", Spelling::kId, "anyorder"}};
  const auto add = [&]<class Record>(const Record& record) {
    for_each_field(fields_of(record), [&](const auto& field) {
      if (fits_a_cell(field.spelling))
        columns.push_back({column_name<Record>(field.name), field.spelling, field.headings});
    });
  };
  add(Operation());
  add(Order());
  add(Routing());
  for (std::size_t number = 0; number < columns.size(); ++number) columns[number].number = number;
  return columns;
}

}  // namespace

const std::vector<Column>& all_columns() {
  static const std::vector<Column> columns = list_columns();
  return columns;
}

const Column& column(std::string_view name) {
  return *std::find_if(all_columns().begin(), all_columns().end(), [&](const Column& at) { return at.name == name; });
}

std::pair<std::string, std::string> name_and_unit(std::string_view heading) {
  if (const std::size_t open = heading.find_first_of("(["); open != std::string_view::npos) {
    const std::string_view inside = heading.substr(open + 1);
    return {folded(heading.substr(0, open)), std::string(trim(inside.substr(0, inside.find_first_of(")]"))))};
  }
  const std::size_t last = heading.find_last_of(" _/");
  if (last != std::string_view::npos && time_unit(heading.substr(last + 1)))
    return {folded(heading.substr(0, last)), std::string(heading.substr(last + 1))};
  return {folded(heading), ""};
}

const Column* column_headed(std::string_view heading) {
  std::string name = name_and_unit(heading).first;
  std::erase_if(name, [](char letter) { return letter == '.' || letter == '#' || letter == ':' || letter == '*'; });
  static const auto columns = [] {
    std::map<std::string, const Column*> by_name;
    for (const Column& column : all_columns()) {
      for (const std::string& known : split(column.name + ' ' + column.headings, " ")) by_name[folded(known)] = &column;
    }
    by_name.erase("");
    return by_name;
  }();
  const auto found = columns.find(name);
  return found == columns.end() ? nullptr : found->second;
}

}  // namespace batsched
