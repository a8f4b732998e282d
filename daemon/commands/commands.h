#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/service/configuration.h"
#include "scheduler/simulation/scenario.h"

// One function for each subcommand. Each gives the exit status, or throws: InputError and SettingsError mean 2,
// anything else 1. Data goes to standard output, and the rest to standard error.
namespace batsched {

struct FileArguments {
  std::string path;
  std::string format;
  std::string date_order;
  std::string timezone;
  std::vector<std::string> columns;
  std::vector<std::string> sheets;
  std::string encoding;
};

struct SolveArguments {
  FileArguments file;
  std::optional<Time> time_limit;
  std::int64_t iterations = 0;
  int threads = 0;
  std::uint64_t seed = 1;
  std::string algorithm = "bat";
  bool json = false;
  bool csv = false;
  std::string gantt;
};
int solve_command(const SettingFlags& flags, const SolveArguments& arguments);

struct SendArguments {
  FileArguments file;
  Time timeout = 30 * kSecond;
  bool json = false;
  bool dry_run = false;
  bool cancel_missing = false;
  bool replace = false;
};
int send_command(const SettingFlags& flags, const SendArguments& arguments);
int what_if_command(const SettingFlags& flags, const SendArguments& arguments);

struct QuoteArguments {
  std::string product;
  std::string quantity = "1";
  std::string due;
  std::string id = "(quote)";
  Time timeout = 30 * kSecond;
  bool json = false;
};
int quote_command(const SettingFlags& flags, const QuoteArguments& arguments);

struct TemplateArguments {
  std::string path;
  bool live = false;
  bool force = false;
};
int template_command(const SettingFlags& flags, const TemplateArguments& arguments);
int export_command(const SettingFlags& flags);

struct ScheduleArguments {
  std::string machine;
  std::string resource;
  std::string from;
  std::string to;
  std::string xlsx;
  bool json = false;
  bool csv = false;
};
int schedule_command(const SettingFlags& flags, const ScheduleArguments& arguments);

struct LearnedArguments {
  std::string product;
  std::string machine;
  std::size_t limit = 20;
  bool json = false;
};
int learned_command(const SettingFlags& flags, const LearnedArguments& arguments);
int status_command(const SettingFlags& flags, bool json);
int backup_command(const SettingFlags& flags, const std::string& target);

int check_config_command(const SettingFlags& flags);
/// `messages` are pairs of a topic and a file.
int try_gateway_command(const SettingFlags& flags, const std::vector<std::string>& messages, bool json);

struct SimulateArguments {
  FileArguments file;
  std::string plant{kBuiltInNames[0]};
  Conditions conditions;
  std::uint64_t seed = 1;
  int seeds = 2;
  std::int64_t iterations = 400;
  double speed = 120;
  bool learning = false;
  bool json = false;
};
int simulate_command(const SettingFlags& flags, const SimulateArguments& arguments);

}  // namespace batsched
