# Copy to .github/workflows/performance.yml. For your own solver, build sphbench from its
# repository and add --program, as docs/regression-ci.md shows.
name: performance
on: pull_request
permissions:
  contents: read
jobs:
  regress:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - name: Install git, which the checkout needs to keep its history
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - name: Trust the checkout, which another user owns
        run: git config --global --add safe.directory "$PWD"
      - name: Compare with the base
        # HEAD is the request merged into its base, and HEAD^1 that base. The event's base.sha can be older.
        run: |
          status=0
          scripts/run regress --git 'HEAD^1' --budget 120 --out sphbench-out || status=$?
          if [ -f sphbench-out/summary.md ]; then cat sphbench-out/summary.md >> "$GITHUB_STEP_SUMMARY"; fi
          if [ "$status" = 3 ]; then echo "::warning::Too noisy to decide"; status=0; fi
          exit "$status"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: sphbench-out
          path: sphbench-out
