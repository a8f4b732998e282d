#include "daemon/sync/web_client.h"

#include <curl/curl.h>
#include <fmt/format.h>

#include <array>
#include <cstdlib>

#include "daemon/sync/files.h"
#include "daemon/sync/shared_library.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::size_t kLargestBody = std::size_t{256} << 20;

struct Curl {
  SharedLibrary library{"libcurl.so.4", "libcurl4"};
  BATSCHED_IMPORT(curl_easy_init);
  BATSCHED_IMPORT(curl_easy_setopt);
  BATSCHED_IMPORT(curl_easy_perform);
  BATSCHED_IMPORT(curl_easy_getinfo);
  BATSCHED_IMPORT(curl_easy_strerror);
  BATSCHED_IMPORT(curl_easy_cleanup);
  BATSCHED_IMPORT(curl_slist_append);
  BATSCHED_IMPORT(curl_slist_free_all);
};

struct WebAnswer {
  long status = 0;
  std::string body;

  [[noreturn]] void refuse() const {
    constexpr std::size_t kQuoted = 150;
    const bool redirects = status / 100 == 3;
    throw std::runtime_error(fmt::format("it answered with the status {}{}", status,
                                         redirects            ? ", which redirects; set the url that it leads to"
                                         : trim(body).empty() ? ""
                                                              : ": " + excerpt(trim(body), kQuoted)));
  }
};

std::size_t add_to_body(char* bytes, std::size_t /*size*/, std::size_t count, void* body) {
  return static_cast<std::string*>(body)->append(bytes, count).size() <= kLargestBody ? count : 0;
}

std::string hosts_with_no_proxy() {
  std::string hosts = "localhost,127.0.0.1,::1";
  for (const char* name : {"no_proxy", "NO_PROXY"}) {
    const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): there is no other thread
    if (value != nullptr) return std::string_view(value) == "*" ? value : hosts + ',' + value;
  }
  return hosts;
}

/// A redirect is not followed, since the headers may hold a key that is not for the other host.
WebAnswer ask_web(const Endpoint& endpoint, const std::string* json) {
  static const Curl curl;
  const std::unique_ptr<CURL, void (*)(CURL*)> handle(curl.curl_easy_init(), curl.curl_easy_cleanup);
  const auto set = [&](CURLoption option, auto value) { curl.curl_easy_setopt(handle.get(), option, value); };
  std::vector<std::string> lines = split(text_of_file(endpoint.headers_file), "\n");
  if (json != nullptr) {
    lines.insert(lines.end(), {"Content-Type: application/json", "Expect:"});
    set(CURLOPT_POSTFIELDS, json->c_str());
  }
  std::unique_ptr<curl_slist, void (*)(curl_slist*)> headers(nullptr, curl.curl_slist_free_all);
  for (const std::string& line : lines) {
    if (line.find(':') == std::string::npos)
      throw std::runtime_error(endpoint.headers_file + ": each line must be like Authorization: Bearer TOKEN");
    headers.reset(curl.curl_slist_append(headers.release(), line.c_str()));
  }
  WebAnswer answer;
  std::array<char, CURL_ERROR_SIZE> cause{};
  set(CURLOPT_URL, endpoint.url.c_str());
  set(CURLOPT_USERAGENT, "batsched/" BATSCHED_VERSION);
  set(CURLOPT_HTTPHEADER, headers.get());
  set(CURLOPT_NOPROXY, hosts_with_no_proxy().c_str());
  set(CURLOPT_WRITEFUNCTION, add_to_body);
  set(CURLOPT_WRITEDATA, &answer.body);
  set(CURLOPT_ERRORBUFFER, cause.data());
  if (!endpoint.ca_file.empty()) set(CURLOPT_CAINFO, endpoint.ca_file.c_str());
  if (!endpoint.username.empty()) {
    set(CURLOPT_USERNAME, endpoint.username.c_str());
    set(CURLOPT_PASSWORD, password_of(endpoint).c_str());
  }
  const CURLcode code = curl.curl_easy_perform(handle.get());
  if (answer.body.size() > kLargestBody)
    throw std::runtime_error(fmt::format("its answer is larger than the limit of {} MB", kLargestBody >> 20));
  if (code != CURLE_OK) throw std::runtime_error(cause[0] != 0 ? cause.data() : curl.curl_easy_strerror(code));
  curl.curl_easy_getinfo(handle.get(), CURLINFO_RESPONSE_CODE, &answer.status);
  return answer;
}

}  // namespace

std::string get_from(const Endpoint& endpoint) {
  WebAnswer answer = ask_web(endpoint, nullptr);
  if (answer.status != 200) answer.refuse();
  return std::move(answer.body);
}

void post_to(const Endpoint& endpoint, const std::string& json) {
  if (const WebAnswer answer = ask_web(endpoint, &json); answer.status / 100 != 2) answer.refuse();
}

}  // namespace batsched
