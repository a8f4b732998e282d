#include "daemon/sheets/name_registry.h"

#include <fmt/format.h>

#include "scheduler/model/ids.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

using TypedNames = std::vector<std::pair<const std::string*, TypedName>>;

TypedNames taken_apart(const std::set<std::string>& names) {
  TypedNames all;
  all.reserve(names.size());
  for (const std::string& name : names) all.emplace_back(&name, TypedName(name));
  return all;
}

/// The likest of the others, with how like it is.
std::pair<const std::string*, Likeness> likest(const std::string& name, const TypedNames& others) {
  const TypedName typed(name);
  std::pair<const std::string*, Likeness> best{nullptr, Likeness::kOther};
  for (const auto& [other, parts] : others) {
    if (const Likeness likeness = *other != name ? typed.likeness_to(parts) : Likeness::kOther; likeness > best.second)
      best = {other, likeness};
  }
  return best;
}

}  // namespace

NameRegistry::NameRegistry(const char* kind, std::set<std::string> known, Remarks& remarks)
    : kind_(kind), known_(std::move(known)), remarks_(remarks) {}

bool NameRegistry::is_known(const std::string& name) const {
  return known_.contains(name) || (as_number(name) && std::ranges::any_of(known_, [&](const std::string& other) {
                                     return are_namesakes(name, other);
                                   }));
}

std::string NameRegistry::meant(const std::string& typed, const std::string& known) const {
  return fmt::format(
      "'{0}' makes no new {2}; is '{1}' meant? If it is another one, list both on a sheet of {2}s, or send a {2}.set",
      typed, known, kind_);
}

void NameRegistry::define(const std::vector<std::pair<std::string, std::string>>& names_and_places) {
  has_own_list_ = true;
  if (names_and_places.size() > limits::kMachines)
    return remarks_.fault("", fmt::format("it has more than the limit of {} {}s", limits::kMachines, kind_));
  std::set<std::string> left_out = known_;
  for (const auto& [name, place] : names_and_places) left_out.erase(name);
  const TypedNames others = taken_apart(left_out);
  for (const auto& [name, place] : names_and_places) {
    if (const std::string* other = is_known(name) ? nullptr : likest(name, others).first)
      remarks_.fault(place, meant(name, *other));
  }
  for (const auto& [name, place] : names_and_places) known_.insert(name);
}

void NameRegistry::add_capabilities(const Capabilities& more) {
  for (const auto& [name, machines] : more) {
    for (const auto& [machine, speed] : machines) capabilities_[name][machine] = speed;
  }
}

const std::string* NameRegistry::capability_named(const std::string& name, Cell cell) const {
  if (capabilities_.empty() || name.empty() || is_known(name) || is_exact(cell)) return nullptr;
  auto found = capabilities_.find(name);
  // "saw" beside the machine "Saw" is more likely a slip.
  const auto is_alike = [&](const std::string& other) {
    return other.size() == name.size() && lower(other) == lower(name);
  };
  if (found == capabilities_.end() && std::ranges::none_of(known_, is_alike))
    found = std::ranges::find_if(capabilities_, [&](const auto& entry) { return is_alike(entry.first); });
  return found != capabilities_.end() ? &found->first : nullptr;
}

std::optional<std::string> NameRegistry::spelling_of(const std::string& name) const {
  if (known_.contains(name) || (!has_own_list_ && mentioned_.contains(name))) return name;
  if (!as_number(name)) return std::nullopt;
  for (const std::string& other : all()) {
    if (are_namesakes(name, other)) return other;
  }
  return std::nullopt;
}

std::vector<std::string> NameRegistry::all() const {
  std::set<std::string> names = known_;
  for (const auto& [name, mention] : mentioned_) {
    if (!has_own_list_ && !mention.is_known) names.insert(name);
  }
  return {names.begin(), names.end()};
}

std::optional<std::string> NameRegistry::existing(const std::string& name, const std::string& place) const {
  if (auto spelling = spelling_of(name)) return spelling;
  const std::vector<std::string> names = all();
  remarks_.fault(place, fmt::format("{} '{}' is not known; {}", kind_, name,
                                    names.empty() ? fmt::format("list it on a sheet of {}s", kind_)
                                                  : fmt::format("the nearest is '{}'",
                                                                nearest(name, {names.begin(), names.end()}))));
  return std::nullopt;
}

