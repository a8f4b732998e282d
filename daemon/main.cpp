#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <openssl/crypto.h>

#include <csignal>

#include "daemon/commands/commands.h"
#include "daemon/files/problem_file.h"
#include "daemon/service/service.h"
#include "daemon/sync/sync.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;
constexpr const char* kFileToSend =
    "A workbook, a CSV, a problem, or events as JSON or JSON Lines; - for standard input";

template <std::size_t kCount>
CLI::IsMember one_of(const std::array<std::string_view, kCount>& names) {
  return CLI::IsMember(std::vector<std::string>(names.begin(), names.end()), CLI::ignore_case);
}

/// The command line, and the subcommand that it asks for.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "batsched " BATSCHED_VERSION);
    app_.footer("Exit status: 0, or 1 for a failure while running, or 2 for bad input or usage. See `man batsched`.");
    app_.require_subcommand(0, 1);
    add_daemon_commands();
    add_solve();
    add_send();
    add_sync();
    add_questions();
    add_exports();
    add_database_commands();
    add_simulate();
  }

  int run(int count, char** arguments) {
    try {
      app_.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : kBadInput;
    }
    if (!app_.get_subcommands().empty()) return status_;
    fmt::print(stderr, "{}", app_.help());
    return kBadInput;
  }

 private:
  enum Takes : unsigned { kConfig = 1, kBroker = 2, kDatabase = 4 };

  CLI::App& add(const char* name, const char* description, unsigned takes, std::function<int()> action) {
    CLI::App& command = *app_.add_subcommand(name, description);
    command.callback([this, action = std::move(action)] { status_ = action(); });
    if ((takes & kConfig) != 0)
      command.add_option("--config", flags_.config, "Settings; /etc/batsched/batsched.toml if that exists")
          ->type_name("FILE");
    if ((takes & kBroker) != 0)
      command.add_option("--broker", flags_.broker, "tcp://HOST:PORT, or ssl://, ws:// or wss://")->type_name("URL");
    if ((takes & kDatabase) != 0) command.add_option("--db", flags_.database, "The database")->type_name("FILE");
    return command;
  }

  static CLI::Option* add_file(CLI::App& command, FileArguments& file, const char* description) {
    command.add_option("--format", file.format, "If the content does not tell")->transform(one_of(kFileFormats));
    command.add_option("--date-order", file.date_order, "How to read 03/04/2027")->transform(one_of<2>({"dmy", "mdy"}));
    command.add_option("--timezone", file.timezone, "For times without an offset, if the file names none")
        ->type_name("ZONE");
    command.add_option("--column", file.columns, "What a heading means, as in machine=Station; once for each")
        ->type_name("FIELD=HEADING")
        ->allow_extra_args(false);
    command.add_option("--sheet", file.sheets, "Read only this sheet of a workbook; once for each")
        ->type_name("NAME")
        ->allow_extra_args(false);
    command.add_option("--encoding", file.encoding, "Of a text file that is not UTF-8, such as cp1251")
        ->type_name("NAME");
    return command.add_option("FILE", file.path, description)->type_name("");
  }

  template <class Target>
  static void add_duration(CLI::App& command, const std::string& name, Target& target, const char* description) {
    const auto read = [&target, name](const std::string& text) {
      try {
        target = parse_duration(text);
      } catch (const BadValue& error) {
        throw CLI::ValidationError(name, error.what());
      }
    };
    command.add_option_function<std::string>(name, read, description)->type_name("DURATION");
  }

  void add_daemon_commands() {
    add("run", "Run the daemon", kConfig | kBroker | kDatabase,
        [this] {
          std::signal(SIGPIPE, SIG_IGN);
          std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is one more full disk.
          run_service(flags_);
          return 0;
        })
        .add_option("--http", flags_.http, "Where to serve the board")
        ->type_name("HOST:PORT|off");
    add("check-config", "Check a settings file", kConfig, [this] { return check_config_command(flags_); })
        .add_option("FILE", flags_.config, "The same as --config")
        ->type_name("");
    CLI::App& trial = add("try-gateway", "Show the tags in captured payloads, and why each rule fires or not", kConfig,
                          [this] { return try_gateway_command(flags_, messages_, json_); });
    trial.add_option("MESSAGES", messages_, "A topic and a file with its payload; more pairs are taken in turn")
        ->type_name("TOPIC FILE")
        ->required();
    trial.add_option("--db", flags_.database, "Begin with the tags that this database remembers")
        ->type_name("FILE")
        ->check(CLI::ExistingFile);
    trial.add_flag("--json", json_, "A line of JSON for each message");
  }

  void add_solve() {
    CLI::App& command = add("solve", "Make one plan, with no broker and no database", kConfig,
                            [this] { return solve_command(flags_, solve_); });
    add_file(command, solve_.file,
             "A workbook, a CSV, a problem as JSON, or a public text format; - for standard input")
        ->required();
    add_duration(command, "--time-limit", solve_.time_limit, "1s, or none with --iterations");
    command
        .add_option("--iterations", solve_.iterations, "For each thread; with --seed and --threads it fixes the plan")
        ->check(CLI::Range(std::int64_t{1}, std::int64_t{1} << 50));
    command.add_option("--threads", solve_.threads, "All that may be used, up to 8")->check(CLI::Range(1, 256));
    command.add_option("--seed", solve_.seed, "Of the random choices")->capture_default_str();
    command.add_option("--algorithm", solve_.algorithm, "Ours, or one of the paper's")
        ->transform(one_of(kAlgorithmNames))
        ->capture_default_str();
    command.add_flag("--csv", solve_.csv, "For a spreadsheet")
        ->excludes(command.add_flag("--json", solve_.json, "For a program"));
    command.add_option("--gantt", solve_.gantt, "Also draw a chart")->type_name("FILE.svg");
  }

  void add_send() {
    CLI::App& command = add("send", "Load a file into the running daemon, and sum up what it changed",
                            kConfig | kBroker, [this] { return send_command(flags_, send_); });
    add_file(command, send_.file, kFileToSend)->required();
    add_duration(command, "--timeout", send_.timeout, "How long to wait for a result; 30s");
    command.add_flag("--json", send_.json, "For a program");
    command.add_flag("--dry-run", send_.dry_run, "Only say what it would change");
    command.add_flag("--cancel-missing", send_.cancel_missing, "Cancel the open orders that the file lacks");
    command.add_flag("--replace", send_.replace, "Drop the planner's overrides of the file's orders");
  }

  void add_sync() {
    CLI::App& command = add("sync", "Load the sources of the settings, and serve their sinks",
                            kConfig | kBroker | kDatabase, [this] { return run_sync(flags_, sync_); });
    command.add_flag("--once", sync_.once, "Do each source and sink once, and exit with 1 if one has failed");
    command.add_flag("--dry-run", sync_.dry_run, "Only say what each would do, once");
    command.add_option("--confirm", sync_.confirm, "Load this source now, even if it cancels many orders")
        ->type_name("NAME");
    command.add_option("--state", sync_.state, "Where it remembers what is done; beside the database")
        ->type_name("FOLDER");
  }

  void add_questions() {
    CLI::App& what_if = add("what-if", "Ask the running daemon what a file would do to the plan", kConfig | kBroker,
                            [this] { return what_if_command(flags_, send_); });
    add_file(what_if, send_.file, kFileToSend)->required();
    add_duration(what_if, "--timeout", send_.timeout, "How long to wait for the answer; 30s");
    what_if.add_flag("--cancel-missing", send_.cancel_missing,
                     "As if the open orders that the file lacks were cancelled");
    what_if.add_flag("--replace", send_.replace, "As if the planner's overrides of the file's orders were dropped");
    what_if.add_flag("--json", send_.json, "For a program");

    CLI::App& quote = add("quote", "Ask the running daemon when an order would be done", kConfig | kBroker,
                          [this] { return quote_command(flags_, quote_); });
    quote.add_option("--product", quote_.product, "One that the daemon has a routing for")->type_name("ID")->required();
    quote.add_option("--quantity", quote_.quantity, "Pieces")->type_name("N")->capture_default_str();
    quote.add_option("--due", quote_.due, "When it is wanted; without, it gives way to orders that have a date")
        ->type_name("TIME");
    quote.add_option("--id", quote_.id, "The id that the order would get")->type_name("ID");
    add_duration(quote, "--timeout", quote_.timeout, "How long to wait for the answer; 30s");
    quote.add_flag("--json", quote_.json, "For a program");
  }

  void add_exports() {
    CLI::App& command = add("template", "Write the whole plant as a workbook: an example, or the live shop",
                            kConfig | kDatabase, [this] { return template_command(flags_, template_); });
    command.add_option("FILE", template_.path, "The workbook, ending in .xlsx")->type_name("")->required();
    command.add_flag("--live", template_.live, "Fill it from the database; --db implies this");
    command.add_flag("--force", template_.force, "Replace the file if it exists");
    add("export", "Print the live shop, with its progress, as a problem file", kConfig | kDatabase,
        [this] { return export_command(flags_); });
  }

  void add_database_commands() {
    CLI::App& schedule = add("schedule", "Print the current schedule", kConfig | kDatabase,
                             [this] { return schedule_command(flags_, schedule_); });
    schedule.add_option("--machine", schedule_.machine, "Only this machine's rows")->type_name("ID");
    schedule.add_option("--resource", schedule_.resource, "Only the rows that hold this person or tool")
        ->type_name("ID");
    schedule
        .add_option("--from", schedule_.from, "Only work that ends after this: a date, 06:00, now, today or tomorrow")
        ->type_name("TIME");
    schedule.add_option("--to", schedule_.to, "Only work that begins before this; also like +8h")->type_name("TIME");
    schedule.add_option("--xlsx", schedule_.xlsx, "Write a workbook to print, with a sheet for each machine")
        ->type_name("FILE");
    schedule.add_flag("--csv", schedule_.csv, "For a spreadsheet")
        ->excludes(schedule.add_flag("--json", schedule_.json, "For a program"));
    CLI::App& learned = add("learned", "List the routings that are furthest from the floor's real times",
                            kConfig | kDatabase, [this] { return learned_command(flags_, learned_); });
    learned.add_option("--product", learned_.product, "Only this product's")->type_name("ID");
    learned.add_option("--machine", learned_.machine, "Only this machine's")->type_name("ID");
    learned.add_option("--limit", learned_.limit, "The most rows; 0 for all")
        ->check(CLI::Range(0, 1'000'000'000))
        ->capture_default_str();
    learned.add_flag("--json", learned_.json, "For a program");
    add("status", "Say how the daemon, its broker and its database are", kConfig | kDatabase, [this] {
      return status_command(flags_, json_);
    }).add_flag("--json", json_, "For a program");
    add("backup", "Copy the database, daemon running or not", kConfig | kDatabase,
        [this] { return backup_command(flags_, backup_); })
        .add_option("FILE", backup_, "The copy")
        ->type_name("")
        ->required();
  }

  void add_simulate() {
    CLI::App& command =
        add("simulate", "Compare policies on a simulated plant; with --broker, play it against a daemon",
            kConfig | kBroker, [this] { return simulate_command(flags_, simulate_); });
    add_file(command, simulate_.file, "A problem whose orders the arrivals are drawn from; else a built-in plant");
    command.add_option("--plant", simulate_.plant, "Which built-in plant")
        ->check(CLI::IsMember(std::vector<std::string>(kBuiltInNames.begin(), kBuiltInNames.end())))
        ->capture_default_str();
    const auto add_number = [&]<class T>(const char* name, T& target, T least, T most, const char* description) {
      command.add_option(name, target, description)->check(CLI::Range(least, most))->capture_default_str();
    };
    Conditions& conditions = simulate_.conditions;
    add_number("--orders", conditions.orders, 1, 100'000, "Arrivals in each run");
    add_number("--load", conditions.load, 0.05, 0.99, "The busy share of the machines' open time");
    add_number("--noise", conditions.noise, 0.0, 1.0, "The spread of real times round planned ones");
    add_number("--downtime", conditions.downtime, 0.0, 0.5, "The share of time that a machine is broken");
    add_number("--allowance", conditions.allowance, 0.0, 100.0, "Time until due, in multiples of an order's own work");
    add_number("--wrong", conditions.wrong, 1.0, 8.0, "Routings are off by up to this factor, by product and machine");
    add_number("--drift", conditions.drift, 0.0, 1.0, "The share by which a machine's real times may drift in a run");
    add_number("--sloppy", conditions.sloppy, 0.0, 1.0, "The share of runs whose start or finish is reported late");
    command.add_flag("--learning", simulate_.learning,
                     "Compare ways to learn times, and count promises kept; the three above imply it");
    add_number("--seeds", simulate_.seeds, 1, 1000, "Runs to take the mean of");
    command.add_option("--seed", simulate_.seed, "The first seed")->capture_default_str();
    add_number("--iterations", simulate_.iterations, std::int64_t{1}, std::int64_t{100'000'000},
               "Of the search after each piece of news");
    add_number("--speed", simulate_.speed, 1.0, 1e6, "With --broker: how much faster than life");
    command.add_flag("--json", simulate_.json, "For a program");
  }

  CLI::App app_{"batsched plans a shop floor: events in over MQTT, dispatch lists out, the schedule in SQLite.",
                "batsched"};
  SettingFlags flags_;
  SolveArguments solve_;
  SendArguments send_;
  SyncArguments sync_;
  QuoteArguments quote_;
  TemplateArguments template_;
  ScheduleArguments schedule_;
  LearnedArguments learned_;
  SimulateArguments simulate_;
  std::vector<std::string> messages_;
  std::string backup_;
  bool json_ = false;
  int status_ = 0;
};

int fail(const std::exception& error, int status) {
  std::fprintf(stderr, "batsched: %s\n", error.what());
  return status;
}

}  // namespace
}  // namespace batsched

int main(int count, char** arguments) {
  using namespace batsched;
  // Paho's threads cannot be joined and may outlast main, so OpenSSL must not free its state under them at exit.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  // Other exceptions are defects. They abort, so that the crash log blames the event at hand.
  try {
    return CommandLine().run(count, arguments);
  } catch (const InputError& error) {
    return fail(error, kBadInput);
  } catch (const SettingsError& error) {
    return fail(error, kBadInput);
  } catch (const std::runtime_error& error) {
    return fail(error, kFailure);
  }
}
