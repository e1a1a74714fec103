# For `promtool test rules`. Each alert fires when it should, not before, and not for its near misses.
rule_files:
  - ../../deploy/prometheus/alerts.yml
evaluation_interval: 15s

tests:
  - name: a daemon that stays down, beside one that only restarts
    interval: 15s
    input_series:
      - {series: 'up{job="bandway", instance="a"}', values: 1x3 0x20}
      - {series: 'up{job="bandway", instance="b"}', values: 1x3 0 0 1x20}
      - {series: 'up{job="other", instance="c"}', values: 0x24}
    alert_rule_test:
      - {alertname: BandwayDown, eval_time: 105s, exp_alerts: []}
      - alertname: BandwayDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, job: bandway, instance: a}
            exp_annotations:
              summary: a cannot be scraped.
              action: &restart Read the daemon's log and start it again. What is lit stays lit meanwhile.

  - name: no daemon among the targets
    interval: 15s
    input_series:
      - {series: 'up{job="other", instance="c"}', values: 1x10}
    alert_rule_test:
      - alertname: BandwayDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, job: bandway}
            exp_annotations: {summary: Bandway cannot be scraped., action: *restart}

  - name: a failed commit, beside a short drain and a standby
    interval: 15s
    input_series:
      - {series: 'bandway_serving{instance="a"}', values: 1x3 0x20}
      - {series: 'bandway_serving{instance="b"}', values: 1x6 0 0 1x20}
      - {series: 'bandway_serving{instance="c"}', values: 0x24}
      - {series: 'bandway_leader{instance="c", prefix="/p"}', values: 0x24}
    alert_rule_test:
      - alertname: BandwayNotServing
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: "a takes no writes: a commit failed, or it is stuck."
              action: Read the daemon's log first. Then free or mend the disk of --data-dir, and restart it.

  - name: a network without a leader, beside a failover
    interval: 15s
    input_series:
      - {series: 'bandway_leader{instance="a", prefix="/lost"}', values: 1x3 0x20}
      - {series: 'bandway_leader{instance="b", prefix="/lost"}', values: 0x24}
      - {series: 'bandway_leader{instance="c", prefix="/well"}', values: 1x4 0x20}
      - {series: 'bandway_leader{instance="d", prefix="/well"}', values: 0x6 1x20}
    alert_rule_test:
      - {alertname: BandwayNoLeader, eval_time: 75s, exp_alerts: []}
      - alertname: BandwayNoLeader
        eval_time: 90s
        exp_alerts:
          - exp_labels: {severity: critical, prefix: /lost}
            exp_annotations:
              summary: No daemon leads "/lost", so every call is refused.
              action: Check etcd's quorum (`etcdctl endpoint health`) and its alarms, then the daemons' logs.

  - name: a standby that is cut off and one that is gone, beside one that restarts
    interval: 1m
    input_series:
      - {series: 'bandway_etcd_reachable{instance="a", prefix="/cut"}', values: 1x10}
      - {series: 'bandway_etcd_reachable{instance="b", prefix="/cut"}', values: 1 0x10}
      - {series: 'bandway_etcd_reachable{instance="c", prefix="/gone"}', values: 1x10}
      - {series: 'bandway_etcd_reachable{instance="d", prefix="/gone"}', values: 1 stale}
      - {series: 'bandway_etcd_reachable{instance="e", prefix="/well"}', values: 1x10}
      - {series: 'bandway_etcd_reachable{instance="f", prefix="/well"}', values: 1x4 0 0 1x4}
    alert_rule_test:
      - {alertname: BandwayNoStandby, eval_time: 5m, exp_alerts: []}
      - alertname: BandwayNoStandby
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, prefix: /cut}
            exp_annotations:
              summary: Only one daemon of "/cut" reaches etcd.
              action: &standby Start the other daemon, or mend its way to etcd.
          - exp_labels: {severity: warning, prefix: /gone}
            exp_annotations: {summary: Only one daemon of "/gone" reaches etcd., action: *standby}

  - name: a leader that keeps changing, beside an upgrade of both daemons
    interval: 1m
    input_series:
      - {series: 'bandway_takeovers_total{instance="a", prefix="/flap"}', values: 1x9 2 2 3 3 4 4}
      - {series: 'bandway_takeovers_total{instance="b", prefix="/flap"}', values: 0x9 0 1 1 2 2 3}
      - {series: 'bandway_takeovers_total{instance="c", prefix="/well"}', values: 1x9 0 0 1 1 1 1}
      - {series: 'bandway_takeovers_total{instance="d", prefix="/well"}', values: 0x9 1 1 0 0 0 0}
    alert_rule_test:
      - {alertname: BandwayLeaderFlapping, eval_time: 12m, exp_alerts: []}
      - alertname: BandwayLeaderFlapping
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, prefix: /flap}
            exp_annotations:
              summary: The leader of "/flap" keeps changing.
              action: Look for slow commits and a starved machine. If they must stay, lengthen --etcd-lease.

  - name: a deep queue and one that overflows between scrapes, beside other refusals
    interval: 15s
    input_series:
      - {series: 'bandway_queue_depth{instance="deep"}', values: 90x20}
      - {series: 'bandway_queue_limit{instance="deep"}', values: 100x20}
      - {series: 'bandway_queue_depth{instance="busy"}', values: 70x20}
      - {series: 'bandway_queue_limit{instance="busy"}', values: 100x20}
      - series: 'bandway_rpcs_total{instance="bursty", method="Batch", code="RESOURCE_EXHAUSTED"}'
        values: 0+5x20
      - series: 'bandway_rpcs_total{instance="busy", method="Snapshot", code="RESOURCE_EXHAUSTED"}'
        values: 0+5x20
      - series: 'bandway_rpcs_total{instance="busy", method="Watch", code="RESOURCE_EXHAUSTED"}'
        values: 0+5x20
      - series: 'bandway_rpcs_total{instance="busy", method="PlanMoves", code="RESOURCE_EXHAUSTED"}'
        values: 0+5x20
      - {series: 'bandway_rpcs_total{instance="busy", method="Batch", code="OK"}', values: 0+5x20}
    alert_rule_test:
      - {alertname: BandwayQueueSaturated, eval_time: 2m, exp_alerts: []}
      - alertname: BandwayQueueSaturated
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, instance: deep}
            exp_annotations:
              summary: The queue of deep is nearly full, or is refusing calls.
              action: &slow Slow the clients down or have them use Batch. If commits are slow, use a faster disk.
          - exp_labels: {severity: warning, instance: bursty}
            exp_annotations:
              summary: The queue of bursty is nearly full, or is refusing calls.
              action: *slow

  - name: a cut tells once of each customer that is out, and later of those that are unprotected
    interval: 30s
    input_series:
      - series: 'bandway_troubled_circuits{instance="a", state="down", label="a \"bank\"", priority="7"}'
        values: 2x40
      - {series: 'bandway_troubled_circuits{instance="a", state="down", priority="0"}', values: 1x40}
      - series: 'bandway_troubled_circuits{instance="a", state="down", label="restored", priority="9"}'
        values: 1 1 stale
      - series: 'bandway_troubled_circuits{instance="a", state="down", label="(others)", priority="(others)"}'
        values: 0x40
      - series: 'bandway_troubled_circuits{instance="a", state="unprotected", label="lab", priority="-1"}'
        values: 3x40
      - {series: 'bandway_circuits{instance="a", state="down"}', values: 3x40}
      - {series: 'bandway_circuits{instance="a", state="unprotected"}', values: 3x40}
      - {series: 'bandway_lightpaths_down{instance="a"}', values: 8x40}
      - {series: 'bandway_lightpath_violations{instance="a", kind="not_disjoint"}', values: 2x40}
    alert_rule_test:
      - {alertname: BandwayCircuitsDown, eval_time: 30s, exp_alerts: []}
      - alertname: BandwayCircuitsDown
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, state: down, label: a "bank", priority: "7"}
            exp_annotations:
              summary: 'Circuits labelled "a \"bank\"", of priority 7, that carry no light at a: 2.'
              action: &repair Find the links (`bandwayctl list links --state down`). Repair them, or run `bandwayctl link down --restore` on them.
          - exp_labels: {severity: critical, instance: a, state: down, priority: "0"}
            exp_annotations:
              summary: 'Circuits labelled "", of priority 0, that carry no light at a: 1.'
              action: *repair
      - {alertname: BandwayCircuitsUnprotected, eval_time: 14m, exp_alerts: []}
      - alertname: BandwayCircuitsUnprotected
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, state: unprotected, label: lab, priority: "-1"}
            exp_annotations:
              summary: 'Circuits labelled "lab", of priority -1, that have lost their protection at a: 3.'
              action: Find them (`bandwayctl list circuits --state unprotected`). Repair their links, or `bandwayctl reroute` them.
      - {alertname: BandwayLightpathsDown, eval_time: 16m, exp_alerts: []}
      - {alertname: BandwayTermsViolated, eval_time: 16m, exp_alerts: []}

  - name: a violation lasts, beside one that is soon mended
    interval: 1m
    input_series:
      - {series: 'bandway_lightpath_violations{instance="a", kind="reach"}', values: 4x20}
      - {series: 'bandway_lightpath_violations{instance="a", kind="max_length"}', values: 1x9 0x10}
    alert_rule_test:
      - {alertname: BandwayTermsViolated, eval_time: 14m, exp_alerts: []}
      - alertname: BandwayTermsViolated
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, kind: reach}
            exp_annotations:
              summary: "Lightpaths with the violation reach at a: 4."
              action: Find their circuits (`bandwayctl list circuits --violations`), and `bandwayctl reroute` them.

  - name: lightpaths stay too noisy, beside some that are soon moved and some that are too long
    interval: 1m
    input_series:
      - {series: 'bandway_lightpath_violations{instance="aged", kind="noise"}', values: 3x20 0x5}
      - {series: 'bandway_lightpath_violations{instance="moved", kind="noise"}', values: 0 0 0 6 6 6 6 0x20}
      - {series: 'bandway_lightpath_violations{instance="long", kind="reach"}', values: 1x9 0x15}
    alert_rule_test:
      - {alertname: BandwaySignalTooNoisy, eval_time: 4m, exp_alerts: []}
      - alertname: BandwaySignalTooNoisy
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: aged, kind: noise}
            exp_annotations:
              summary: "Lightpaths that fall short of their GSNR at aged: 3."
              action: Find them (`bandwayctl list circuits --violations`). `bandwayctl reroute` them, or choose a slower mode with `bandwayctl update --mode`.
      - {alertname: BandwayTermsViolated, eval_time: 18m, exp_alerts: []}
      - {alertname: BandwaySignalTooNoisy, eval_time: 23m, exp_alerts: []}

  - name: in release 0.1, lightpaths stay down, beside some soon restored and some that are draining
    interval: 15s
    input_series:
      - {series: 'bandway_lightpaths_down{instance="cut"}', values: 0x3 3x10 0x10}
      - {series: 'bandway_lightpaths_down{instance="restored"}', values: 0x6 9 9 0x16}
      - {series: 'bandway_lightpaths_down{instance="draining"}', values: 0x24}
      - {series: 'bandway_lightpaths_draining{instance="draining"}', values: 5x24}
    alert_rule_test:
      - {alertname: BandwayLightpathsDown, eval_time: 105s, exp_alerts: []}
      - alertname: BandwayLightpathsDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: cut}
            exp_annotations:
              summary: "Lightpaths on links that are down at cut: 3."
              action: *repair
      - {alertname: BandwayLightpathsDown, eval_time: 4m, exp_alerts: []}

  - name: high blocking, beside low blocking, a quiet network and an idle one
    interval: 1m
    input_series:
      - {series: 'bandway_requests_total{instance="high", outcome="placed"}', values: 0+90x30}
      - {series: 'bandway_requests_total{instance="high", outcome="blocked"}', values: 0+10x30}
      - {series: 'bandway_requests_total{instance="low", outcome="placed"}', values: 0+96x30}
      - {series: 'bandway_requests_total{instance="low", outcome="blocked"}', values: 0+4x30}
      - {series: 'bandway_requests_total{instance="quiet", outcome="placed"}', values: 0x30}
      - {series: 'bandway_requests_total{instance="quiet", outcome="blocked"}', values: 0x10 1x20}
      - {series: 'bandway_requests_total{instance="idle", outcome="placed"}', values: 0x30}
      - {series: 'bandway_requests_total{instance="idle", outcome="blocked"}', values: 0x30}
    alert_rule_test:
      - {alertname: BandwayHighBlocking, eval_time: 4m, exp_alerts: []}
      - alertname: BandwayHighBlocking
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, instance: high}
            exp_annotations:
              summary: high blocks 10% of requests.
              action: Repeat one with `bandwayctl compute --dry-run`, which names what is in the way.

  - name: one direction of a link fills, beside a link with no available wavelength
    interval: 1m
    input_series:
      - {series: 'bandway_link_wavelengths_used{link="L", from="Zürich", to="B"}', values: 38x40}
      - {series: 'bandway_link_wavelengths{link="L", from="Zürich", to="B"}', values: 40x40}
      - {series: 'bandway_link_bands_used{link="L", from="Zürich", to="B"}', values: 16x40}
      - {series: 'bandway_link_wavelengths_used{link="L", from="B", to="Zürich"}', values: 35x40}
      - {series: 'bandway_link_wavelengths{link="L", from="B", to="Zürich"}', values: 40x40}
      - {series: 'bandway_link_bands_used{link="L", from="B", to="Zürich"}', values: 15x40}
      - {series: 'bandway_link_wavelengths_used{link="dark", from="B", to="C"}', values: 0x40}
      - {series: 'bandway_link_wavelengths{link="dark", from="B", to="C"}', values: 0x40}
      - {series: bandway_network_bands, values: 16x40}
    alert_rule_test:
      - {alertname: BandwayLinkNearlyFull, eval_time: 9m, exp_alerts: []}
      - alertname: BandwayLinkNearlyFull
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, link: L, from: Zürich, to: B}
            exp_annotations:
              summary: Link "L" from "Zürich" has 95% of its wavelengths lit.
              action: Release what is unused (`bandwayctl list lightpaths --link`), or add a link beside it.
      - {alertname: BandwayLinkOutOfBands, eval_time: 29m, exp_alerts: []}
      - alertname: BandwayLinkOutOfBands
        eval_time: 31m
        exp_alerts:
          - exp_labels: {severity: info, link: L, from: Zürich, to: B}
            exp_annotations:
              summary: Link "L" from "Zürich" has no unused band.
              action: Look for nearly empty bands with `bandwayctl list waveband-paths --link`.

  - name: converters run low, beside nodes with enough, with none and with no limit
    interval: 1m
    input_series:
      - {series: 'bandway_node_free_converters{node="low"}', values: 1x20}
      - {series: 'bandway_node_converters{node="low"}', values: 20x20}
      - {series: 'bandway_node_free_converters{node="enough"}', values: 3x20}
      - {series: 'bandway_node_converters{node="enough"}', values: 20x20}
      - {series: 'bandway_node_free_converters{node="none"}', values: 0x20}
      - {series: 'bandway_node_converters{node="none"}', values: 0x20}
      - {series: 'bandway_node_free_converters{node="unlimited"}', values: Inf Inf Inf Inf Inf Inf Inf Inf Inf Inf Inf Inf}
      - {series: 'bandway_node_converters{node="unlimited"}', values: Inf Inf Inf Inf Inf Inf Inf Inf Inf Inf Inf Inf}
    alert_rule_test:
      - {alertname: BandwayConvertersNearlyGone, eval_time: 9m, exp_alerts: []}
      - alertname: BandwayConvertersNearlyGone
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, node: low}
            exp_annotations:
              summary: Node "low" has 5% of its converters free.
              action: Release what is unused (`bandwayctl list lightpaths --node`), or add converters there.

  - name: a call that lasts, beside a solver that is always busy with short ones
    interval: 15s
    input_series:
      - {series: 'bandway_solver_busy_seconds{instance="a"}', values: 0+15x8}
      - {series: 'bandway_solver_busy_seconds{instance="b"}', values: 2x8}
    alert_rule_test:
      - {alertname: BandwaySolverStuck, eval_time: 30s, exp_alerts: []}
      - alertname: BandwaySolverStuck
        eval_time: 45s
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: The solver of a has been on one call for 45s.
              action: Have clients send smaller batches, or set deadlines. If it is stuck, restart the daemon.

  - name: a log that drops lines, beside one that once did
    interval: 1m
    input_series:
      - {series: 'bandway_log_lines_dropped_total{instance="a"}', values: 0x2 40x20}
      - {series: 'bandway_log_lines_dropped_total{instance="b"}', values: 7x23}
    alert_rule_test:
      - alertname: BandwayLogLinesDropped
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: The log of a is losing lines.
              action: Mend whatever reads its standard error, or free the log's disk. The state is not affected.
      - {alertname: BandwayLogLinesDropped, eval_time: 15m, exp_alerts: []}

  - name: a certificate that runs out after 20 minutes, beside one that is renewed and one of 15 days
    interval: 1m
    input_series:
      - {series: 'bandway_certificate_expiry_timestamp_seconds{instance="a", flag="etcd-cert"}', values: 1200x30}
      - {series: 'bandway_certificate_expiry_timestamp_seconds{instance="a", flag="tls-cert"}', values: 1200x5 9000000x25}
      - {series: 'bandway_certificate_expiry_timestamp_seconds{instance="b", flag="tls-cert"}', values: 1296000x30}
    alert_rule_test:
      - alertname: BandwayCertificateExpiring
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, flag: etcd-cert}
            exp_annotations:
              summary: The --etcd-cert of a has under 14 days left.
              action: &renew Renew the file. If you have, the daemon's log says why it keeps the old one.
      - {alertname: BandwayCertificateExpired, eval_time: 19m, exp_alerts: []}
      - alertname: BandwayCertificateExpired
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, flag: etcd-cert}
            exp_annotations:
              summary: The --etcd-cert of a has expired, so new connections fail.
              action: *renew

  - name: connections that keep being dropped, beside one burst
    interval: 1m
    input_series:
      - {series: 'bandway_connections_dropped_total{instance="a"}', values: 0+2x20}
      - {series: 'bandway_connections_dropped_total{instance="b"}', values: 0 1000x19}
    alert_rule_test:
      - {alertname: BandwayConnectionsDropped, eval_time: 15m, exp_alerts: []}
      - alertname: BandwayConnectionsDropped
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: a keeps closing connections against their clients' will.
              action: Find the client that leaks connections or does not read, or raise --connection-limit.
