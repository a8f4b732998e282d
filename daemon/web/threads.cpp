#include "daemon/web/threads.h"

#include <httplib.h>
#include <poll.h>

namespace batsched {
namespace {

/// Some of them wait for a what-if, or for the pause after a wrong token.
constexpr int kPassingConnections = 32;
constexpr int kKeptConnections = 128;
constexpr int kRequestsOnKeptConnection = 10'000;

class CountingPool : public httplib::ThreadPool {
 public:
  CountingPool(int threads, std::shared_ptr<std::atomic<int>> open) : ThreadPool(threads), open_(std::move(open)) {}

  void enqueue(std::function<void()> serve) override {
    ++*open_;
    ThreadPool::enqueue([open = open_, serve = std::move(serve)] {
      serve();
      --*open;
    });
  }

 private:
  std::shared_ptr<std::atomic<int>> open_;
};

}  // namespace

void share_threads(httplib::Server& server, bool with_tls) {
  const auto open = std::make_shared<std::atomic<int>>(0);
  const int threads = kPassingConnections + (with_tls ? kKeptConnections : 0);
  server.new_task_queue = [threads, open] { return new CountingPool(threads, open); };
  server.set_keep_alive_max_count(with_tls ? kRequestsOnKeptConnection : 1);
  server.set_keep_alive_timeout(2).set_read_timeout(2).set_write_timeout(5);
  server.set_post_routing_handler([open](const httplib::Request& request, httplib::Response& response) {
    // What is left of a refused body must not be read as the next request.
    const bool has_body = request.has_header("Content-Length") || request.has_header("Transfer-Encoding");
    if (response.has_header("Connection") || (*open <= kKeptConnections && !has_body)) return;
    response.headers.erase("Keep-Alive");
    response.set_header("Connection", "close");
  });
  // The library would look for the next request a hundred times a second. This runs after each answer, and sleeps.
  server.set_logger([](const httplib::Request& request, const httplib::Response& response) {
    constexpr int kLongestSleepMs = 2000;
    if (request.ssl == nullptr || response.has_header("Connection") || SSL_has_pending(request.ssl) == 1) return;
    pollfd socket{SSL_get_fd(request.ssl), POLLIN, 0};
    poll(&socket, 1, kLongestSleepMs);
  });
}

}  // namespace batsched
