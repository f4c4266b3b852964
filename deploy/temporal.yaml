# Temporal's dynamic configuration. Without this it calls home.
frontend.enableServerVersionCheck:
  - value: false
