#pragma once

#include <map>
#include <string>
#include <vector>

#include "daemon/formats/json.h"

namespace batsched {

/// What a file does to a daemon's shop.
struct LoadSummary {
  using Explained = std::vector<std::pair<std::string, std::string>>;
  struct Tally {
    std::vector<std::string> added;
    Explained changed;
    std::vector<std::string> unchanged;
  };

  bool lists_orders = false;
  std::map<std::string, Tally> tallies;  ///< By "order", "machine", "resource" and "product".
  std::vector<std::string> missing;
  std::vector<std::string> were_open;  ///< Of the orders that it defines.
  bool cancels_missing = false;
  std::vector<std::string> begun;       ///< Of those that it cancels.
  Explained closed;                     ///< Orders that it lists, and whether they are finished or cancelled.
  Explained overruled;                  ///< Orders that lose an override, and what becomes of its field.
  std::vector<std::string> overridden;  ///< Those that it lists, and whose overrides stand.
  std::vector<std::string> shortened;   ///< Those that lose their last step.
  std::vector<std::string> cancelled;   ///< By their status in the file.
  std::vector<std::string> unknown;     ///< It has some columns of theirs, and the shop has no such orders.
  std::vector<std::string> others;      ///< Further events that change something.
  std::vector<std::string> warnings;
  std::vector<std::string> refusals;
};

/// It begins with what a planner must decide. `cancel_option` is what its reader would set to cancel what is missing.
std::string summary_text(const LoadSummary& summary, bool dry_run, std::string_view cancel_option = "--cancel-missing");
/// It has the fields of a result too, for a program that reads one on each line.
Json summary_json(const LoadSummary& summary, bool dry_run);
/// With how each record differs. It is private to the board.
Json summary_in_full(const LoadSummary& summary);

}  // namespace batsched
