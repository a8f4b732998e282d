#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "config/settings.h"

namespace batsched {

/// The two roles' tokens. Only their digests are kept, so that comparing takes the same time for any guess.
class Tokens {
 public:
  Tokens() = default;
  /// Reads the files. Throws SettingsError, which never quotes them.
  explicit Tokens(const Settings::Http& settings);

  bool operator==(const Tokens&) const = default;

  bool any() const { return planner_ || operator_; }
  /// Null for a wrong token.
  const char* role_of(std::string_view token) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  static Digest digest_of(std::string_view token);
  static std::optional<Digest> read(const char* key, const std::string& path);

  std::optional<Digest> planner_;
  std::optional<Digest> operator_;
};

}  // namespace batsched
