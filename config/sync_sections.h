#pragma once

#include "config/toml_table.h"

// Private to this room.
namespace batsched {

/// Each adds one to the settings.
void read_source(const toml::node& table, Settings& settings);
void read_sink(const toml::node& table, Settings& settings);

/// For `columns`: a table of fields and their headings, or texts like FIELD=HEADING.
toml_table::Key columns_key(std::vector<std::string>& columns);
toml_table::Key sheets_key(std::vector<std::string>& sheets);

}  // namespace batsched
