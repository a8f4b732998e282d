#include "daemon/sync/source_export.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <thread>

#include "daemon/runtime/wall_clock.h"
#include "daemon/sync/child_process.h"
#include "daemon/sync/odbc.h"
#include "daemon/sync/web_client.h"
#include "daemon/workbook/xlsx.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// When it was written, and its size.
std::pair<Moment, off_t> stamp_of_file(const std::string& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) != 0) throw std::system_error(errno, std::generic_category(), path);
  return {kEpoch + file.st_mtim.tv_sec * kSecond + file.st_mtim.tv_nsec / 1'000'000, file.st_size};
}

/// An export is mostly written in place, so this waits until it has rested for a second.
std::string read_resting_file(const SourceSettings& source) {
  for (;;) {
    const auto stamp = stamp_of_file(source.file);
    const Time age = wall_clock() - stamp.first;
    if (source.max_age > 0 && age > source.max_age)
      throw std::runtime_error(
          fmt::format("{} is {} old, which is more than max_age", source.file, duration_text(age)));
    std::this_thread::sleep_for(std::chrono::milliseconds(kSecond - std::clamp<Time>(age, 0, kSecond)));
    try {
      if (std::string bytes = read_file(source.file); stamp_of_file(source.file) == stamp) return bytes;
    } catch (const BadValue& error) {
      throw std::runtime_error(fmt::format("{}: {}", source.file, error.what()));
    }
  }
}

std::string run_queries(const SourceSettings& source) {
  OdbcConnection connection(source, OdbcConnection::Use::kQueries);
  Json results = Json::object();
  for (const auto& [name, file] : source.sql_files) {
    if (results.contains(name)) throw std::runtime_error(fmt::format("queries: '{}' takes one file", name));
    const SqlStatement query = read_sql(file);
    try {
      if (!query.parameters.empty()) throw std::runtime_error("a query has no parameter like :" + query.parameters[0]);
      results[name] = connection.query(query.text);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("{}: {}", file, error.what()));
    }
  }
  return json_text(results);
}

/// As a workbook would have it. A driver may have guessed the column's type from its first row alone.
Cell cell_of_result(std::string_view text, CellKind kind) {
  const auto has_only = [&](const char* letters) { return text.find_first_not_of(letters) == std::string_view::npos; };
  if (kind == CellKind::kDate && text.size() >= 10 && text[4] == '-' && has_only("0123456789-:. "))
    return {text.substr(0, text.find('.')), kind};
  return kind == CellKind::kNumber && has_only("0123456789+-.eE") ? Cell{text, kind} : text_cell(text);
}

Workbook book_of_results(const Json& results) {
  Workbook book;
  for (const auto& [name, result] : results.get_ref<const Json::object_t&>()) {
    Grid grid;
    grid.name = name;
    std::size_t line = 0;
    for (const Json& row : result["rows"]) {
      ++line;
      for (std::size_t column = 0; column < row.size(); ++column) {
        const std::string_view text = book.keep(trim(row[column].get_ref<const std::string&>()));
        book.add(grid, line, column,
                 cell_of_result(text, line == 1 ? CellKind::kText : result["kinds"][column].get<CellKind>()));
      }
    }
    book.grids.push_back(std::move(grid));
  }
  return book;
}

/// "line" for a text that ends with a line break. Else "short" if its last line has fewer cells than those above, or
/// "bare".
const char* ending_of(std::string_view text) {
  constexpr std::size_t kBytesCompared = 20'000;
  if (text.ends_with('\n')) return "line";
  std::vector<std::string_view> lines;
  for (std::size_t end = text.size(); end > 0 && text.size() - end < kBytesCompared;) {
    const std::size_t begin = text.rfind('\n', end - 1) + 1;
    if (begin < end) lines.push_back(text.substr(begin, end - begin));
    end = std::max<std::size_t>(begin, 1) - 1;
  }
  for (const char delimiter : {',', ';', '\t', '|'}) {
    const auto cells = [&](std::string_view line) { return std::ranges::count(line, delimiter); };
    const auto is_longer = [&](std::string_view line) { return cells(line) > cells(lines[0]); };
    if (lines.size() > 1 && std::all_of(lines.begin() + 1, lines.end(), is_longer)) return "short";
  }
  return "bare";
}

}  // namespace

SourceExport::SourceExport(const SourceSettings& source) {
  if (!source.odbc.empty()) {
    results_ = Json::parse(run_in_child([&] { return run_queries(source); }, source.timeout));
    for (const auto& [name, result] : results_.get_ref<const Json::object_t&>()) {
      if (result["rows"].size() > 1 && kind_named(name) == SheetKind::kWork) shape_["filled"].push_back(name);
    }
    return;
  }
  const std::string path = source.url.empty() ? source.file : source.url.substr(0, source.url.find_first_of("?#"));
  name_ = path.substr(path.rfind('/') + 1);
  bytes_ =
      run_in_child([&] { return source.url.empty() ? read_resting_file(source) : get_from(source); }, source.timeout);
  if (looks_like_workbook(bytes_, name_)) return;
  const std::string text = decode_text(bytes_);
  if (trim(text).starts_with('{') || trim(text).empty()) return;
  shape_ = {{"ending", ending_of(text)}, {"bytes", bytes_.size()}};
}

FileEvents SourceExport::events(const FileOptions& options) const {
  FileEvents file = results_.is_null() ? read_file_events(bytes_, name_, options)
                                       : read_book_events(book_of_results(results_), options);
  if (!file.is_problem)
    throw std::runtime_error("it holds events, which each turn would repeat; a source gives sheets or a problem file");
  if (file.events.empty() || (file.rest.lists_orders && file.rest.order_places.empty()))
    throw std::runtime_error("it lists no orders");
  return file;
}

std::string SourceExport::doubt(const Json& last) const {
  for (const Json& name : member(last, "filled")) {
    if (results_.contains(name) && std::ranges::count(member(shape_, "filled"), name) == 0)
      return fmt::format("the query '{}' gives no rows", plain_text(name));
  }
  const Json& ending = member(shape_, "ending");
  const Json& was = member(last, "ending");
  const bool is_cut =
      ending == "short" ? was != "short" : ending == "bare" && was == "line" && shape_["bytes"] < member(last, "bytes");
  return is_cut ? "it ends in the middle of a line, as if it were cut short" : "";
}

}  // namespace batsched
