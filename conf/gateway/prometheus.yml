# A Prometheus that reads one gateway. Use its IP address, or a name from its host_names.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - vibmon-rules.yml

scrape_configs:
  - job_name: vibmon
    static_configs:
      - targets: ["127.0.0.1:9481"]
