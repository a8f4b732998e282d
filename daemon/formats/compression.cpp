#include "daemon/formats/compression.h"

#define ZLIB_CONST
#include <brotli/decode.h>
#include <zlib.h>

#include <array>
#include <memory>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

bool has_deflate_header(std::string_view packed) {
  if (packed.size() < 2) return false;
  const unsigned head = static_cast<unsigned char>(packed[0]) << 8U | static_cast<unsigned char>(packed[1]);
  return head == 0x1F8B || ((head & 0x0F00U) == 0x0800 && head % 31 == 0);
}

}  // namespace

std::optional<std::string> inflated(std::string_view packed, std::size_t most) {
  constexpr int kEitherHeader = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, has_deflate_header(packed) ? kEitherHeader : -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> tidy(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  for (std::array<char, 16 << 10> piece{}; bytes.size() <= most;) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) throw BadValue("it is not whole gzip or DEFLATE data");
    bytes.append(piece.data(), piece.size() - stream.avail_out);
    if (status == Z_STREAM_END && bytes.size() <= most) return bytes;
  }
  return std::nullopt;
}

std::optional<std::string> from_brotli(std::string_view packed, std::size_t most) {
  std::string bytes;
  const std::unique_ptr<BrotliDecoderState, void (*)(BrotliDecoderState*)> decoder(
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance);
  if (!decoder) throw std::bad_alloc();
  const auto* next = reinterpret_cast<const std::uint8_t*>(packed.data());
  for (std::size_t left = packed.size(); bytes.size() <= most;) {
    std::size_t size = 0;
    const auto status = BrotliDecoderDecompressStream(decoder.get(), &left, &next, &size, nullptr, nullptr);
    if (status == BROTLI_DECODER_RESULT_SUCCESS) return bytes;
    if (status != BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT && BrotliDecoderHasMoreOutput(decoder.get()) == 0)
      throw BadValue("it is not whole Brotli data");
    const std::uint8_t* piece = BrotliDecoderTakeOutput(decoder.get(), &size);
    bytes.append(reinterpret_cast<const char*>(piece), size);
  }
  return std::nullopt;
}

}  // namespace batsched
