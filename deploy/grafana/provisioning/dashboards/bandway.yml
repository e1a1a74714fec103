apiVersion: 1
providers:
  - name: bandway
    folder: Bandway
    type: file
    options:
      # Where the package installs them, and where the compose file mounts them.
      path: /usr/share/bandway/grafana/dashboards
