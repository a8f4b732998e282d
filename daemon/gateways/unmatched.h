#pragma once

#include <set>

#include "daemon/gateways/tag_stream.h"

namespace batsched {

/// Says once for each source why no rule has any use for its messages. A gateway that sends only what has changed has
/// many such messages, so a source that has once matched is never named.
class UnmatchedWarnings {
 public:
  void look_at(const std::vector<Sample>& samples, const TagStream::Rules& rules, const TagStream& stream,
               Firing& firing);
  /// For a message whose topic is at fault.
  void note_topic(const std::string& topic, const std::string& cause, Firing& firing);
  /// After new rules.
  void clear() { *this = {}; }

 private:
  bool is_new(const std::string& subject);
  void warn(const std::string& label, const std::string& cause, Firing& firing);

  std::set<std::string> settled_;
  std::size_t warnings_ = 0;
};

}  // namespace batsched
