groups:
  - name: bandway-service
    rules:
      - alert: BandwayDown
        expr: up{job="bandway"} == 0 or absent(up{job="bandway"})
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ or $labels.instance "Bandway" }} cannot be scraped.'
          action: Read the daemon's log and start it again. What is lit stays lit meanwhile.

      # A standby is not meant to serve.
      - alert: BandwayNotServing
        expr: bandway_serving == 0 unless ignoring (prefix) bandway_leader == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} takes no writes: a commit failed, or it is stuck."
          action: Read the daemon's log first. Then free or mend the disk of --data-dir, and restart it.

      # The depth is sampled and can miss bursts, so refusals count too. Long calls have their own limits.
      - alert: BandwayQueueSaturated
        expr: |
          avg_over_time(bandway_queue_depth[1m]) / bandway_queue_limit > 0.8
          or sum without (method, code) (
            rate(bandway_rpcs_total{code="RESOURCE_EXHAUSTED", method!~"Snapshot|Watch|PlanMoves"}[1m])
          ) > 0
        for: 3m
        labels:
          severity: warning
        annotations:
          summary: The queue of {{ $labels.instance }} is nearly full, or is refusing calls.
          action: Slow the clients down or have them use Batch. If commits are slow, use a faster disk.

      # Every other call waits meanwhile.
      - alert: BandwaySolverStuck
        expr: bandway_solver_busy_seconds > 30
        labels:
          severity: warning
        annotations:
          summary: The solver of {{ $labels.instance }} has been on one call for {{ $value | humanizeDuration }}.
          action: Have clients send smaller batches, or set deadlines. If it is stuck, restart the daemon.

      # One burst, as from a port scan, is no trouble.
      - alert: BandwayConnectionsDropped
        expr: increase(bandway_connections_dropped_total[5m]) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} keeps closing connections against their clients' will."
          action: Find the client that leaks connections or does not read, or raise --connection-limit.

      - alert: BandwayLogLinesDropped
        expr: increase(bandway_log_lines_dropped_total[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: The log of {{ $labels.instance }} is losing lines.
          action: Mend whatever reads its standard error, or free the log's disk. The state is not affected.

  # A renewed file counts only once the daemon has taken it.
  - name: bandway-certificates
    rules:
      - alert: BandwayCertificateExpiring
        expr: (bandway_certificate_expiry_timestamp_seconds - time()) / 86400 < 14
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The --{{ $labels.flag }} of {{ $labels.instance }} has under 14 days left.
          action: &renew Renew the file. If you have, the daemon's log says why it keeps the old one.

      - alert: BandwayCertificateExpired
        expr: bandway_certificate_expiry_timestamp_seconds - time() <= 0
        labels:
          severity: critical
        annotations:
          summary: The --{{ $labels.flag }} of {{ $labels.instance }} has expired, so new connections fail.
          action: *renew

  # These know a network's daemons by their --etcd-prefix.
  - name: bandway-replication
    rules:
      - alert: BandwayNoLeader
        expr: sum by (prefix) (bandway_leader) == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: No daemon leads {{ $labels.prefix | printf "%q" }}, so every call is refused.
          action: Check etcd's quorum (`etcdctl endpoint health`) and its alarms, then the daemons' logs.

      - alert: BandwayNoStandby
        expr: sum by (prefix) (bandway_etcd_reachable) == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Only one daemon of {{ $labels.prefix | printf "%q" }} reaches etcd.
          action: Start the other daemon, or mend its way to etcd.

      - alert: BandwayLeaderFlapping
        expr: sum by (prefix) (increase(bandway_takeovers_total[15m])) > 4
        labels:
          severity: warning
        annotations:
          summary: The leader of {{ $labels.prefix | printf "%q" }} keeps changing.
          action: Look for slow commits and a starved machine. If they must stay, lengthen --etcd-lease.

  - name: bandway-network
    rules:
      # The wait leaves a controller time to restore them.
      - alert: BandwayCircuitsDown
        expr: bandway_troubled_circuits{state="down"} > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: >-
            Circuits labelled {{ $labels.label | printf "%q" }}, of priority {{ $labels.priority }},
            that carry no light at {{ $labels.instance }}: {{ $value }}.
          action: Find the links (`bandwayctl list links --state down`). Repair them, or run `bandwayctl link down --restore` on them.

      - alert: BandwayCircuitsUnprotected
        expr: bandway_troubled_circuits{state="unprotected"} > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: >-
            Circuits labelled {{ $labels.label | printf "%q" }}, of priority {{ $labels.priority }},
            that have lost their protection at {{ $labels.instance }}: {{ $value }}.
          action: Find them (`bandwayctl list circuits --state unprotected`). Repair their links, or `bandwayctl reroute` them.

      # Sooner than other terms, since such a lightpath has begun to use up its margin.
      - alert: BandwaySignalTooNoisy
        expr: bandway_lightpath_violations{kind="noise"} > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Lightpaths that fall short of their GSNR at {{ $labels.instance }}: {{ $value }}."
          action: Find them (`bandwayctl list circuits --violations`). `bandwayctl reroute` them, or choose a slower mode with `bandwayctl update --mode`.

      # Noise has its own alert, and so have legs that are not disjoint, as unprotected circuits.
      - alert: BandwayTermsViolated
        expr: bandway_lightpath_violations{kind!~"not_disjoint|noise"} > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Lightpaths with the violation {{ $labels.kind }} at {{ $labels.instance }}: {{ $value }}."
          action: Find their circuits (`bandwayctl list circuits --violations`), and `bandwayctl reroute` them.

      # Only for daemons of release 0.1. In later ones, the alerts on circuits tell of the same faults.
      - alert: BandwayLightpathsDown
        expr: bandway_lightpaths_down > 0 unless ignoring (state) bandway_circuits
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Lightpaths on links that are down at {{ $labels.instance }}: {{ $value }}."
          action: Find the links (`bandwayctl list links --state down`). Repair them, or run `bandwayctl link down --restore` on them.

      # On a quiet network, one or two blocked requests are not a trend.
      - alert: BandwayHighBlocking
        expr: |
          sum without (outcome) (rate(bandway_requests_total{outcome="blocked"}[15m]))
            / sum without (outcome) (rate(bandway_requests_total[15m])) > 0.05
          and sum without (outcome) (increase(bandway_requests_total{outcome="blocked"}[15m])) >= 5
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} blocks {{ $value | humanizePercentage }} of requests."
          action: Repeat one with `bandwayctl compute --dry-run`, which names what is in the way.

      - alert: BandwayLinkNearlyFull
        expr: bandway_link_wavelengths_used / bandway_link_wavelengths >= 0.9
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: >-
            Link {{ $labels.link | printf "%q" }} from {{ $labels.from | printf "%q" }} has
            {{ $value | humanizePercentage }} of its wavelengths lit.
          action: Release what is unused (`bandwayctl list lightpaths --link`), or add a link beside it.

      # Such a link carries only what can join a waveband path, however many wavelengths are free.
      - alert: BandwayLinkOutOfBands
        expr: bandway_link_bands_used >= ignoring (link, from, to) group_left bandway_network_bands
        for: 30m
        labels:
          severity: info
        annotations:
          summary: >-
            Link {{ $labels.link | printf "%q" }} from {{ $labels.from | printf "%q" }} has no unused band.
          action: Look for nearly empty bands with `bandwayctl list waveband-paths --link`.

      # With no converters, or no limit, the quotient is NaN and passes no comparison.
      - alert: BandwayConvertersNearlyGone
        expr: bandway_node_free_converters / bandway_node_converters <= 0.1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: >-
            Node {{ $labels.node | printf "%q" }} has {{ $value | humanizePercentage }} of its
            converters free.
          action: Release what is unused (`bandwayctl list lightpaths --node`), or add converters there.
