# Example alerts. vibmond judges the limits, at every frame; Prometheus passes its verdicts on,
# and notices when the monitoring itself fails. Route on the label `simulated` to keep tests apart.
groups:
  - name: vibmon-machines
    rules:
      - alert: VibrationAlarm
        expr: vibmon_alarm_state{state="alarm"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.alarm }} on {{ $labels.instance }} is in alarm"

      - alert: VibrationWarning
        expr: vibmon_alarm_state{state="warning"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.alarm }} on {{ $labels.instance }} is past its warning limit"

      - alert: BearingDamaged
        expr: vibmon_bearing_verdict{fault!="none"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The bearing at {{ $labels.group }} shows damage: {{ $labels.fault }}"

  - name: vibmon-health
    rules:
      - alert: VibmonDown
        expr: up{job="vibmon"} == 0 or vibmon_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No vibration values come from {{ $labels.instance }}"

      - alert: VibmonAlarmCannotJudge
        expr: vibmon_alarm_state{state="fault"} == 1 and on (job, instance) vibmon_up == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.alarm }} on {{ $labels.instance }} has no value to judge"

      - alert: VibmonSensorLost
        expr: max without (point) (vibmon_point_flag{flag=~"broken_wire|no_data"}) == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.group }} on {{ $labels.instance }}: {{ $labels.flag }}"

      - alert: VibmonLosingSamples
        expr: increase(vibmon_source_lost_samples_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} loses samples"

      - alert: VibmonNeedsAttention
        expr: vibmon_warnings > 0 or vibmon_trends_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has trouble such as a full disk; its page says which"
