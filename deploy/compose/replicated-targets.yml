# Stands in for deploy/prometheus/targets.yml in replicated.yml.
- targets: ["bandwayd:9464", "bandwayd-2:9464"]
