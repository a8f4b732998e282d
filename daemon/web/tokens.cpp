#include "daemon/web/tokens.h"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>

#include "daemon/formats/roles.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::size_t kShortestToken = 16;
constexpr std::size_t kLongestToken = 1024;

}  // namespace

Tokens::Tokens(const Settings::Http& settings)
    : planner_(read("planner_token_file", settings.planner_token_file)),
      operator_(read("operator_token_file", settings.operator_token_file)) {
  if (planner_ && planner_ == operator_)
    throw SettingsError("http.operator_token_file: it holds the planner's token; each role needs its own");
}

Tokens::Digest Tokens::digest_of(std::string_view token) {
  Digest digest{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

std::optional<Tokens::Digest> Tokens::read(const char* key, const std::string& path) {
  if (path.empty()) return std::nullopt;
  try {
    const std::string text = decode_text(read_file(path));
    const std::string_view token = trim(text);
    if (!std::ranges::all_of(token, [](char letter) { return letter > ' ' && letter <= '~'; }))
      throw BadValue("it must hold only the token: one word of ASCII letters, digits and signs");
    if (token.size() < kShortestToken)
      throw BadValue(fmt::format("the token is too short; it needs at least {} characters", kShortestToken));
    if (token.size() > kLongestToken)
      throw BadValue(fmt::format("the token is longer than the limit of {} characters", kLongestToken));
    return digest_of(token);
  } catch (const BadValue& error) {
    throw SettingsError(fmt::format("http.{}: {}: {}. `openssl rand -hex 16` makes a token", key, path, error.what()));
  }
}

const char* Tokens::role_of(std::string_view token) const {
  const Digest guess = digest_of(token);
  const auto is = [&](const std::optional<Digest>& known) {
    return known && CRYPTO_memcmp(known->data(), guess.data(), guess.size()) == 0;
  };
  const bool is_planner = is(planner_);
  const bool is_operator = is(operator_);
  return is_planner ? role::kPlanner : is_operator ? role::kOperator : nullptr;
}

}  // namespace batsched
