#pragma once

#include <unordered_map>

#include "daemon/formats/problem.h"
#include "daemon/sheets/table.h"

namespace batsched {

/// The machines, or the resources, that a file names. It keeps a slip of the hand from becoming one more of them.
class NameRegistry {
 public:
  /// `kind` is "machine" or "resource". `known` are a daemon's.
  NameRegistry(const char* kind, std::set<std::string> known, Remarks& remarks);

  /// For the sheet that lists them, before any is mentioned. Then the file implies no others.
  void define(const std::vector<std::pair<std::string, std::string>>& names_and_places);
  const std::set<std::string>& known() const { return known_; }
  /// The known or mentioned spelling, for a name that must be one of those. Else it is a fault.
  std::optional<std::string> existing(const std::string& name, const std::string& place) const;
  bool has(const std::string& name) const { return spelling_of(name).has_value(); }
  std::vector<std::string> all() const;

  /// Of known machines.
  void add_capabilities(const Capabilities& more);
  const Capabilities& capabilities() const { return capabilities_; }
  /// Null unless the name, as that cell has it, is no machine's, but a capability's in any letter case.
  const std::string* capability_named(const std::string& name, Cell cell) const;

  /// The names in a cell, which are then mentioned. Nothing for a bad one.
  std::optional<std::vector<std::string>> listed_in(const TableRow& row, const Heading* heading);
  /// `place` is only called for a name that is not known.
  template <class Place>
  void mention(const std::string& name, Cell cell, Place place) {
    const auto [entry, is_new] = mentioned_.try_emplace(name);
    Mention& mention = entry->second;
    if (is_new) mention.is_known = is_known(name);
    ++mention.count;
    if (mention.is_known) return;
    if (is_new) mention.first_place = place();
    if (!is_exact(cell) && mention.typed_at.size() < kPlacesKept) mention.typed_at.push_back(place());
  }

  /// After the last mention. Gives the names that the file implies.
  std::vector<std::string> check();

 private:
  static constexpr std::size_t kPlacesKept = 50;
  struct Mention {
    bool is_known = false;
    std::size_t count = 0;
    std::string first_place;
    std::vector<std::string> typed_at;  ///< Where it may be a slip.
  };

  /// A name that is written as JSON is no slip and no capability, if the file has its own list. An export has such
  /// names where work waits for a machine or a resource that is gone.
  bool is_exact(Cell cell) const { return has_own_list_ && cell.text.starts_with('['); }
  bool is_known(const std::string& name) const;
  std::optional<std::string> spelling_of(const std::string& name) const;
  bool is_list_in_disguise(const std::string& name, const Mention& mention);
  void refuse(const Mention& mention, const std::string& cause);
  std::string meant(const std::string& typed, const std::string& known) const;

  std::string kind_;
  std::set<std::string> known_;
  Capabilities capabilities_;
  Remarks& remarks_;
  bool has_own_list_ = false;
  std::map<std::string, Mention> mentioned_;
  std::unordered_map<std::string_view, std::vector<std::string>> lists_;  ///< By a cell's text.
};

}  // namespace batsched
