#include "daemon/mqtt/diagnosis.h"

#include <asio/connect.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/ssl.hpp>
#include <fmt/format.h>

namespace batsched {
namespace {

std::string load_certificates(asio::ssl::context& tls, const MqttSettings& settings) {
  asio::error_code error;
  settings.ca_file.empty() ? tls.set_default_verify_paths(error) : tls.load_verify_file(settings.ca_file, error);
  if (error) return "the certificate in mqtt.ca_file cannot be used: " + error.message();
  if (settings.cert_file.empty()) return "";
  tls.set_password_callback([](std::size_t /*size*/, auto /*purpose*/) { return std::string(); });
  tls.use_certificate_chain_file(settings.cert_file, error);
  if (!error)
    tls.use_private_key_file(settings.key_file.empty() ? settings.cert_file : settings.key_file,
                             asio::ssl::context::pem, error);
  return error ? "the client certificate or its key cannot be used: " + error.message() : "";
}

}  // namespace

std::string diagnose_connection(const Address& address, const MqttSettings& settings) {
  asio::io_context io;
  asio::error_code error;
  const auto endpoints = asio::ip::tcp::resolver(io).resolve(address.host, std::to_string(address.port), error);
  if (error) return fmt::format("the name {} cannot be resolved: {}", address.host, error.message());
  asio::ssl::context tls(asio::ssl::context::tls_client);
  if (std::string fault = address.tls ? load_certificates(tls, settings) : ""; !fault.empty()) return fault;
  asio::ssl::stream<asio::ip::tcp::socket> stream(io, tls);
  stream.set_verify_mode(asio::ssl::verify_peer);
  SSL_set1_host(stream.native_handle(), address.host.c_str());

  std::string finding = "nothing answers at that address";
  char byte = 0;
  const auto refuses_us = [&](const asio::error_code& cause) {
    return fmt::format(
        "it refused {}: {}",
        settings.cert_file.empty() ? "TLS without a client certificate (mqtt.cert_file)" : "our client certificate",
        cause.message());
  };
  const auto after_handshake = [&](const asio::error_code& cause) {
    if (const auto verdict = SSL_get_verify_result(stream.native_handle()); verdict != X509_V_OK) {
      finding =
          fmt::format("its certificate is not valid for {}: {}", address.host, X509_verify_cert_error_string(verdict));
    } else if (cause) {
      finding = cause.message().find("alert") != std::string::npos
                    ? refuses_us(cause)
                    : "the TLS handshake failed; is this its TLS port? " + cause.message();
    } else {
      // TLS 1.3 judges the client's certificate after the handshake.
      stream.async_read_some(asio::buffer(&byte, 1), [&](const asio::error_code& late, std::size_t /*size*/) {
        finding = late ? refuses_us(late) : finding;
      });
    }
  };
  asio::async_connect(stream.lowest_layer(), endpoints, [&](const asio::error_code& cause, const auto& /*endpoint*/) {
    finding = cause ? cause.message()
              : !address.path.empty()
                  ? fmt::format("it takes the connection but opens no WebSocket at {}; is this its port for {}?",
                                address.path, address.tls ? "wss://" : "ws://")
              : address.tls ? "it takes the connection but does not answer"
                            : "it takes the connection but does not answer; does it want TLS (ssl://)?";
    if (!cause && address.tls) stream.async_handshake(asio::ssl::stream_base::client, after_handshake);
  });
  io.run_for(std::chrono::seconds(2));
  return finding;
}

}  // namespace batsched