std::optional<std::vector<std::string>> NameRegistry::listed_in(const TableRow& row, const Heading* heading) {
  const Cell cell = row.cell(heading);
  if (cell.empty()) return std::vector<std::string>();
  auto list = cell.kind == CellKind::kText ? lists_.find(cell.dressed()) : lists_.end();
  if (list == lists_.end()) {
    auto names = row.ids(heading, known_);
    if (!names) return std::nullopt;
    const auto is_known_name = [&](const std::string& name) { return is_known(name); };
    const std::vector<std::string> parts = split(cell.text, ",;\n");
    if (names->size() > 1 && parts.size() > 1 && !cell.text.starts_with('[') &&
        !std::ranges::all_of(*names, is_known_name)) {
      remarks_.warn(
          row.place(heading),
          fmt::format(
              R"('{}' is read as {} {}s; write a list as A|B, and one name with a comma or semicolon as ["A, B"])",
              excerpt(cell.text), names->size(), kind_),
          "separator");
    } else if (names->size() == 1 && parts.size() > 1 && !cell.text.starts_with('[') &&
               std::ranges::all_of(parts, is_known_name)) {
      remarks_.warn(row.place(heading), fmt::format("'{}' is read as the one {} of that name; write a list as A|B",
                                                    excerpt(cell.text), kind_));
    }
    list = lists_.insert_or_assign(cell.dressed(), std::move(*names)).first;
  }
  for (const std::string& name : list->second) {
    if (capability_named(name, cell) == nullptr) mention(name, cell, [&] { return row.place(heading); });
  }
  return list->second;
}

void NameRegistry::refuse(const Mention& mention, const std::string& cause) {
  for (const std::string& place : mention.typed_at) remarks_.fault(place, cause);
}

/// "M1/M2", "M1 or M2", "M1 M2", "M1:5". It is a fault if its parts are names; else it may be one name, with a warning.
bool NameRegistry::is_list_in_disguise(const std::string& name, const Mention& mention) {
  std::string marked = name;
  for (const std::string_view word : {" or ", " oder ", " and ", " und "}) {
    for (std::size_t at = 0; (at = lower(marked).find(word)) != std::string::npos;)
      marked.replace(at, word.size(), "/");
  }
  const auto is_name = [&](const std::string& part) {
    return is_known(part) || mentioned_.contains(part) || looks_like_a_machine(plain_word(part));
  };
  const auto all_are_names = [&](const std::vector<std::string>& parts) {
    return parts.size() > 1 && std::ranges::all_of(parts, is_name);
  };
  const std::vector<std::string> parts = split(marked, "/+&\\");
  const std::vector<std::string> timed = split(name, ":=()");
  const bool has_time = timed.size() > 1 && is_name(timed[0]) && timed[1][0] >= '0' && timed[1][0] <= '9';
  if (all_are_names(parts) || all_are_names(split(name, " "))) {
    refuse(mention,
           fmt::format("'{}' is ambiguous: write a choice as A|B, or list it on a sheet of {}s if it is one name", name,
                       kind_));
  } else if (has_time) {
    refuse(mention,
           fmt::format(
               "'{}' is ambiguous: give each {} and its time a row, or list it on a sheet of {}s if it is one name",
               name, kind_, kind_));
  } else {
    if (parts.size() > 1)
      remarks_.warn(mention.first_place, fmt::format("'{}' is read as one {}; write a choice as A|B", name, kind_),
                    "one name");
    return false;
  }
  return true;
}

std::vector<std::string> NameRegistry::check() {
  std::set<std::string> fresh;
  for (const auto& [name, mention] : mentioned_) {
    if (!mention.is_known) fresh.insert(name);
  }
  if (fresh.size() > limits::kMachines) {
    remarks_.fault("", fmt::format("it names more than the limit of {} {}s", limits::kMachines, kind_));
    return {};
  }
  const TypedNames known = taken_apart(known_);
  const TypedNames others = taken_apart(fresh);
  for (const std::string& name : fresh) {
    const Mention& mention = mentioned_.at(name);
    const bool may_be_a_slip = !mention.typed_at.empty();
    if (const std::string* other = may_be_a_slip ? likest(name, known).first : nullptr) {
      refuse(mention, meant(name, *other));
    } else if (may_be_a_slip && is_list_in_disguise(name, mention)) {
      continue;
    } else if (has_own_list_) {
      remarks_.warn(mention.first_place,
                    fmt::format("'{}' is not on the sheet of {}s, and no work is planned with it", name, kind_));
    } else if (const auto [twin, likeness] = likest(name, others);
               twin != nullptr && std::tie(mention.count, *twin) < std::tie(mentioned_.at(*twin).count, name)) {
      likeness == Likeness::kSame
          ? refuse(mention, meant(name, *twin))
          : remarks_.warn(mention.first_place,
                          fmt::format("'{}' counts as a {} of its own; is '{}' meant?", name, kind_, *twin));
    }
  }
  std::vector<std::string> implied;
  for (const auto& [name, mention] : mentioned_) {
    if (!has_own_list_) implied.push_back(name);
  }
  return implied;
}

}  // namespace batsched
