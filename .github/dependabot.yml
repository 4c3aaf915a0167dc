version: 2
updates:
  # One pull request for all the pins, since runtime.txt and dev.txt must agree.
  - package-ecosystem: pip
    directory: /requirements
    schedule:
      interval: monthly
    groups:
      pins:
        patterns: ["*"]
  - package-ecosystem: github-actions
    directory: /
    schedule:
      interval: monthly
