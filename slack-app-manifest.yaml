# Paste this at https://api.slack.com/apps ("Create New App", "From a manifest"),
# with the address of your own pages in `url`. docs/deploying.md has the remaining steps.
display_information:
  name: occwatch
  description: OCC contract adjustments, as alerts and on demand
  background_color: "#14283c"
features:
  bot_user:
    display_name: occwatch
  slash_commands:
    - command: /occ
      url: https://occwatch.example.com/slack/command
      description: Say what a contract delivers
      usage_hint: ROOT, ticker, OSI symbol, CUSIP, memo or issuer [YYYY-MM-DD]
      should_escape: false
oauth_config:
  scopes:
    bot:
      - commands
      - incoming-webhook
settings:
  org_deploy_enabled: false
  socket_mode_enabled: false
  token_rotation_enabled: false
