# Add this to your .pre-commit-config.yaml, and fill in where you get RulER from.
repos:
  - repo: https://github.com/OWNER/REPOSITORY
    rev: COMMIT
    hooks:
      - id: ruler-check
        # The hook has a Python of its own. List the packages that a Python side imports:
        additional_dependencies: []
