#include <gmock/gmock.h>

#include "daemon/http/limits.h"
#include "daemon/http/request_reader.h"

namespace batsched {
namespace {

class RequestReaderTest : public testing::Test {
 protected:
  /// Its method, path, parameter `a` and body; or the status of its refusal.
  static std::string read(const std::string& bytes, std::size_t piece = 1 << 20) {
    http::RequestReader reader;
    try {
      for (std::size_t at = 0; at < bytes.size(); at += piece) {
        std::string_view rest = std::string_view(bytes).substr(at, piece);
        while (!rest.empty() && reader.stage() != http::RequestReader::Stage::kWhole) {
          const bool in_head = reader.stage() == http::RequestReader::Stage::kHead;
          reader.take(rest);
          if (in_head && reader.stage() == http::RequestReader::Stage::kBody) reader.limit_body(10);
        }
      }
    } catch (const http::Refusal& refusal) {
      return std::to_string(refusal.status);
    }
    if (reader.stage() != http::RequestReader::Stage::kWhole) return "unfinished";
    return reader.request.method + ' ' + reader.request.path + ' ' + reader.request.parameter("a") + ' ' + reader.body;
  }

  static inline const std::string kPost = "POST /p%20q?a=x%26y+z&b HTTP/1.1\r\nHost: h\r\n";
};

TEST_F(RequestReaderTest, ThePiecesInWhichItComesDoNotCount) {
  for (const std::size_t piece : {1, 2, 7, 1000}) {
    EXPECT_EQ(read(kPost + "Content-Length: 5\r\n\r\nhello", piece), "POST /p q x&y z hello");
    EXPECT_EQ(read(kPost + "Transfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n", piece),
              "POST /p q x&y z hello");
  }
}

TEST_F(RequestReaderTest, ABodyThatIsCutOffIsNoRequest) {
  EXPECT_EQ(read(kPost + "Content-Length: 6\r\n\r\nhello"), "unfinished");
}

TEST_F(RequestReaderTest, ABodyIsBoundedHoweverItIsSent) {
  EXPECT_EQ(read(kPost + "Content-Length: 11\r\n\r\n"), "413");
  EXPECT_EQ(read(kPost + "Transfer-Encoding: chunked\r\n\r\n6\r\nhello \r\n5\r\nagain\r\n"), "413");
  EXPECT_EQ(read(kPost + "Transfer-Encoding: chunked\r\n\r\n6\r\nhello \r\n4\r\nback\r\n0\r\n\r\n"),
            "POST /p q x&y z hello back");
}

TEST_F(RequestReaderTest, NoMoreOfABodyThanItsLimitIsKept) {
  const std::string bytes = kPost + "Transfer-Encoding: chunked\r\n\r\nb\r\nhello again\r\n";
  std::string_view rest = bytes;
  http::RequestReader reader;
  reader.take(rest);
  reader.limit_body(10);
  EXPECT_THROW(while (!rest.empty()) reader.take(rest), http::Refusal);
  EXPECT_LE(reader.body.size(), 10U);
}

TEST_F(RequestReaderTest, TheHeadIsBounded) {
  EXPECT_EQ(read(kPost + "X: " + std::string(http::limits::kHeadBytes, 'x')), "431");
  std::string head = kPost;
  for (std::size_t count = 0; count <= http::limits::kHeaders; ++count) head += "X: x\r\n";
  EXPECT_EQ(read(head + "\r\n"), "431");
}

TEST_F(RequestReaderTest, ABodyWithTwoEndsIsRefused) {
  for (const char* lengths : {"Content-Length: 1\r\nContent-Length: 2", "Content-Length: -1",
                              "Content-Length: 1\r\nTransfer-Encoding: chunked"})
    EXPECT_EQ(read(kPost + lengths + "\r\n\r\n0\r\n\r\n"), "400") << lengths;
}

}  // namespace
}  // namespace batsched
