#include "daemon/observation/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <cstdlib>

#include "daemon/reports/table.h"

namespace batsched {
namespace {

struct Journal {
  bool present =
      std::getenv("JOURNAL_STREAM") != nullptr;  // NOLINT(concurrency-mt-unsafe): nothing sets the environment
  spdlog::logger logger{"batsched", std::make_shared<spdlog::sinks::stderr_sink_mt>()};

  Journal() { logger.set_pattern(present ? "%v" : "%Y-%m-%d %H:%M:%S.%e %l: %v"); }
};

Journal& journal() {
  static Journal one;
  return one;
}

void write_entry(spdlog::level::level_enum level, std::string_view priority, std::string_view text) {
  if (journal().logger.should_log(level))
    journal().logger.log(level, "{}{}", journal().present ? priority : "", printable(text));
}

}  // namespace

void set_log_level(const std::string& level) { journal().logger.set_level(spdlog::level::from_str(level)); }

void log_debug(std::string_view text) { write_entry(spdlog::level::debug, "<7>", text); }
void log_info(std::string_view text) { write_entry(spdlog::level::info, "<6>", text); }
void log_warning(std::string_view text) { write_entry(spdlog::level::warn, "<4>", text); }
void log_error(std::string_view text) { write_entry(spdlog::level::err, "<3>", text); }

}  // namespace batsched
