#include <fmt/format.h>

#include "daemon/commands/console.h"
#include "daemon/gateways/gateways.h"
#include "daemon/mqtt/credentials.h"
#include "daemon/reports/table.h"
#include "daemon/sync/jobs.h"
#include "daemon/web/credentials.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

int check_config_command(const SettingFlags& flags) {
  const Configuration configuration = Configuration::load(flags);
  const Settings& settings = configuration.settings;
  Gateways().configure(settings.gateways);
  load_credentials(settings.mqtt);
  check_jobs(settings);
  const WebCredentials credentials = WebCredentials::load(settings.http);
  if (const std::string warning = clear_text_warning(settings.http); !warning.empty())
    print_warnings(configuration.file, {warning});
  print_warnings("", settings.warnings);
  std::size_t rules = 0;
  for (const GatewaySettings& gateway : settings.gateways) rules += gateway.rules.size();
  print(table_text(
      {{"Settings", configuration.file.empty() ? "no file, so the defaults: OK" : configuration.file + ": OK"},
       {"Broker", fmt::format("{} as '{}', topics below {}/", settings.mqtt.broker, settings.mqtt.client_id,
                              settings.mqtt.topic_root)},
       {"Database", configuration.database_to_read()},
       {"Board", settings.http.listen + (credentials.certificate ? ", with TLS" : "") +
                     (credentials.tokens.any() ? ", with tokens" : "")},
       {"Time zone", zone_name(configuration.zone)},
       {"Gateways", fmt::format("{}, with {} rules", settings.gateways.size(), rules)},
       {"Sync", fmt::format("{} sources and {} sinks", settings.sources.size(), settings.sinks.size())}}));
  return 0;
}

}  // namespace batsched
