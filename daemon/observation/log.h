#pragma once

#include <string>
#include <string_view>

// One line an entry on standard error, with control characters escaped. Under systemd each line carries its
// priority and no time, which the journal adds.
namespace batsched {

void set_log_level(const std::string& level);

void log_debug(std::string_view text);
void log_info(std::string_view text);
void log_warning(std::string_view text);
void log_error(std::string_view text);

}  // namespace batsched
