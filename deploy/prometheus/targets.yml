# The --metrics-listen address of each daemon. Prometheus rereads this file when it changes.
- targets: ["127.0.0.1:9464"]
