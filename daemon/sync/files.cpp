#include "daemon/sync/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "daemon/mqtt/topics.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Who may read is up to the folder. So a run as root leaves nothing that the unit's user cannot open.
constexpr mode_t kReadableByAll = 0644;

[[noreturn]] void fail_at(const std::string& path) { throw std::system_error(errno, std::generic_category(), path); }

std::string state_path(const std::string& folder, const Endpoint& endpoint) {
  return fmt::format("{}/{}-{}.json", folder, endpoint.kind, percent_encoded(endpoint.name));
}

}  // namespace

std::string text_of_file(const std::string& path) {
  try {
    return path.empty() ? "" : decode_text(read_file(path));
  } catch (const BadValue& error) {
    throw std::runtime_error(fmt::format("{}: {}", path, error.what()));
  }
}

std::string password_of(const Endpoint& endpoint) {
  const std::string text = text_of_file(endpoint.password_file);
  return text.substr(0, text.find('\n'));
}

void replace_file(const std::string& path, std::string_view content) {
  const std::filesystem::path target = std::filesystem::absolute(path);
  // Hidden, and with another ending, so that a program which imports the folder's files passes it over.
  const std::string draft = target.parent_path() / ('.' + target.filename().string() + ".part");
  unlink(draft.c_str());
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(draft.c_str(), "wxe"), std::fclose);
  if (file == nullptr) fail_at(path);
  fchmod(fileno(file.get()), kReadableByAll);  // A network share may have no modes.
  if (std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() || std::fflush(file.get()) != 0 ||
      fsync(fileno(file.get())) != 0 || std::rename(draft.c_str(), target.c_str()) != 0)
    fail_at(path);
  if (const int folder = open(target.parent_path().c_str(), O_RDONLY | O_CLOEXEC); folder >= 0) {
    fsync(folder);
    close(folder);
  }
}

StateFile::StateFile(const std::string& folder, const Endpoint& endpoint, bool is_dry_run)
    : path_(state_path(folder, endpoint)) {
  if (!is_dry_run) {
    std::error_code error;
    if (std::filesystem::create_directories(folder, error); error)
      throw std::system_error(error, fmt::format("{}, the folder of --state", folder));
    const std::string lock = path_ + ".lock";
    lock_ = open(lock.c_str(), O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, kReadableByAll);
    if (lock_ < 0 || flock(lock_, LOCK_EX) != 0) fail_at(lock);
    fchmod(lock_, kReadableByAll);
  }
  values = saved_ = peek(folder, endpoint);
}

StateFile::~StateFile() {
  if (lock_ < 0) return;
  flock(lock_, LOCK_UN);  // A child that hangs has the file open too.
  close(lock_);
}

Json StateFile::peek(const std::string& folder, const Endpoint& endpoint) {
  const std::string path = state_path(folder, endpoint);
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) return Json::object();
  Json values = Json::parse(text_of_file(path), nullptr, false);
  if (!values.is_object()) throw std::runtime_error(path + ": it is damaged; delete it to begin anew");
  return values;
}

void StateFile::save() {
  if (lock_ < 0 || values == saved_) return;
  replace_file(path_, json_text(values));
  saved_ = values;
}

}  // namespace batsched
