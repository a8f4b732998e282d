#pragma once

#include <functional>
#include <map>

#include "daemon/gateways/listening_time.h"
#include "daemon/gateways/tag.h"
#include "storage/records.h"

namespace batsched {

/// For `silent_after`: when each source was last heard. The sources are stored, so that one which stops while the
/// daemon is away is missed all the same.
class SilenceWatch {
 public:
  static constexpr const char* kStoredSource = "#heard";

  struct Source {
    TagSource source;
    std::string format;
    std::string topic;  ///< Of a message from it.
    Moment due = kEndOfTime;
    bool silent = false;
  };
  /// Its gateway's `silent_after`; 0 if it has none.
  using Patience = std::function<Time(const Source&)>;

  void restore(const StoredTag& row);
  void forget_unwatched(const Patience& patience, Delivery& delivery);
  bool knows(const TagSource& source) const { return sources_.contains(source.key()); }
  /// True if that ends a silence.
  bool hear(Source heard, Delivery& delivery);
  /// Those that have just fallen silent. It passes over those for which it gets no patience.
  std::vector<Source> newly_silent(const Look& look, const Patience& patience);

 private:
  std::map<std::string, Source> sources_;
};

}  // namespace batsched
