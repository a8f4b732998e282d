#include "daemon/sync/sql_statement.h"

#include <algorithm>

#include "daemon/sync/files.h"
#include "scheduler/text/text.h"

namespace batsched {

SqlStatement parse_sql(std::string_view sql) {
  constexpr std::string_view kNameLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
  SqlStatement statement;
  const auto take_through = [&](std::string_view end, std::size_t from) {
    const std::size_t found = sql.find(end, from);
    const std::string_view taken = sql.substr(0, found == std::string_view::npos ? found : found + end.size());
    sql.remove_prefix(taken.size());
    return taken;
  };
  while (!sql.empty()) {
    const std::size_t name_end = sql[0] == ':' ? std::min(sql.find_first_not_of(kNameLetters, 1), sql.size()) : 0;
    if (sql.starts_with("--") || sql.starts_with("/*")) {
      take_through(sql[0] == '-' ? "\n" : "*/", 2);
      statement.text += '\n';
    } else if (sql[0] == '\'' || sql[0] == '"' || sql[0] == '`') {
      statement.text += take_through(sql.substr(0, 1), 1);
    } else if (name_end > 1) {
      statement.parameters.push_back(lower(sql.substr(1, name_end - 1)));
      statement.text += '?';
      sql.remove_prefix(name_end);
    } else {
      const std::size_t length = sql.starts_with("::") ? 2 : 1;
      statement.text += sql.substr(0, length);
      sql.remove_prefix(length);
    }
  }
  const std::string_view text = trim(statement.text);
  statement.text = std::string(text.ends_with(';') ? text.substr(0, text.size() - 1) : text);
  return statement;
}

SqlStatement read_sql(const std::string& file) {
  SqlStatement statement = parse_sql(text_of_file(file));
  if (statement.text.empty()) throw std::runtime_error(file + ": it is empty");
  return statement;
}

}  // namespace batsched
