#!/bin/sh
# Builds VeriDL and plays all three roles on synthetic data, in a temporary folder. Proves a convolutional network's whole
# training and its score. Does the same for a table, then catches a server that stops early and a changed weight.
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
# Exit code 1 is the answer "no".
refused() {
    status=0
    run "$@" || status=$?
    if [ "$status" -ne 1 ]; then
        echo "That should have ended with exit code 1, not $status." >&2
        exit 1
    fi
}

mkdir cnn
(
    cd cnn
    heading "The owner signs a folder of synthetic pictures, with a subfolder for each class, and orders a convolutional network"
    "$target/debug/examples/synthetic" --pictures shapes --rows 600
    run veridl-owner genkey
    run veridl-owner setup shapes --layers conv6:3,pool,conv8:3,pool:3 --epochs 6 --batch-size 16 --seed 1 --test-share 0.2

    heading "The server trains it and proves every step, and anyone checks that without the pictures"
    run veridl-server train --certify
    run veridl-verifier verify --min-score 0.9

    heading "The owner uses the model on new pictures"
    "$target/debug/examples/synthetic" --pictures more --rows 3 --seed 2
    run veridl-owner predict more
)

heading "The owner signs a table of synthetic flowers, orders 30 epochs, and sets a fifth of the rows apart for the score"
"$target/debug/examples/synthetic" >data.csv
run head -n 4 data.csv
run veridl-owner genkey
run veridl-owner setup data.csv --label species --epochs 30 --seed 1 --test-share 0.2 --save-test test.csv

heading "The server trains the model and proves every step, and the score"
run veridl-server train --certify

heading "Anyone checks the proof, without the rows"
run veridl-verifier verify --min-score 0.8

heading "The owner gets the same score from the model itself"
run veridl-owner predict test.csv --output predictions.csv

heading "A lazy server stops after 5 epochs, on the same rows and first weights, and is still under the max loss"
# The trainer follows signed terms only, so this server signs its own. The table stands for the rows in job.bin.
mkdir lazy
(
    cd lazy
    veridl-owner genkey --quiet
    veridl-owner setup ../data.csv --label species --epochs 5 --seed 1 --test-share 0.2 --quiet
)
run veridl-server train lazy/job.bin --certify --model lazy/model.safetensors --proof lazy/proof.bin

heading "No proof of the owner's job ends in that model"
refused veridl-server certify job.bin --model lazy/model.safetensors --proof lazy/forced.bin --anyway

heading "The verifier rejects the proof of the shorter run"
refused veridl-verifier verify lazy/proof.bin --model lazy/model.safetensors

heading "Someone sets one weight of the honest model to zero"
cp model.safetensors tampered.safetensors
# The file ends in its numbers, of eight bytes each.
last=$(($(wc -c <model.safetensors) - 8))
dd if=/dev/zero of=tampered.safetensors bs=1 seek="$last" count=8 conv=notrunc 2>/dev/null
refused veridl-verifier verify proof.bin --model tampered.safetensors
refused veridl-owner predict test.csv --model tampered.safetensors

heading "Done: both whole trainings and their scores were accepted, and the shorter run and the tampered model were rejected"
