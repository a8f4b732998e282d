#pragma once

#include <memory>

#include "daemon/web/tokens.h"

struct ssl_ctx_st;

namespace batsched {

/// What the settings' files give the web server. They are read at the start and at each reload.
struct WebCredentials {
  Tokens tokens;
  std::shared_ptr<ssl_ctx_st> certificate;  ///< With its chain and key. Null without TLS.

  /// Throws SettingsError.
  static WebCredentials load(const Settings::Http& settings);
};

/// Empty unless tokens would cross a network in the clear.
std::string clear_text_warning(const Settings::Http& settings);

}  // namespace batsched
