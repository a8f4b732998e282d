// Preloaded into the real binary. A test steers it through a shared file; see injector.py.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <string_view>

namespace {

struct Controls {
  std::atomic<std::int64_t> writes;
  std::atomic<std::int64_t> fail_from;
  std::atomic<std::int64_t> fail_to;
  std::atomic<std::int64_t> error;
  std::atomic<std::int64_t> clock_step;
  std::atomic<std::int64_t> stall_loop;
  std::atomic<std::int64_t> stalled;
};

Controls& controls() {
  static void* const shared = [] {
    const char* path = std::getenv("FAULT_CONTROLS");  // NOLINT(concurrency-mt-unsafe): nothing sets the environment
    return mmap(nullptr, sizeof(Controls), PROT_READ | PROT_WRITE, MAP_SHARED, open(path, O_RDWR | O_CLOEXEC), 0);
  }();
  return *static_cast<Controls*>(shared);
}

template <class... Arguments>
int call_real(const char* name, Arguments... arguments) {
  return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

bool write_fails() {
  Controls& now = controls();
  while (now.stall_loop != 0 && gettid() == getpid()) {
    now.stalled = 1;
    usleep(1000);
  }
  const std::int64_t number = now.writes++;
  if (number < now.fail_from || number >= now.fail_to) return false;
  if (now.error == 0) raise(SIGKILL);
  errno = static_cast<int>(now.error);
  return true;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones
extern "C" {

ssize_t pwrite64(int file, const void* bytes, size_t size, off64_t at) {
  return write_fails() ? -1 : call_real("pwrite64", file, bytes, size, at);
}

int fdatasync(int file) { return write_fails() ? -1 : call_real("fdatasync", file); }

int fsync(int file) { return write_fails() ? -1 : call_real("fsync", file); }

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  const int result = call_real("clock_gettime", clock, time);
  if (clock == CLOCK_REALTIME) time->tv_sec += controls().clock_step;
  return result;
}

/// An order of this id crashes the daemon, as a defect would.
int sqlite3_bind_text(void* statement, int index, const char* text, int size, void (*release)(void*)) {
  if (size > 0 && std::string_view(text, size) == "POISON") std::abort();
  return call_real("sqlite3_bind_text", statement, index, text, size, release);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
