#include "server/http/server.h"

// Boost 1.74's coroutines compile with neither GCC 12 nor a recent Clang.
#define BOOST_ASIO_DISABLE_CO_AWAIT

#include <fcntl.h>
#include <zlib.h>

#include <algorithm>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/rfc7230.hpp>
#include <chrono>
#include <list>
#include <optional>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace bandway {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using boost::system::error_code;
using Tcp = asio::ip::tcp;
using Request = http::request<http::empty_body>;

// For a request to arrive whole, and for its answer to be read.
constexpr std::chrono::seconds kPatience(30);
constexpr std::chrono::milliseconds kAcceptPause(50);

std::string Gzip(std::string text) {
  constexpr int kWithGzipHeader = 16 + MAX_WBITS;
  z_stream stream = {};
  BANDWAY_CHECK(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, kWithGzipHeader, MAX_MEM_LEVEL,
                             Z_DEFAULT_STRATEGY) == Z_OK);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  BANDWAY_CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string Serialize(HttpResponse response, const Request& request, bool keep_alive) {
  const bool packs = http::ext_list(request[http::field::accept_encoding]).exists("gzip");
  const std::string body = packs ? Gzip(std::move(response.body)) : std::move(response.body);
  std::string headers;
  for (const auto& [name, value] : response.headers) {
    absl::StrAppend(&headers, "\r\n", name, ": ", value);
  }
  return absl::StrCat(
      "HTTP/1.1 ", response.status, " ",
      std::string(http::obsolete_reason(http::int_to_status(response.status))), headers,
      "\r\nContent-Type: ", response.content_type, packs ? "\r\nContent-Encoding: gzip" : "",
      "\r\nContent-Length: ", body.size(), "\r\nConnection: ", keep_alive ? "keep-alive" : "close",
      "\r\n\r\n", request.method() == http::verb::head ? absl::string_view() : body);
}

// It lives for as long as a read or a write of its own is under way.
class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(Tcp::socket socket, const HttpServer::Handler& handler)
      : socket_(std::move(socket)), timer_(socket_.get_executor()), handler_(handler) {}

  void Read() {
    Allow(/*is_answering=*/false);
    http::async_read(
        socket_, buffer_, parser_.emplace(),
        [self = shared_from_this()](error_code error, size_t) { self->Answer(error); });
  }

  void Close() {
    error_code ignored;
    socket_.close(ignored);  // NOLINT(bugprone-unused-return-value)
  }

  // The least is the first to give way.
  auto claim() const { return std::pair(is_answering_, timer_.expiry()); }

 private:
  void Allow(bool is_answering) {
    is_answering_ = is_answering;
    timer_.expires_after(kPatience);
    timer_.async_wait([weak = weak_from_this()](error_code cancelled) {
      if (const auto self = weak.lock(); self && !cancelled) self->Close();
    });
  }

  void Answer(error_code error) {
    const bool is_malformed =
        error.category() == make_error_code(http::error::bad_method).category();
    if (error == http::error::end_of_stream || (error && !is_malformed)) return;
    const Request& request = parser_->get();
    const bool keep_alive = !error && request.keep_alive();
    // No body is read. The handler still gets to refuse a method that comes with one.
    const bool is_handled =
        !error || (error == http::error::unexpected_body && request.method() != http::verb::get &&
                   request.method() != http::verb::head);
    reply_ = Serialize(
        is_handled ? Handle(request) : HttpResponse{.status = 400, .body = error.message() + "\n"},
        request, keep_alive);
    Allow(/*is_answering=*/true);
    asio::async_write(socket_, asio::buffer(reply_),
                      [self = shared_from_this(), keep_alive](error_code failed, size_t) {
                        self->reply_ = std::string();
                        if (!failed && keep_alive) self->Read();
                      });
  }

  HttpResponse Handle(const Request& request) const {
    const std::string target(request.target());
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(target, absl::MaxSplits('?', 1));
    return handler_(
        {request.method() == http::verb::head ? "GET" : std::string(request.method_string()),
         parts.first, parts.second, std::string(request[http::field::host])});
  }

  Tcp::socket socket_;
  asio::steady_timer timer_;
  const HttpServer::Handler& handler_;
  boost::beast::flat_buffer buffer_;  // The parser bounds it, at 8 KiB of headers.
  std::optional<http::request_parser<http::empty_body>> parser_;
  std::string reply_;
  bool is_answering_ = false;
};

class AsioHttpServer final : public HttpServer {
 public:
  AsioHttpServer(const FileDescriptor& socket, Handler handler) : handler_(std::move(handler)) {
    sockaddr_storage own = {};
    socklen_t length = sizeof own;
    ::getsockname(socket.get(), reinterpret_cast<sockaddr*>(&own), &length);
    acceptor_.assign(own.ss_family == AF_INET ? Tcp::v4() : Tcp::v6(),
                     ::fcntl(socket.get(), F_DUPFD_CLOEXEC, 0));
    Accept();
    thread_ = std::jthread([this] { context_.run(); });
  }
  ~AsioHttpServer() override { context_.stop(); }

 private:
  void Accept() {
    acceptor_.async_accept([this](error_code error, Tcp::socket socket) {
      if (error) {  // Such as a lack of file descriptors, which passes.
        pause_.expires_after(kAcceptPause);
        pause_.async_wait([this](error_code) { Accept(); });
        return;
      }
      MakeRoom();
      const auto session = std::make_shared<Session>(std::move(socket), handler_);
      sessions_.push_back(session);
      session->Read();
      Accept();
    });
  }

  void MakeRoom() {
    sessions_.remove_if([](const auto& session) { return session.expired(); });
    if (sessions_.size() < kMaxConnections) return;
    const auto weakest =
        std::ranges::min_element(sessions_, {}, [](const auto& it) { return it.lock()->claim(); });
    weakest->lock()->Close();
    sessions_.erase(weakest);
  }

  const Handler handler_;
  asio::io_context context_{1};
  Tcp::acceptor acceptor_{context_};
  asio::steady_timer pause_{context_};
  std::list<std::weak_ptr<Session>> sessions_;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<HttpServer> HttpServer::Start(FileDescriptor socket, Handler handler) {
  return std::make_unique<AsioHttpServer>(socket, std::move(handler));
}

}  // namespace bandway
