#include "daemon/sync/child_process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <system_error>

#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

/// The last byte says whether the rest is a result or an error. With neither, the child has crashed.
constexpr char kIsResult = 'R';
constexpr char kIsError = 'E';

int answer_through(int pipe, const std::function<std::string()>& work) {
  std::string answer;
  try {
    answer = work() + kIsResult;
  } catch (const std::exception& error) {
    answer = std::string(error.what()) + kIsError;
  }
  for (std::string_view rest = answer; !rest.empty();) {
    const ssize_t written = write(pipe, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) return 1;
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return 0;
}

/// False if the time runs out first.
bool read_to_the_end(int pipe, Time timeout, std::string& bytes) {
  using std::chrono::steady_clock;
  const auto deadline = steady_clock::now() + std::chrono::milliseconds(timeout);
  std::array<char, 65'536> block{};
  while (steady_clock::now() < deadline) {
    pollfd ready{pipe, POLLIN, 0};
    if (poll(&ready, 1, 50) <= 0) continue;
    const ssize_t count = read(pipe, block.data(), block.size());
    if (count == 0) return true;
    bytes.append(block.data(), std::max<ssize_t>(count, 0));
  }
  return false;
}

}  // namespace

pid_t start_child(const std::function<int()>& work) {
  std::fflush(nullptr);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child > 0) return child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
  // No exception may unwind into the copy of the parent's stack.
  const int status = [&]() noexcept { return getppid() == parent ? work() : 1; }();
  std::fflush(nullptr);
  _exit(status);
}

std::string run_in_child(const std::function<std::string()>& work, Time timeout) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  const pid_t child = start_child([&] { return answer_through(ends[1], work); });
  close(ends[1]);
  std::string answer;
  const bool has_ended = read_to_the_end(ends[0], timeout, answer);
  close(ends[0]);
  if (!has_ended) {
    kill(child, SIGKILL);  // It is not waited for: on a dead network share, even that signal takes its time.
    throw std::runtime_error(fmt::format("it has not answered within its timeout of {}", duration_text(timeout)));
  }
  int status = 0;
  waitpid(child, &status, 0);
  if (status != 0 || answer.empty()) throw std::runtime_error("the process that talks to it has crashed");
  const char kind = answer.back();
  answer.pop_back();
  if (kind != kIsResult) throw std::runtime_error(answer);
  return answer;
}

}  // namespace batsched
