#include "daemon/sheets/words.h"

#include <algorithm>

#include "daemon/formats/json.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::string_view kWordFiles[] = {
#include "sheets/word_files.inc"
};

Words words_in(const Json& list) {
  Words words = split(list.get<std::string>(), ",");
  for (std::string& word : words) word = word == "=" ? word : plain_word(word);
  return words;
}

struct AllWords {
  AllWords() {
    for (const std::string_view text : kWordFiles) {
      const Json file = parse_json(text);
      file.contains("exports") ? add_exports(file["exports"]) : add_language(file);
    }
    std::ranges::stable_sort(languages, {}, &Language::keeps_data);
  }

  void add_language(const Json& file) {
    Language& language = languages.emplace_back(Language{file.value("keep as data", false)});
    for (const auto& section : file.items()) {
      if (!section.value().is_object()) continue;
      for (const auto& list : section.value().items()) {
        const Words& words = language.sections[section.key()][list.key()] = words_in(list.value());
        if (section.key() == "lists") std::ranges::copy(words, std::back_inserter(lists[list.key()]));
      }
    }
  }

  void add_exports(const Json& all) {
    for (const Json& one : all) {
      ErpExport& added = exports.emplace_back(ErpExport{one.at("name"), words_in(one.at("known by"))});
      for (const auto& column : one.at("columns").items()) {
        const Words parts = split(column.key(), "()");
        added.columns.push_back({parts[0], parts.size() > 1 ? parts[1] : "", words_in(column.value())});
      }
    }
  }

  std::vector<Language> languages;
  std::map<std::string, Words, std::less<>> lists;
  std::vector<ErpExport> exports;
};

const AllWords& all_words() {
  static const AllWords all;
  return all;
}

const Words kNoWords;

}  // namespace

const Words& Language::words(std::string_view section, const std::string& key) const {
  const auto lists = sections.find(section);
  return lists != sections.end() && lists->second.contains(key) ? lists->second.at(key) : kNoWords;
}

const std::vector<Language>& languages() { return all_words().languages; }
const std::vector<ErpExport>& erp_exports() { return all_words().exports; }

const Words& words_for(std::string_view list) {
  const auto found = all_words().lists.find(list);
  return found != all_words().lists.end() ? found->second : kNoWords;
}

bool is_listed(std::string_view word, std::string_view list) { return std::ranges::count(words_for(list), word) > 0; }

bool has_listed_part(std::string_view word, std::string_view list) {
  return std::ranges::any_of(words_for(list),
                             [&](const std::string& part) { return word.find(part) != std::string_view::npos; });
}

}  // namespace batsched
