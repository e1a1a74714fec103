// A small HTTP/1.1 server, on one thread for all connections, so that an idle one delays no other.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/base/file.h"

namespace bandway {

struct HttpRequest {
  std::string method;  // A HEAD comes as a GET.
  std::string path;    // Without the query.
  std::string query;   // What follows the "?", as it came.
  std::string host;    // The Host header, or empty.
};

struct HttpResponse {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;  // It is compressed for a client that takes gzip.
  std::vector<std::pair<std::string, std::string>> headers;  // Any others, by name.
};

// Destroying it closes the port and every connection, and waits for a handler that is running.
class HttpServer {
 public:
  using Handler = std::function<HttpResponse(const HttpRequest&)>;

  // One more takes the place of the one that has been idle longest.
  static constexpr size_t kMaxConnections = 32;

  // `socket` is listening.
  static std::unique_ptr<HttpServer> Start(FileDescriptor socket, Handler handler);
  virtual ~HttpServer() = default;
};

}  // namespace bandway
