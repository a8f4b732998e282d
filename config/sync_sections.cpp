#include "config/sync_sections.h"

#include <fmt/format.h>

#include <filesystem>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

using namespace toml_table;

std::string path_in(const toml::node& node) {
  const auto& settings = node.source().path;
  const std::string path = text_of(node);
  return path.empty() || !settings ? path : (std::filesystem::path(*settings).parent_path() / path).string();
}

Key path_key(const char* name, std::string& target) {
  return {name, [&target](const toml::node& node) { target = path_in(node); }};
}

/// The messages must not repeat the value.
void check_url(const std::string& url) {
  if (!lower(url).starts_with("http://") && !lower(url).starts_with("https://"))
    throw BadValue("it must begin with http:// or https://");
  const std::string_view rest = std::string_view(url).substr(url.find("//") + 2);
  if (rest.substr(0, rest.find_first_of("/?#")).find('@') != std::string_view::npos)
    throw BadValue("a URL takes no user or password; set username and password_file, or headers_file");
}

void check_connection_string(const std::string& odbc) {
  for (const std::string& part : split(odbc, ";")) {
    const std::string key = folded(trim(std::string_view(part).substr(0, part.find('='))));
    if (key == "pwd" || key == "password") throw BadValue("it takes no password; set password_file");
  }
}

/// TOML makes a table of `order.moved = "moved.sql"`.
void read_sql_files(const toml::node& node, const std::string& key, Endpoint& endpoint) {
  if (!node.is_table()) {
    if (key.empty()) throw BadValue(R"(it must be a table of names and files, as in { orders = "orders.sql" })");
    return each("", [&](const toml::node& file) { endpoint.sql_files.emplace_back(key, path_in(file)); }).read(node);
  }
  for (const auto& [name, value] : *node.as_table())
    read_sql_files(value, (key.empty() ? "" : key + '.') + std::string(name.str()), endpoint);
}

template <class Section>
void read_endpoint(const toml::node& table, const char* sql_key, Keys keys, Section& endpoint,
                   std::vector<Section>& all) {
  endpoint.place = place_of(table);
  keys.insert(keys.end(), {text("name", endpoint.name),
                           path_key("file", endpoint.file),
                           text("url", endpoint.url, check_url),
                           text("odbc", endpoint.odbc, check_connection_string),
                           {sql_key, [&](const toml::node& node) { read_sql_files(node, "", endpoint); }},
                           text("username", endpoint.username),
                           path_key("password_file", endpoint.password_file),
                           path_key("headers_file", endpoint.headers_file),
                           path_key("ca_file", endpoint.ca_file),
                           duration("every", endpoint.every, 100),
                           duration("timeout", endpoint.timeout, 100)});
  read(table, endpoint.kind, keys);
  const auto need = [&](bool holds, const std::string& rule) {
    if (!holds) throw SettingsError(fmt::format("{}: {}: {}", endpoint.place, endpoint.kind, rule));
  };
  constexpr std::size_t kLongestName = 60;
  need(!endpoint.name.empty() && endpoint.name.size() <= kLongestName, "it needs a name of up to 60 bytes");
  need(std::ranges::count(all, endpoint.name, &Endpoint::name) == 0,
       fmt::format("another is named '{}'", endpoint.name));
  need(int{endpoint.file.empty()} + int{endpoint.url.empty()} + int{endpoint.odbc.empty()} == 2,
       "it needs one of file, url and odbc, and only one");
  need(endpoint.odbc.empty() == endpoint.sql_files.empty(), fmt::format("odbc and {} go together", sql_key));
  need(!endpoint.url.empty() || (endpoint.headers_file + endpoint.ca_file).empty(),
       "headers_file and ca_file are only for a url");
  need(endpoint.file.empty() || (endpoint.username + endpoint.password_file).empty(), "a file takes no login");
  all.push_back(endpoint);
}

}  // namespace

Key columns_key(std::vector<std::string>& columns) {
  return each("columns", [&columns](const toml::node& node) {
    if (!node.is_table()) return columns.push_back(text_of(node));
    for (const auto& [field, headings] : *node.as_table()) {
      each("", [&, name = std::string(field.str())](const toml::node& heading) {
        columns.push_back(name + '=' + text_of(heading));
      }).read(headings);
    }
  });
}

Key sheets_key(std::vector<std::string>& sheets) {
  return each("sheet", [&sheets](const toml::node& node) {
    if (std::string name = text_of(node); !name.empty()) sheets.push_back(std::move(name));
  });
}

void read_source(const toml::node& table, Settings& settings) {
  SourceSettings source{{.kind = "source", .every = 5 * Settings::kOneMinute}};
  read_endpoint(
      table, "queries",
      {flag("cancel_missing", source.cancel_missing), duration("max_age", source.max_age),
       choice("format", source.format, {"csv", "xlsx", "json"}), text("timezone", source.timezone),
       columns_key(source.columns), sheets_key(source.sheets), text("encoding", source.encoding, check_encoding)},
      source, settings.sources);
  if (source.max_age > 0 && source.file.empty())
    throw SettingsError(source.place + ": source: max_age is only for a file");
}

void read_sink(const toml::node& table, Settings& settings) {
  Endpoint sink{.kind = "sink", .every = 1000};
  read_endpoint(table, "statements", {}, sink, settings.sinks);
}

}  // namespace batsched
