# Stands in for deploy/prometheus/targets.yml in the compose file.
- targets: ["bandwayd:9464"]
