#include "daemon/web/pages.h"

#include <array>

namespace batsched {

std::span<const PageFile> page_files() {
  static constexpr auto kFiles = std::to_array<PageFile>({
#include "web/page_files.inc"
  });
  return kFiles;
}

}  // namespace batsched
