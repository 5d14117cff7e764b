import pickle
import stat
from pathlib import Path

import pytest
import veridl
from conftest import QUICK, changed, command, synthetic


def modes(folder):
    return {path.name: stat.S_IMODE(path.stat().st_mode) for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("job", "flags"),
    [
        ("private", "--prove training --epochs 1 --private-model"),
        ("converged", "--holdout 0.25 --threshold 1 --prove convergence --max-epochs 3"),
    ],
)
def test_files_have_the_commands_names_and_modes(job, flags, request, folder, monkeypatch):
    done = request.getfixturevalue(job)
    done.save()
    veridl.export(done.order.schema, done.model, job=done.order.job).save()
    synthetic().to_csv(folder.parent / "synthetic.csv", index=False)
    (folder / "commands").mkdir()
    monkeypatch.chdir("commands")
    command("owner genkey")
    command(f"owner setup ../../synthetic.csv --hidden 4 --seed 1 --weight-decay 0 --max-loss 5 {flags}")
    command("server train --certify")
    command("owner export")
    assert modes(folder) == modes(folder / "commands") and modes(folder)["owner.key"] == 0o600


def objects(done):
    order = done.order
    files = [done.key, done.key.public, order.job, order.signature, order.schema, order.holdout]
    return [*files, done.model, done.model.trail, done.proof]


def test_each_object_comes_back_from_its_file_its_bytes_and_a_pickle(converged):
    for file in objects(converged):
        file.save("saved", force=True)
        assert type(file).load(Path("saved")) == type(file).from_bytes(bytes(file)) == file
        assert pickle.loads(pickle.dumps(file)) == file
        Path("saved").unlink()
    assert pickle.loads(pickle.dumps(converged.model)).trail == converged.model.trail


def test_nothing_is_replaced_without_force_and_a_key_only_by_a_key(private, converged):
    converged.save()
    Path("holdout.csv").unlink()
    for other in (private.key, private.order, private.proof):
        with pytest.raises(veridl.InputError, match="already exist"):
            other.save()
    Path("job.bin").unlink()
    with pytest.raises(veridl.InputError, match="signature.bin: already exists, and is not of this job"):
        private.order.save()
    assert not Path("job.bin").exists()
    with pytest.raises(veridl.InputError, match="is a secret key"):
        private.proof.save("owner.key", force=True)
    assert veridl.SecretKey.load() == converged.key
    private.key.save(force=True)
    assert veridl.SecretKey.load() == private.key


def test_an_order_is_not_saved_beside_another_ones_holdout(private, converged):
    converged.order.save()
    with pytest.raises(veridl.InputError, match="holdout.csv' is not of this job"):
        private.order.save(force=True)
    assert veridl.Order.load().job == converged.order.job


def test_a_keys_bytes_are_not_quoted_as_a_path(converged):
    with pytest.raises(veridl.InputError, match="^a path cannot be of type bytes.*from_bytes"):
        veridl.SecretKey.load(bytes(converged.key))


def test_a_wrong_or_damaged_file_is_named(converged):
    converged.save()
    for kind, path, words in [
        (veridl.Job, "proof.bin", "it is a proof, not a job"),
        (veridl.Proof, "job.bin", "it is a job, not a proof"),
        (veridl.Model, "owner.key", "it is a secret key, not a model"),
        (veridl.Schema, "nowhere.json", "no such file"),
    ]:
        with pytest.raises(veridl.InputError, match=f"{path}: {words}"):
            kind.load(path)
    with pytest.raises(veridl.InputError, match="damaged"):
        changed(converged.order.signature, 100)
    with pytest.raises(veridl.InputError, match="it is a secret key, not a public key"):
        veridl.verify(converged.key, converged.order.signature, converged.proof, converged.model)
    with pytest.raises(veridl.InputError, match="proof cannot be of type bytes"):
        converged.verify(bytes(converged.proof), converged.model)


def test_a_path_with_an_outputs_default_name_is_left_alone():
    synthetic().to_csv("holdout.csv", index=False)
    before = Path("holdout.csv").read_bytes()
    order = veridl.setup("holdout.csv", veridl.genkey(), holdout=0.25, force=True, **QUICK)
    assert Path("holdout.csv").read_bytes() == before != bytes(order.holdout)


def test_a_repr_has_only_a_kind_and_a_size_or_a_public_id(converged):
    ids = {converged.key.public.id, converged.order.job_id}
    for file in [*objects(converged), converged.order]:
        words = repr(file).strip("<>").split()
        assert words[0].rstrip(",") == f"veridl.{type(file).__name__}"
        assert words[-1] in ids or (len(words) == 3 and words[2] == "bytes")


def test_text_from_a_file_stays_text_in_a_notebook(converged):
    name = "<img src=x>\x1b[2J"
    converged.model.save(name)
    page = converged.verify(converged.proof, name)._repr_html_()
    assert "ACCEPTED: &lt;img src=x&gt;\\u{1b}[2J" in page and "does not show" in page
    order = veridl.setup(synthetic().rename(columns={"x": name}), converged.key, **QUICK)
    assert "&lt;img" in order._repr_html_() and "\x1b" not in str(order)
