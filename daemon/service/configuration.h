#pragma once

#include <chrono>
#include <string>

#include "config/settings.h"
#include "daemon/files/problem_file.h"
#include "daemon/runtime/wall_clock.h"
#include "scheduler/compile/policy.h"
#include "scheduler/events/shop.h"
#include "scheduler/search/search.h"

namespace batsched {

/// What the command line says about settings. Empty means not given.
struct SettingFlags {
  std::string config;
  std::string broker;
  std::string database;
  std::string http;
};

/// Settings with the flags applied, and every empty default worked out.
struct Configuration {
  std::string file;  ///< Empty if there is none.
  Settings settings;
  const date::time_zone* zone = nullptr;
  std::string cell_database;  ///< If the file is a cell's, and nothing names a database: the one that its unit uses.
  Moment read_at = wall_clock();

  /// Both throw SettingsError. The second leaves the zone out.
  static Configuration load(const SettingFlags& flags);
  static Configuration load_files(const SettingFlags& flags);

  /// For commands that are run beside the daemon, without its unit's environment.
  const std::string& database_to_read() const { return cell_database.empty() ? settings.database.path : cell_database; }

  Policy policy() const;
  ShopRules shop_rules() const {
    return {.skipped_count_as_done = settings.events.count_skipped_as_done,
            .plan_by_estimates = settings.learn.apply,
            .keeps_feed = true};
  }
  TimeContext time_context() const { return {zone, date_order_named(settings.plant.date_order)}; }
  FileOptions file_options() const;
  /// With no budget yet.
  SearchOptions search_options() const;
};

/// The processors that this process may use, up to eight.
int usable_threads();

/// A budget that ends `limit` after `began`.
Budget timed_budget(Time limit, std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now());

}  // namespace batsched
