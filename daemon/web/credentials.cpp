#include "daemon/web/credentials.h"

#include <asio/ip/address.hpp>
#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "config/address.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

std::shared_ptr<SSL_CTX> load_certificate(const Settings::Http& settings) {
  if (settings.cert_file.empty() && settings.key_file.empty()) return nullptr;
  if (settings.cert_file.empty() || settings.key_file.empty())
    throw SettingsError("http.cert_file and http.key_file: TLS needs both");
  std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  if (!context) throw std::bad_alloc();
  SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
  // Clients keep their own tickets, and so cost no memory once they have gone.
  SSL_CTX_set_session_cache_mode(context.get(), SSL_SESS_CACHE_OFF);
  // Else a key with a passphrase would ask for it on a terminal.
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
  const auto use = [](const char* key, const std::string& path, const char* wanted, const auto& load) {
    try {
      read_file(path);
      ERR_clear_error();
      if (load()) return;
      const char* reason = ERR_reason_error_string(ERR_peek_error());
      throw BadValue(fmt::format("it is not {} ({})", wanted, reason != nullptr ? reason : "no reason given"));
    } catch (const BadValue& error) {
      throw SettingsError(fmt::format("http.{}: {}: {}", key, path, error.what()));
    }
  };
  use("cert_file", settings.cert_file, "a usable certificate in PEM",
      [&] { return SSL_CTX_use_certificate_chain_file(context.get(), settings.cert_file.c_str()) == 1; });
  use("key_file", settings.key_file, "the certificate's key, in PEM and without a passphrase", [&] {
    return SSL_CTX_use_PrivateKey_file(context.get(), settings.key_file.c_str(), SSL_FILETYPE_PEM) == 1 &&
           SSL_CTX_check_private_key(context.get()) == 1;
  });
  return context;
}

bool is_loopback(const std::string& host) {
  asio::error_code error;
  const asio::ip::address address = asio::ip::make_address(host, error);
  return error ? host == "localhost" : address.is_loopback();
}

}  // namespace

WebCredentials WebCredentials::load(const Settings::Http& settings) {
  return {Tokens(settings), load_certificate(settings)};
}

std::string clear_text_warning(const Settings::Http& settings) {
  const bool has_tokens = !settings.planner_token_file.empty() || !settings.operator_token_file.empty();
  if (!has_tokens || !settings.cert_file.empty() || settings.listen == "off" ||
      is_loopback(parse_listen(settings.listen).host))
    return "";
  return fmt::format(
      "tokens reach {} without TLS, so anyone on the network can read them; set http.cert_file and http.key_file",
      settings.listen);
}

}  // namespace batsched
