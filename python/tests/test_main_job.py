import io
import json
import pickle
import re
import shutil
import subprocess

import onnxruntime
import pandas as pd
import polars as pl
import pytest
import veridl
from conftest import QUICK, ROOT, TABLES, Done, changed, command, synthetic


@pytest.mark.filterwarnings("ignore::veridl.Note")
def test_the_docs_example_runs_on_a_real_table_and_leaves_no_file(folder):
    (example,) = re.findall(r"```python\n(key = .*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert example in (ROOT / "README.md").read_text()
    frame = pd.read_csv(TABLES / "penguins.csv").sample(frac=1, random_state=0)
    names = {"veridl": veridl, "frame": frame}
    exec(example, names)  # noqa: S102
    assert names["verdict"].claim == "training" and names["verdict"].epochs == 20
    assert names["answers"].index.equals(frame.index)
    assert (names["answers"] == frame["species"]).mean() > 0.9
    assert not list(folder.iterdir())


@pytest.mark.parametrize("job", ["private", "converged"])
def test_files_from_python_serve_the_commands(job, request):
    done = request.getfixturevalue(job)
    done.save()
    verdict = done.verify()
    verify = f"verifier verify --require {verdict.claim}"
    assert verdict and json.loads(command(f"{verify} --json").stdout) == verdict.json
    assert command(verify).stdout.startswith(str(verdict))
    command("owner audit")
    synthetic().to_csv("table.csv", index=False)
    written = pd.read_csv(io.StringIO(command("owner predict table.csv --probabilities").stdout))
    pd.testing.assert_frame_equal(
        veridl.predict(synthetic(), done.order.schema, done.model, probabilities=True), written
    )


@pytest.mark.parametrize("job", ["private", "converged"])
def test_the_page_gives_pythons_verdict_on_pythons_files(job, request):
    done = request.getfixturevalue(job)
    done.save()
    verdict = done.verify("proof.bin", "model.safetensors")
    words = [ROOT / "web/verify", ".", "--require", verdict.claim]
    page = subprocess.run(words, capture_output=True, text=True, check=True)
    assert page.stdout == str(verdict).partition("\n")[0].replace("ACCEPTED", "Accepted") + "\n"


def test_files_from_the_commands_serve_python():
    shutil.copy(TABLES / "iris.data", "iris.data")
    command("owner genkey")
    command("owner setup iris.data --epochs 5 --hidden 4 --test-share 0.2 --seed 1 --max-loss 5")
    command("server train --certify")
    order, model = veridl.Order.load(), veridl.Model.load()
    assert veridl.verify(veridl.SecretKey.load().public, order.signature, veridl.Proof.load(), model)
    assert veridl.verify(
        "owner.pub", "signature.bin", "proof.bin", "model.safetensors", expect_job=order.job_id
    )
    assert veridl.train(order.job) == model


@pytest.mark.parametrize(
    "proof", sorted((ROOT / "tests/formats").rglob("proof.bin")), ids=lambda path: path.parent.name
)
def test_every_stored_proof_is_accepted(proof):
    files = [
        proof.with_name(name) for name in ("owner.pub", "signature.bin", "proof.bin", "model.safetensors")
    ]
    assert veridl.verify(*files, require="convergence").accepted


def test_a_rejection_is_a_false_verdict(private, converged):
    guessing = Done.of(epochs=2, test=synthetic(16).assign(side=["left", "right"] * 8))
    verdicts = {
        "proof": private.verify(changed(private.proof, 5000)),
        "model": converged.verify(converged.proof, changed(converged.model, -3)),
        "signature": converged.verify(expect_job=private.order.job_id),
        "claim": converged.verify(require=None),
        "score-too-low": guessing.verify(min_score=1),
        "loss-too-high": private.verify(max_loss=0),
    }
    for reason, verdict in verdicts.items():
        assert not verdict and not verdict.accepted and verdict.reason == reason
        assert str(verdict).startswith(f"REJECTED: {verdict.detail}")
    assert converged.verify(changed(converged.proof, 0), converged.model).reason == "proof"


def test_only_a_private_model_may_be_left_out(private, converged):
    private.save()
    verdict = private.verify(private.proof)
    assert verdict and verdict.model_sha256 is None and verdict.test.rows == 16
    with pytest.raises(veridl.InputError, match="model.safetensors: was not given"):
        converged.verify(converged.proof)


def test_an_audit_takes_the_models_own_trail(private, converged):
    job, model = converged.order.job, converged.model
    audit = veridl.audit(job, model, converged.proof, against=model.trail)
    assert audit and audit.verify.accepted and len(audit.replayed) == audit.epochs
    assert "agrees at every epoch" in str(audit)
    failed = veridl.audit(job, model, converged.proof, changed(model.trail, 200))
    assert not failed and failed.reason == "trail"
    assert veridl.audit(private.order.job, private.model, private.proof).passed


def test_verified_use_refuses_a_changed_proof(converged):
    order, model = converged.order, converged.model
    evidence = {"verified": True, "job": order.job, "public_key": converged.key.public}
    answers = veridl.predict(order.holdout, order.schema, model, proof=converged.proof, **evidence)
    assert len(answers) == 16
    for proof in (changed(converged.proof, 5000), None):
        with pytest.raises(veridl.RefusedError, match="proof.bin"):
            veridl.predict(synthetic(), order.schema, model, proof=proof, **evidence)
        with pytest.raises(veridl.RefusedError, match="proof.bin"):
            veridl.export(order.schema, model, proof=proof, **evidence)


def test_a_model_needs_its_proof_unless_it_was_trained_here(private):
    order, fresh, frame = private.order, private.model, synthetic()
    answers = veridl.predict(frame, order.schema, fresh)
    fresh.save()
    evidence = {"proof": private.proof, "signature": order.signature, "public_key": private.key.public}
    for loaded in (veridl.Model.load(), "model.safetensors", pickle.loads(pickle.dumps(fresh))):
        with pytest.raises(veridl.RefusedError, match="proof.bin.*unverified=True"):
            veridl.predict(frame, order.schema, loaded)
        with pytest.raises(veridl.RefusedError, match="proof.bin.*unverified=True"):
            veridl.export(order.schema, loaded, job=order.job)
        assert veridl.predict(frame, order.schema, loaded, **evidence).equals(answers)
        assert veridl.predict(frame, order.schema, loaded, unverified=True).equals(answers)
    with pytest.raises(veridl.RefusedError, match="reason: model"):
        veridl.predict(frame, order.schema, changed(fresh, -3), **evidence)
    # A key that is given is used, wherever the model came from.
    with pytest.raises(veridl.RefusedError, match="reason: signature"):
        veridl.predict(frame, order.schema, fresh, **evidence | {"public_key": veridl.genkey().public})


def test_a_model_of_another_schema_is_refused_even_so(private):
    other = veridl.setup(synthetic()[["y", "x", "colour", "side"]], private.key, epochs=1, **QUICK)
    loaded = veridl.Model.from_bytes(bytes(private.model))
    for model, options in [(private.model, {}), (loaded, {"unverified": True, "job": other.job})]:
        with pytest.raises(veridl.RefusedError, match="belongs to another job"):
            veridl.predict(synthetic(), other.schema, model, **options)


def test_the_exported_graph_is_the_commands(converged):
    converged.save()
    command("owner export")
    graph = veridl.export(converged.order.schema, converged.model, job=converged.order.job)
    assert graph == veridl.Onnx.load() and "float32" in graph.summary
    assert onnxruntime.InferenceSession(bytes(graph)).get_inputs()
    with pytest.warns(veridl.Caution, match="no job.bin"):
        assert (
            veridl.export("schema.json", "model.safetensors", unverified=True, output="other.onnx") == graph
        )


def test_train_proves_and_plots_if_asked(folder):
    key = veridl.genkey()
    with pytest.warns(veridl.Caution, match="do not hide the rows"):
        order = veridl.setup(
            pl.from_dict(synthetic().to_dict("list")), key, scheme="pairing", threshold=1, **QUICK
        )
    with pytest.warns(veridl.Caution, match="holds the rows"):
        model = veridl.train(order.job, certify=True, plot="loss.svg")
    assert [path.name for path in folder.iterdir()] == ["loss.svg"]
    model.proof.save()
    veridl.Proof.load().save("copy.bin")
    assert [(folder / name).stat().st_mode & 0o777 for name in ("proof.bin", "copy.bin")] == [0o600] * 2
    assert veridl.audit(order.job, model, model.proof)


def test_a_model_that_misses_its_terms_is_not_lost():
    key = veridl.genkey()
    order = veridl.setup(synthetic(), key, **QUICK | {"epochs": 1, "max_loss": 1e-4})
    with pytest.raises(veridl.RefusedError, match="above the max loss") as refusal:
        veridl.train(order.job)
    model = refusal.value.model
    with pytest.warns(veridl.Caution, match="a verifier will reject"):
        proof = veridl.certify(order.job, model, anyway=True)
    assert veridl.verify(key.public, order.signature, proof, model).reason == "loss-too-high"


def test_rounding_changes_the_model_that_the_proof_names(converged):
    model = changed(converged.model, -8)
    with pytest.raises(veridl.RefusedError, match="round=True"):
        veridl.certify(converged.order.job, model, quiet=True)
    assert converged.verify(veridl.certify(converged.order.job, model, round=True, quiet=True), model)
