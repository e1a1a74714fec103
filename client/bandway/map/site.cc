#include "client/bandway/map/site.h"

#include <arpa/inet.h>

#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "client/bandway/map/page.h"
#include "core/flags/values.h"

namespace bandway {
namespace {

constexpr char kServedPolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

// The port does not matter, since a tunnel may change it.
bool IsOwnHost(const std::string& header, const std::string& own_name) {
  std::optional<Address> address = ParseAddress(header);
  if (!address) address = ParseAddress(header + ":80");
  if (!address) return false;
  const std::string& host = address->host;
  in_addr ipv4 = {};
  if (inet_pton(AF_INET, host.c_str(), &ipv4) == 1) return host.starts_with("127.");
  return host == "::1" || absl::EqualsIgnoreCase(host, "localhost") ||
         absl::EqualsIgnoreCase(host, own_name);
}

HttpResponse Respond(const HttpRequest& request, const LiveMap& map, const std::string& own_name) {
  if (!IsOwnHost(request.host, own_name)) {
    return {.status = 403, .body = "The map answers only to localhost or a loopback address.\n"};
  }
  if (request.method != "GET") {
    return {.status = 405, .body = "The map is read-only.\n", .headers = {{"Allow", "GET, HEAD"}}};
  }
  if (request.path == "/") {
    return {.content_type = "text/html; charset=utf-8", .body = ServedMapPage(map.NewsAfter(""))};
  }
  if (request.path == "/news") {
    return {.content_type = "application/json",
            .body = map.NewsAfter(absl::StripPrefix(request.query, "after="))};
  }
  if (request.path == "/map.css") {
    return {.content_type = "text/css; charset=utf-8", .body = MapStyle()};
  }
  if (request.path == "/map.js") {
    return {.content_type = "text/javascript; charset=utf-8", .body = MapScript()};
  }
  return {.status = 404, .body = "The map is at /.\n"};
}

}  // namespace

HttpServer::Handler MapSite(const LiveMap& map, std::string own_name) {
  return [&map, own_name = std::move(own_name)](const HttpRequest& request) {
    HttpResponse response = Respond(request, map, own_name);
    response.headers.insert(response.headers.end(),
                            {{"Content-Security-Policy", kServedPolicy},
                             {"Cross-Origin-Resource-Policy", "same-origin"},
                             {"X-Content-Type-Options", "nosniff"},
                             {"Cache-Control", "no-store"}});
    return response;
  };
}

}  // namespace bandway
