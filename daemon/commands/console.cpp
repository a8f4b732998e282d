#include "daemon/commands/console.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <system_error>

#include "daemon/reports/gantt.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/table.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
  throw std::system_error(errno, std::generic_category(), "cannot write the output");
}

void print_warnings(const std::string& file, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    fmt::print(stderr, "batsched: warning: {}{}\n", file.empty() ? "" : file + ": ", printable(warning));
}

void print_remarks(const std::string& path, const ProblemFile& file, bool for_a_program) {
  if (!for_a_program || file.has_guesses) {
    for (const std::string& note : file.notes) fmt::print(stderr, "{}: {}\n", path, printable(note));
  }
  print_warnings(path, file.warnings);
}

void print_schedule(const Schedule& schedule, const date::time_zone* zone) {
  winsize terminal{};
  const bool sized = ioctl(STDOUT_FILENO, TIOCGWINSZ, &terminal) == 0 && terminal.ws_col > 0;
  print(schedule_table(schedule, zone));
  if (schedule.rows.empty()) return;
  print(fmt::format("\n{}\nMakespan {}, weighted tardiness {}.\n",
                    gantt_text(schedule, zone, sized ? terminal.ws_col - 1 : 100), duration_text(schedule.makespan),
                    duration_text(std::llround(std::min(schedule.weighted_tardiness, 1e18)))));
}

FileOptions file_options(const FileArguments& file, const Configuration& configuration) {
  FileOptions options = configuration.file_options();
  options.format = file.format;
  if (!file.timezone.empty()) options.zone = zone_named(file.timezone);
  if (!file.date_order.empty()) options.date_order = date_order_named(file.date_order);
  options.sheets.columns = file.columns;
  options.sheets.sheets = file.sheets;
  options.sheets.encoding = file.encoding;
  return options;
}

}  // namespace batsched
