#pragma once

#include "daemon/formats/json.h"
#include "storage/learning_tables.h"

// The list of routings that the floor contradicts, for `batsched learned` and the board.
namespace batsched {

/// A list with the columns of the view `learned_times`.
Json learned_json(const std::vector<LearnedTime>& times);
std::string learned_text(const std::vector<LearnedTime>& times);

}  // namespace batsched
