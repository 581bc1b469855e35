# Copy this to .github/workflows/, and fill in the first two variables.
name: RulER

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

env:
  # Where you get RulER from. It is not on PyPI, so never install it by its name.
  RULER_REPOSITORY: https://github.com/OWNER/REPOSITORY
  RULER_REVISION: COMMIT
  RULER_CACHE_LIMIT: 500M

jobs:
  check:
    # It comes with g++, a JDK, node and Go. Add steps for your port's own packages.
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false

      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"

      - name: Install RulER and its sandbox
        run: |
          python -m pip install "git+$RULER_REPOSITORY@$RULER_REVISION"
          sudo apt-get update -qq
          sudo apt-get install -qq -y bubblewrap
          sudo tee /etc/apparmor.d/bwrap >/dev/null <<'END'
          abi <abi/4.0>,
          profile bwrap /usr/bin/bwrap flags=(unconfined) {
            userns,
          }
          END
          sudo apparmor_parser -r /etc/apparmor.d/bwrap

      - uses: actions/cache/restore@v4
        id: cache
        with:
          path: ~/.cache/ruler
          key: ruler-${{ runner.os }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: ruler-${{ runner.os }}-

      - name: Check the ports
        run: ruler check --format markdown >>"$GITHUB_STEP_SUMMARY"

      # The verdicts are in the cache by now, so this is quick.
      - name: Write the JUnit report
        if: ${{ !cancelled() }}
        run: ruler check --format junit -o "$RUNNER_TEMP/ruler.xml"

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: ruler-junit
          path: ${{ runner.temp }}/ruler.xml

      # Also after a difference, since the next run then checks only the fix.
      - uses: actions/cache/save@v4
        if: ${{ !cancelled() && steps.cache.outputs.cache-primary-key }}
        with:
          path: ~/.cache/ruler
          key: ${{ steps.cache.outputs.cache-primary-key }}
