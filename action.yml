name: sphbench regress
description: Fails a pull request that slows a Google Benchmark program, and says so in one comment.
branding:
  icon: activity
  color: blue
inputs:
  program:
    description: The benchmark program that the build makes, from the top of the repository. Leave it out for sphbench itself.
  build:
    description: The shell command that builds it. The default is a CMake release build in `build`.
  base:
    description: The revision to compare with. The default is the pull request's base, or the commit before the push.
  measure:
    description: "`time`, or `instructions`, which no other job can disturb."
  threshold:
    description: The least change that matters. The default is 3% of time, or 0.5% of instructions.
  filter:
    description: A regular expression that the benchmarks' names must contain.
  budget:
    description: Seconds to spend on measuring. The default for time is 120.
  bisect:
    description: Whether to find the commit that brought a slowdown.
    default: "false"
  no-cache:
    description: Whether to build each commit from nothing.
    default: "false"
  fail-if-undecided:
    description: Whether a runner that is too noisy for a verdict fails the job.
    default: "false"
  comment:
    description: "Whether to keep a comment on the pull request. It needs `pull-requests: write`."
    default: "true"
  token:
    description: The token that writes the comment.
    default: ${{ github.token }}
outputs:
  verdict:
    description: passed, failed, undecided or broken.
    value: ${{ steps.regress.outputs.verdict }}
  report:
    description: The folder that holds report.html, results.json, junit.xml and summary.md.
    value: ${{ steps.regress.outputs.report }}
runs:
  using: composite
  steps:
    - name: Build sphbench
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/run" --version'
    - name: Build both sides and compare them
      id: regress
      shell: bash
      # Inputs go through variables, so that none of them is read as shell code.
      env:
        INPUT_PROGRAM: ${{ inputs.program }}
        INPUT_BUILD: ${{ inputs.build }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_MEASURE: ${{ inputs.measure }}
        INPUT_THRESHOLD: ${{ inputs.threshold }}
        INPUT_FILTER: ${{ inputs.filter }}
        INPUT_BUDGET: ${{ inputs.budget }}
        INPUT_BISECT: ${{ inputs.bisect }}
        INPUT_NO_CACHE: ${{ inputs.no-cache }}
      run: python3 "$GITHUB_ACTION_PATH/scripts/action_regress.py" "$GITHUB_ACTION_PATH/build/bin/sphbench"
    # A step of its own, so that the builds are not given the token.
    - name: Report the verdict
      shell: bash
      env:
        INPUT_VERDICT: ${{ steps.regress.outputs.verdict }}
        INPUT_REPORT: ${{ steps.regress.outputs.report }}
        INPUT_SUBJECT: >-
          ${{ inputs.program }} ${{ inputs.measure }} ${{ inputs.filter }} ${{ inputs.build }}
          ${{ toJSON(matrix) }}
        INPUT_FAIL_IF_UNDECIDED: ${{ inputs.fail-if-undecided }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_TOKEN: ${{ inputs.token }}
      run: python3 "$GITHUB_ACTION_PATH/scripts/action_report.py"
