#include "daemon/service/crash_log.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>

#include "storage/sqlite.h"

namespace batsched {
namespace {

// A signal handler can reach only globals.
std::atomic<int> crash_file = -1;
std::atomic<int> searches_running = 0;
thread_local std::uint64_t blamed = 0;

void record_crash(int number) {
  const std::uint64_t subject = blamed != 0                                    ? blamed
                                : searches_running > 0 && gettid() != getpid() ? CrashLog::kSearch
                                                                               : 0;
  if (subject != 0 && write(crash_file, &subject, sizeof subject) > 0) fsync(crash_file);
  raise(number);
}

}  // namespace

CrashLog::CrashLog(const std::string& database) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::weakly_canonical(std::filesystem::absolute(database), error);
  if (!error) std::filesystem::create_directories(real.parent_path(), error);
  if (error) throw StorageError("its folder cannot be made: " + error.message());
  // Only we may open it, or any reader could take the lock.
  file_ = open((real.string() + "-lock").c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  if (file_ < 0)
    throw StorageError(
        fmt::format("{}-lock cannot be opened: {}", real.string(), std::generic_category().message(errno)));
  if (flock(file_, LOCK_EX | LOCK_NB) != 0) {
    close(file_);
    throw StorageError("it is in use: another batsched daemon is already running on it");
  }
  for (std::uint64_t subject = 0; read(file_, &subject, sizeof subject) == sizeof subject;) ++crashes_[subject];
}

CrashLog::~CrashLog() { close(file_); }

void CrashLog::watch_signals() const {
  crash_file = file_;
  static std::array<char, 65'536> own_stack;  // An overflow leaves no room on the usual one.
  const stack_t stack{.ss_sp = own_stack.data(), .ss_size = own_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = record_crash;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_ONSTACK);
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT}) sigaction(number, &action, nullptr);
}

bool CrashLog::has_given_up_on(std::uint64_t subject) const {
  const auto found = crashes_.find(subject);
  return found != crashes_.end() && found->second >= kTries;
}

void CrashLog::wipe() const {
  // If this fails, the next start is only more careful than it need be.
  [[maybe_unused]] const int result = crashes_.empty() ? 0 : ftruncate(file_, 0);
}

CrashLog::Blame::Blame(std::uint64_t subject) : subject_(subject) {
  blamed = subject;
  if (subject == kSearch) ++searches_running;
}

CrashLog::Blame::~Blame() {
  blamed = 0;
  if (subject_ == kSearch) --searches_running;
}

}  // namespace batsched
