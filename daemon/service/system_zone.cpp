#include "daemon/service/system_zone.h"

#include <date/tz.h>
#include <fmt/format.h>

#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <fstream>

#include "scheduler/model/input_error.h"

namespace batsched {
namespace {

const date::time_zone* listed_zone(const std::string& name) {
  try {
    return date::locate_zone(name);
  } catch (const std::runtime_error&) {
    return nullptr;
  }
}

/// As in /etc/timezone. A system with no zone at all runs on UTC, as it does for the C library.
const date::time_zone* zone_named_elsewhere() {
  try {
    return date::current_zone();
  } catch (const std::runtime_error&) {
    return nullptr;
  }
}

/// A file of the zone database, or a link to one.
const date::time_zone* zone_at(const std::string& path) {
  constexpr std::string_view kFolder = "zoneinfo/";
  std::error_code error;
  const std::string real = std::filesystem::canonical(path, error);
  const std::size_t folder = real.rfind(kFolder);
  return error || folder == std::string::npos ? nullptr : listed_zone(real.substr(folder + kFolder.size()));
}

bool is_zone_file(const std::string& path) {
  std::string magic(4, ' ');
  return std::ifstream(path).read(magic.data(), std::ssize(magic)) && magic == "TZif";
}

/// It begins with a name of three letters or more, or one in angle brackets, and an offset.
bool is_posix_rule(std::string_view rule) {
  constexpr std::string_view kLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  const std::size_t offset = rule.starts_with('<') ? rule.find('>') + 1 : rule.find_first_not_of(kLetters);
  const std::size_t digit = offset >= 3 ? rule.find_first_not_of("+-", offset) : std::string_view::npos;
  return digit != std::string_view::npos && rule[digit] >= '0' && rule[digit] <= '9';
}

/// Holds the zone against the C library: each day for the next years, and at the second of each change.
bool agrees_with_system(const date::time_zone& zone) {
  constexpr int kDaysChecked = 3 * 366;
  const auto agrees_at = [&](date::sys_seconds moment) {
    const std::time_t time = moment.time_since_epoch().count();
    std::tm local{};
    return localtime_r(&time, &local) != nullptr && local.tm_gmtoff == zone.get_info(moment).offset.count();
  };
  const date::sys_seconds today = date::floor<date::days>(std::chrono::system_clock::now());
  for (int day = 0; day < kDaysChecked; ++day) {
    const date::sys_seconds moment = today + date::days(day);
    const date::sys_seconds change = zone.get_info(moment).end;
    if (!agrees_at(moment)) return false;
    if (change <= moment + date::days(1) && !(agrees_at(change) && agrees_at(change - std::chrono::seconds(1))))
      return false;
  }
  return true;
}

const date::time_zone* zone_like_the_systems() {
  tzset();
  // A zone stays in memory once it is read, so the likely ones go first.
  std::vector<const date::time_zone*> zones;
  for (const date::time_zone& zone : date::get_tzdb().zones) zones.push_back(&zone);
  const auto rank = [](const date::time_zone* zone) {
    return std::tuple(zone->name() != "UTC", zone->name().find('/') != std::string::npos,
                      !zone->name().starts_with("Etc/"));
  };
  std::stable_sort(zones.begin(), zones.end(), [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
  const auto found = std::find_if(zones.begin(), zones.end(), [](const auto* zone) {
    return zone->name() != "localtime" && agrees_with_system(*zone);
  });
  return found == zones.end() ? nullptr : *found;
}

}  // namespace

const date::time_zone* system_zone() {
  const char* variable = std::getenv("TZ");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  std::string given = variable != nullptr ? variable : "";
  if (given.starts_with(':')) given.erase(0, 1);
  const std::string path = given.empty()            ? "/etc/localtime"
                           : given.starts_with('/') ? given
                                                    : "/usr/share/zoneinfo/" + given;
  if (given == "UTC" || given == "utc") return nullptr;
  if (given.empty() && !is_zone_file(path)) return zone_named_elsewhere();
  if (const auto* zone = given.empty() || given == "localtime" ? nullptr : listed_zone(given)) return zone;
  if (const auto* zone = zone_at(path)) return zone;
  if (const auto* zone = is_zone_file(path) || is_posix_rule(given) ? zone_like_the_systems() : nullptr) return zone;
  throw InputError(
      given.empty() ? path : "TZ",
      fmt::format("'{}' matches no time zone that is known; name one, like \"Europe/Berlin\", in TZ or plant.timezone",
                  given.empty() ? path : given));
}

}  // namespace batsched
