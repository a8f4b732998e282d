#pragma once

#include <span>
#include <string_view>

namespace batsched {

struct PageFile {
  std::string_view name;
  std::string_view content;
};

/// The files of daemon/web/assets, which are built into the program.
std::span<const PageFile> page_files();

}  // namespace batsched
