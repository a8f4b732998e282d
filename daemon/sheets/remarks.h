#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace batsched {

/// All that is wrong with a file or doubtful in it, gathered so that it can be told at once. Remarks that differ only
/// in their row and in the values that they quote have one cause, and make one message.
class Remarks {
 public:
  void fault(const std::string& place, const std::string& cause);
  /// Further faults are only counted, so their texts are not worth much work.
  bool is_full() const { return faults_.count > kMostNamed; }
  /// Throws one InputError with them all, if there are any.
  void throw_faults(const std::string& place = "") const;

  /// Of those with one `sort`, the first is told and the others are counted.
  void warn(const std::string& place, const std::string& text, const std::string& sort = "");
  std::vector<std::string> warnings() const { return warnings_.texts(); }

 private:
  static constexpr std::size_t kMostNamed = 1000;

  struct Messages {
    struct Message {
      std::string text;
      std::string quoted;
      std::vector<std::string> others;  ///< The first few of the further places.
      std::size_t more = 0;
    };

    void add(const std::string& place, const std::string& text, const std::string& sort);
    std::vector<std::string> texts() const;

    std::vector<Message> messages;
    std::map<std::string, std::size_t> by_cause;
    std::set<std::string> seen;
    std::size_t count = 0;
    std::size_t untold = 0;
  };

  Messages faults_;
  Messages warnings_;
};

/// For the place of a file's event, which ends in ": " if it is a row's and else leads on to a field's name.
inline std::pair<std::string, std::string> place_and_text(const std::string& lead, const std::string& text) {
  return lead.ends_with(": ") ? std::pair(lead.substr(0, lead.size() - 2), text)
                              : std::pair(std::string(), lead + text);
}

}  // namespace batsched
