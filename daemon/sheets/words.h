#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

// The words that sheets are read by. They are the JSON files in daemon/sheets/words, which are built into the program.
//
// A file has sections, and a section has lists of words between commas, the surest first. Case, accents, blanks and
// punctuation do not count.
//
//   columns                    by field: its headings on any kind of sheet that has it
//   orders, machines, ...      by field: further headings on that kind of sheet. "=" first puts them in place of those
//   sheet names                by kind of sheet
//   units                      by unit of time: its other names
//   lists                      all other words, by the name that the code asks for
//   keep as data               true: such a column may once have been only data, and so is handed on as data too
//   exports                    see erp_exports.json
namespace batsched {

using Words = std::vector<std::string>;

struct Language {
  bool keeps_data = false;
  std::map<std::string, std::map<std::string, Words>, std::less<>> sections;

  /// Empty if it has none.
  const Words& words(std::string_view section, const std::string& key) const;
};

/// Those that keep no data first.
const std::vector<Language>& languages();

/// The list of that name, from all languages.
const Words& words_for(std::string_view list);
/// Each takes a `plain_word`.
bool is_listed(std::string_view word, std::string_view list);
bool has_listed_part(std::string_view word, std::string_view list);

/// A system's export, known by its headings.
struct ErpExport {
  struct Columns {
    std::string field;  ///< Or "data", "version" or "card".
    std::string unit;
    Words labels;  ///< The first that is there gets a field, and the others are data.
  };

  std::string name;
  Words known_by;
  std::vector<Columns> columns;
};
const std::vector<ErpExport>& erp_exports();

}  // namespace batsched
