#include "daemon/mqtt/credentials.h"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

#include "config/address.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

std::string named_file(std::string_view key, const std::string& path) {
  try {
    return path.empty() ? "" : decode_text(read_file(path));
  } catch (const BadValue& error) {
    throw SettingsError(fmt::format("mqtt.{}: {}: {}", key, path, error.what()));
  }
}

}  // namespace

std::string load_credentials(const MqttSettings& settings) {
  for (const auto& [key, path] : {std::pair{"ca_file", &settings.ca_file},
                                  {"cert_file", &settings.cert_file},
                                  {"key_file", &settings.key_file}}) {
    if (path->empty()) continue;
    if (!parse_broker(settings.broker).tls)
      throw SettingsError(
          fmt::format("mqtt.{} is set, but the broker's URL does not begin with ssl:// or wss://", key));
    if (named_file(key, *path).find("-----BEGIN") == std::string::npos)
      throw SettingsError(fmt::format("mqtt.{}: {}: it is not a certificate or key in PEM", key, *path));
  }
  std::string path = settings.password_file;
  const char* folder =
      std::getenv("CREDENTIALS_DIRECTORY");  // NOLINT(concurrency-mt-unsafe): nothing sets the environment
  if (std::error_code ignored;
      path.empty() && folder != nullptr && std::filesystem::exists(fmt::format("{}/mqtt-password", folder), ignored)) {
    path = fmt::format("{}/mqtt-password", folder);
  }
  if (!path.empty() && settings.username.empty()) throw SettingsError("mqtt.username: a password needs one");
  const std::string text = named_file("password_file", path);
  return text.substr(0, text.find('\n'));
}

}  // namespace batsched
