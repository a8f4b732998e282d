#include "daemon/sheets/remarks.h"

#include <fmt/format.h>

#include "daemon/reports/table.h"
#include "scheduler/model/input_error.h"

namespace batsched {
namespace {

constexpr std::size_t kMostCauses = 100;
constexpr std::size_t kMostPlacesOfCause = 20;

/// Takes "row 12" out of the place, and what names that row's order or product.
std::string take_row(std::string& place) {
  for (const std::string_view lead : {"line ", ", row "}) {
    const std::size_t at = lead[0] == ',' ? place.find("', row ") + 1 : 0;
    if (place.compare(at, lead.size(), lead) != 0) continue;
    const std::size_t end = std::min(place.find_first_not_of("0123456789", at + lead.size()), place.size());
    std::string row = place.substr(at, end - at).substr(lead[0] == ',' ? 2 : 0);
    place.erase(at, place.compare(end, 9, ", column ") == 0 ? end - at : std::string::npos);
    return row;
  }
  return "";
}

/// Takes all that stands in quotes out of the text, and gives the first.
std::string take_quoted(std::string& text) {
  std::string first;
  for (std::size_t at = 0; (at = text.find('\'', at)) != std::string::npos; ++at) {
    const std::size_t end = text.find('\'', at + 1);
    if (end == std::string::npos || (at > 0 && text[at - 1] != ' ')) continue;
    if (first.empty()) first = text.substr(at, end + 1 - at);
    text.erase(at, end - at);
  }
  return first;
}

}  // namespace

void Remarks::Messages::add(const std::string& place, const std::string& text, const std::string& sort) {
  const std::string whole = InputError(place, text).what();
  if (sort.empty() && (count < kMostNamed ? !seen.insert(whole).second : seen.contains(whole))) return;
  ++count;
  std::string column = place;
  std::string cause = text;
  const std::string row = take_row(column);
  const std::string quoted = take_quoted(cause);
  std::erase_if(cause, [](char letter) { return letter >= '0' && letter <= '9'; });
  const std::string key = !sort.empty() ? sort : row.empty() ? whole : column + '\n' + cause;
  if (const auto known = by_cause.find(key); known != by_cause.end()) {
    Message& message = messages[known->second];
    if (sort.empty() && message.others.size() < kMostPlacesOfCause) {
      message.others.push_back(quoted == message.quoted ? row : fmt::format("{} ({})", row, quoted));
    } else {
      ++message.more;
    }
  } else if (messages.size() < kMostCauses) {
    by_cause[key] = messages.size();
    messages.push_back({whole, quoted});
  } else {
    ++untold;
  }
}

std::vector<std::string> Remarks::Messages::texts() const {
  std::vector<std::string> all;
  for (const Message& message : messages) {
    std::string& text = all.emplace_back(message.text);
    if (!message.others.empty())
      text += fmt::format(" (likewise {}{})", fmt::join(message.others, ", "),
                          message.more > 0 ? fmt::format(" and {} more", message.more) : "");
    if (message.others.empty() && message.more > 0) text += fmt::format(" (and {} more like it)", message.more);
  }
  if (untold > 0) all.push_back(fmt::format("and {} more", untold));
  return all;
}

void Remarks::fault(const std::string& place, const std::string& cause) {
  faults_.add(printable(place), printable(cause), "");
}

void Remarks::throw_faults(const std::string& place) const {
  const std::vector<std::string> texts = faults_.texts();
  if (texts.empty()) return;
  throw InputError(place, texts.size() == 1
                              ? texts[0]
                              : fmt::format("it has {} faults:\n  {}", faults_.count, fmt::join(texts, "\n  ")));
}

void Remarks::warn(const std::string& place, const std::string& text, const std::string& sort) {
  warnings_.add(place, text, sort);
}

}  // namespace batsched
