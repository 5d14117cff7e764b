#!/bin/sh
# Prints the tables of docs/robustness.md: cheating servers against `verify` and `audit`, on every scheme and claim.
# Usage: VERIDL_DATA=FOLDER examples/robustness.sh [RUNS]
set -eu
cd "$(dirname "$0")/.."
VERIDL_RUNS="${1:-50}" exec cargo test --quiet --workspace --lib the_robustness_table -- --ignored --nocapture --test-threads 1
