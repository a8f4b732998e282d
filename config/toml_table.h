#pragma once

#include <toml++/toml.h>

#include <functional>
#include <string>
#include <vector>

#include "config/settings.h"

// Typed, forgiving reading of TOML values. Private to this room.
namespace batsched::toml_table {

struct Key {
  std::string name;
  std::function<void(const toml::node&)> read;  ///< Throws BadValue.
};
using Keys = std::vector<Key>;

std::string place_of(const toml::node& node);

/// Reads each entry by its key, in any letter case. `elsewhere` lists keys of other sections, to suggest.
void read(const toml::node& table, const std::string& name, const Keys& keys,
          const std::vector<std::string>& elsewhere = {});

std::string text_of(const toml::node& node);
std::string json_of(const toml::node& node);

Key text(std::string name, std::string& target, std::function<void(const std::string&)> check = {});
Key choice(std::string name, std::string& target, std::vector<std::string_view> choices);
Key flag(std::string name, bool& target);
Key whole(std::string name, int& target, int least, int most);
Key number(std::string name, double& target, double least, double most);
Key duration(std::string name, Milliseconds& target, Milliseconds least = 0);
/// For `[[name]]`.
Key each(std::string name, std::function<void(const toml::node&)> read_one);

}  // namespace batsched::toml_table
