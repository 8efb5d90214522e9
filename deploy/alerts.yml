# Example rules for Prometheus. They expect each node to be scraped directly, by a job named "foyer".
groups:
  - name: foyer
    rules:
      - alert: FoyerDown
        expr: absent(up{job="foyer"} == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No node answers, so no guest can sign in. A lost database can also look like this.

      - alert: FoyerNodeDown
        expr: up{job="foyer"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} does not answer.'

      - alert: FoyerDatabaseLost
        expr: foyer_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} cannot read its database.'

      - alert: FoyerGatewayDown
        expr: max by (site) (foyer_gateway_up) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Guests cannot sign in at {{ $labels.site }}. Run: foyer gateway check {{ $labels.site }}'

      - alert: FoyerGatewaySlow
        expr: histogram_quantile(0.9, sum by (site, le) (rate(foyer_gateway_call_seconds_bucket[10m]))) > 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: 'One call in ten to the gateway of {{ $labels.site }} takes over a second.'

      - alert: FoyerLoginsFailing
        expr: |
          sum by (site, method) (increase(foyer_logins_total{outcome="failure"}[15m])) > 20
          and
          sum by (site, method) (rate(foyer_logins_total{outcome="failure"}[15m]))
            / sum by (site, method) (rate(foyer_logins_total[15m])) > 0.7
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'Most {{ $labels.method }} logins fail at {{ $labels.site }}. The audit log gives the reasons.'

      - alert: FoyerJobsBehind
        expr: max by (kind) (foyer_jobs{state="due"}) > 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value }} jobs of the kind {{ $labels.kind }} are waiting.'

      - alert: FoyerJobsFailing
        expr: max by (kind) (foyer_jobs{state="failing"}) > 0
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: 'Jobs of the kind {{ $labels.kind }} keep failing. Look for "job failed" in the log.'

      - alert: FoyerMemoryHigh
        expr: process_resident_memory_bytes{job="foyer"} > 800e6
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} uses over 800 MB.'
