// Gauges that are made afresh for each scrape.
#pragma once

#include <prometheus/metric_family.h>

#include <utility>
#include <vector>

namespace bandway {

inline prometheus::MetricFamily GaugeFamily(const char* name, const char* help) {
  return {name, help, prometheus::MetricType::Gauge};
}

inline void AddSample(prometheus::MetricFamily& family,
                      std::vector<prometheus::ClientMetric::Label> labels, double value) {
  prometheus::ClientMetric& sample = family.metric.emplace_back();
  sample.label = std::move(labels);
  sample.gauge.value = value;
}

// A family with one sample and no labels.
inline prometheus::MetricFamily SingleGauge(const char* name, const char* help, double value) {
  prometheus::MetricFamily family = GaugeFamily(name, help);
  AddSample(family, {}, value);
  return family;
}

}  // namespace bandway
