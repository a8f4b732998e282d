#pragma once

#include <string_view>

#include "daemon/formats/problem.h"

// The public text formats: fjs, jsp, osp and dag. docs/files.md describes them.
namespace batsched {

/// Whether the name says so, or the text is numbers and comments.
bool looks_like_benchmark(std::string_view text, std::string_view extension);

/// With no `format`, takes the one that fits the content; if several do, the extension must settle it.
ProblemFile read_benchmark(std::string_view text, std::string_view format, std::string_view extension);

}  // namespace batsched
