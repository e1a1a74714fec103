#include "server/observe/metrics_page.h"

#include <prometheus/counter.h>
#include <prometheus/registry.h>
#include <prometheus/summary.h>
#include <prometheus/text_serializer.h>

#include <chrono>
#include <utility>

namespace bandway {

HttpServer::Handler MakeMetricsPage(std::vector<std::shared_ptr<prometheus::Collectable>> sources) {
  const auto own = std::make_shared<prometheus::Registry>();
  sources.push_back(own);
  const auto counter = [&](const char* name, const char* help) {
    return &prometheus::BuildCounter().Name(name).Help(help).Register(*own).Add({});
  };
  auto* scrapes = counter("exposer_scrapes_total", "Scrapes of the metrics.");
  auto* bytes = counter("exposer_transferred_bytes_total", "Their bytes, before compression.");
  auto* latencies =
      &prometheus::BuildSummary()
           .Name("exposer_request_latencies")
           .Help("The time that they took, in microseconds.")
           .Register(*own)
           .Add({}, prometheus::Summary::Quantiles{{0.5, 0.05}, {0.9, 0.01}, {0.99, 0.001}});

  return [=, sources = std::move(sources)](const HttpRequest& request) -> HttpResponse {
    if (request.path != "/metrics")
      return {.status = 404, .body = "The metrics are at /metrics.\n"};
    if (request.method != "GET") return {.status = 405, .body = "Use GET.\n"};
    const auto start = std::chrono::steady_clock::now();
    std::string page;
    for (const auto& source : sources) {
      page += prometheus::TextSerializer().Serialize(source->Collect());
    }
    latencies->Observe(
        std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start)
            .count());
    scrapes->Increment();
    bytes->Increment(static_cast<double>(page.size()));
    return {.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = std::move(page)};
  };
}

}  // namespace bandway
