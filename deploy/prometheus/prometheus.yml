# Prometheus for Bandway. To use one that you already run, copy the job and the rule file into it.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts know the daemon by this job name.
  - job_name: bandway
    file_sd_configs:
      - files: [targets.yml]
