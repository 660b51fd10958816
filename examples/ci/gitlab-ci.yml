# Add to .gitlab-ci.yml. For your own solver, build sphbench from its repository and add --program,
# as docs/regression-ci.md shows.
regress:
  image: debian:12
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    GIT_DEPTH: "0"
  script:
    # A merged-results pipeline or a merge train builds on the target's tip, and sets the first of these.
    - scripts/run regress --git "${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}" --budget 120 --out sphbench-out
  allow_failure:
    exit_codes: [3] # Too noisy to decide
  artifacts:
    when: always
    paths: [sphbench-out]
    reports:
      junit: sphbench-out/junit.xml
