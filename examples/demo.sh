#!/bin/sh
# Builds VeriDL and plays all three roles on a synthetic table, in a temporary folder.
# Ends with an accepted model, and the same model rejected once a weight is changed.
set -eu

cd "$(dirname "$0")/.."
# The dev profile is optimised. With these flags, `cargo test --workspace` reuses the build.
cargo build --workspace --bins --example synthetic
target=$(cargo metadata --format-version 1 --no-deps | sed 's/.*"target_directory":"\([^"]*\)".*/\1/')
PATH="$target/debug:$PATH"

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
trap 'exit 130' INT TERM
cd "$folder"

heading() { printf '\n== %s\n' "$1"; }
run() { printf '\n$ %s\n' "$*" && "$@"; }

heading "The owner signs a table of synthetic flowers, and keeps a fifth of it back"
"$target/debug/examples/synthetic" >data.csv
run head -n 4 data.csv
run veridl-owner genkey
run veridl-owner setup data.csv --label species --holdout 0.2 --seed 1

heading "The server trains a model and proves that it meets the terms"
run veridl-server train --certify

heading "Anyone checks the proof, without the rows"
run veridl-verifier verify proof.bin

heading "The owner replays a sample of the training"
run veridl-owner audit

heading "The owner scores the model on rows that the server never saw"
run veridl-owner predict holdout.csv --output predictions.csv

heading "Someone sets one weight to zero"
cp model.safetensors tampered.safetensors
# The file ends in its numbers, of eight bytes each.
last=$(($(wc -c <model.safetensors) - 8))
dd if=/dev/zero of=tampered.safetensors bs=1 seek="$last" count=8 conv=notrunc 2>/dev/null
status=0
run veridl-verifier verify proof.bin --model tampered.safetensors || status=$?
if [ "$status" -ne 1 ]; then
    echo "The tampered model should have been rejected with exit code 1, not $status." >&2
    exit 1
fi

heading "Done: the honest model was accepted, and the tampered one rejected"
