#pragma once

#include "config/sync_settings.h"
#include "daemon/files/problem_file.h"

// What a source has sent, and whether it is all there.
//
// A workbook, JSON or an HTTP answer that is cut short is found when it is read. A CSV file has no such mark. If it is
// cut within a line, its end differs from that of earlier files. If it is cut between two, orders or their last steps
// are missing, which source.cpp looks at.
namespace batsched {

class SourceExport {
 public:
  /// Fetches it, in a child process. This and `events` throw std::runtime_error.
  explicit SourceExport(const SourceSettings& source);

  FileEvents events(const FileOptions& options) const;

  /// To be remembered once it is loaded.
  const Json& shape() const { return shape_; }
  /// Why it looks incomplete beside the `last` shape; empty if it does not.
  std::string doubt(const Json& last) const;

 private:
  std::string name_;
  std::string bytes_;
  Json results_;  ///< Of queries, by name.
  Json shape_ = Json::object();
};

}  // namespace batsched
