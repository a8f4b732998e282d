#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace batsched {

/// The lock that keeps a second daemon off a database, and in the same file what the daemon was working on each
/// time it crashed. Only a fatal signal writes there, so a kill or a power cut blames nothing.
class CrashLog {
 public:
  static constexpr int kTries = 3;
  /// Subjects that are no single message.
  static constexpr std::uint64_t kSearch = 1;
  static constexpr std::uint64_t kSeveralMessages = 2;

  /// Throws StorageError if another daemon has the database.
  explicit CrashLog(const std::string& database);
  CrashLog(const CrashLog&) = delete;
  CrashLog& operator=(const CrashLog&) = delete;
  ~CrashLog();

  /// From now on, fatal signals are recorded. For one CrashLog in a process.
  void watch_signals() const;

  bool empty() const { return crashes_.empty(); }
  bool has_given_up_on(std::uint64_t subject) const;
  /// Wipes the file. What this run has read from it still holds.
  void wipe() const;

  /// While it lives, a crash of this thread counts against the subject. kSearch covers all threads with no other.
  class Blame {
   public:
    explicit Blame(std::uint64_t subject);
    Blame(const Blame&) = delete;
    Blame& operator=(const Blame&) = delete;
    ~Blame();

   private:
    std::uint64_t subject_;
  };

 private:
  int file_;
  std::map<std::uint64_t, int> crashes_;
};

}  // namespace batsched
