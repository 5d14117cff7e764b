import inspect
import multiprocessing
import os
import pty
import re
import signal
import subprocess
import sys
import typing
import warnings

import numpy as np
import pytest
import veridl
from conftest import QUICK, SCRIPTS, command, synthetic

# The flags for what a function returns, which have no keyword.
RETURNED = {
    "owner setup": "job signature schema holdout_file",
    "owner predict": "",
    "owner export": "",
    "owner audit": "json",
    "server train": "model proof trail",
    "server certify": "proof",
    "verifier verify": "json",
}


@pytest.mark.parametrize("line", RETURNED)
def test_the_keywords_are_the_flags(line):
    step, help = getattr(veridl, line.split()[1]), command(f"{line} --help").stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"(?m)^ {2,6}(?:-\w, )?--([\w-]+)", help)}
    parameters = inspect.signature(step).parameters
    assert set(parameters) - {"table"} == flags - {"help", "version", *RETURNED[line].split()}
    assert "one per core" in step.__doc__
    assert all(each.default in (None, False, each.empty) for each in parameters.values())
    for name, each in parameters.items():
        if each.annotation.startswith("Literal"):
            values = typing.get_args(eval(each.annotation.removesuffix(" | None"), vars(typing)))
            listed = re.search(rf"\n{name}\n.*?\[possible\s+values:(.*?)\]", step.__doc__, re.DOTALL)
            assert re.findall(r"[\w-]+", listed[1]) == list(values)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"holdout": 2}, "holdout=2 cannot be used: give a share between 0 and 1"),
        ({"learning_rate": -1.5}, "learning_rate=-1.5 cannot be used: give a number from 0 up"),
        ({"hidden": [4, 0]}, "hidden=0 cannot be used"),
        ({"hidden": ""}, 'hidden="" cannot be used'),
        ({"hidden": np.array(0)}, "hidden=0 cannot be used"),
        ({"private_model": "no"}, 'private_model="no" cannot be used: give True or False'),
        ({"force": "False"}, 'force="False" cannot be used'),
        ({"scale": "log"}, 'scale="log" cannot be used: choose one of standard, minmax, none'),
        ({"threads": 0}, "threads=0 cannot be used"),
        ({"header": True, "no_header": True}, "header=True does not go with no_header=True"),
        ({"anyway": True}, "anyway=True needs test="),
        ({"test": "table.csv", "test_share": 0.2}, "test rows come from test= or from test_share="),
    ],
)
def test_a_bad_value_is_refused_by_its_keyword(keywords: dict[str, object], words: str) -> None:
    with pytest.raises(veridl.InputError, match=re.escape(words)):
        veridl.setup(synthetic(), veridl.genkey(), **keywords)


@pytest.mark.parametrize(
    ("keywords", "spellings"),
    [
        ({"label": "sied"}, {"--label": "label="}),
        (
            {"max_epochs": 3},
            {
                "--max-epochs": "max_epochs=",
                "--epochs": "epochs=",
                "--prove convergence": 'prove="convergence"',
            },
        ),
        ({"batch_size": 12}, {"--batch-size": "batch_size=", "--prove convergence": 'prove="convergence"'}),
    ],
)
def test_a_message_is_the_commands_with_keywords_for_its_flags(
    keywords: dict[str, object], spellings: dict[str, str]
) -> None:
    synthetic().to_csv("table.csv", index=False)
    command("owner genkey")
    with pytest.raises(veridl.InputError) as error:
        veridl.setup("table.csv", "owner.key", **keywords)
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in keywords.items())
    said = command(f"owner setup table.csv {flags}", 2).stderr
    assert re.sub("|".join(spellings), lambda flag: spellings[flag[0]], said) == f"error: {error.value}\n"


def test_a_users_own_text_is_never_respelled() -> None:
    with pytest.raises(veridl.InputError, match="^--force: no such file"):
        veridl.setup("--force", veridl.genkey())
    with pytest.raises(veridl.InputError, match='"--batch-size" is the label; name another with label='):
        veridl.setup(
            synthetic().rename(columns={"side": "--batch-size"}), veridl.genkey(), drop="--batch-size"
        )


def test_values_may_come_from_numpy_and_names_may_be_odd():
    frame = synthetic().rename(columns={"y": "a, b", "side": "--force"})
    keywords = {"hidden": np.array([3, 2]), "seed": np.int64(5), "private_model": np.True_, "epochs": 1}
    order = veridl.setup(
        frame,
        veridl.genkey(),
        label="--force",
        drop=frame.columns[1:2],
        numeric=[],
        prove="training",
        **QUICK | keywords,
    )
    terms = veridl.inspect(order.job)
    assert terms["private_model"] and "3-3-2-2 relu" in str(order)


@pytest.mark.parametrize("keyword", ["expect_job", "require", "min_score", "max_loss"])
def test_an_empty_demand_is_refused_and_not_dropped(keyword, converged):
    for empty in ("", [], b"", False, synthetic().x[:0]):
        with pytest.raises(veridl.InputError, match=f"^{keyword}="):
            converged.verify(**{keyword: empty})


def test_a_comma_parts_text_but_not_an_item_of_a_list():
    frame = synthetic().rename(columns={"colour": "x,y"})
    key = veridl.genkey()

    def inputs(drop):
        order = veridl.setup(frame.assign(z=frame.x**2), key, label="side", drop=drop, **QUICK)
        return re.search(r"(\d+)-4-", str(order))[1]

    assert inputs(["x,y"]) == "3"
    assert inputs(["x,y", "z"]) == "2"
    assert inputs("x,z") == inputs(["x", "z"]) == "3"


def test_notes_are_warnings_at_the_callers_line(capfd):
    loud = QUICK | {"quiet": False}
    with pytest.warns(veridl.Note) as caught:
        veridl.setup(synthetic(), veridl.genkey(), **loud)
    assert (
        'the last column, "side" (label= names' in str(caught[0].message) and caught[0].filename == __file__
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        repr(veridl.setup(synthetic(), veridl.genkey(), **QUICK))
    assert capfd.readouterr() == ("", "")


def accepts(files):
    return veridl.verify(*files, require="convergence").accepted


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_can_go_on(converged):
    files = (converged.key.public, converged.order.signature, converged.proof, converged.model)
    assert accepts(files)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(accepts, [files]).get(timeout=300)


LONG = """
import os, time, veridl

def threads():
    return len(os.listdir("/proc/self/task"))

before = threads()
{before}
try:
    {call}
except KeyboardInterrupt:
    while threads() > before:
        time.sleep(0.05)
    print("stopped")
"""


def interrupted(words, shown):
    """Sends Ctrl-C once the terminal shows a text. The output and the exit code follow."""
    screen, terminal = pty.openpty()
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal, text=True) as child:
        os.close(terminal)
        try:
            seen = b""
            while not re.search(shown, seen):
                seen += os.read(screen, 4096)
            child.send_signal(signal.SIGINT)
            return child.communicate(timeout=120)[0], child.returncode
        finally:
            child.kill()
            os.close(screen)


@pytest.mark.parametrize(
    ("before", "call", "shown", "left"),
    [
        # Work that went on to its end would write the plot, and remove the checkpoint.
        ("", "veridl.train('job.bin', plot='loss.svg')", rb"training \[.*mean batch loss", set()),
        (
            "model = veridl.train('job.bin')",
            "veridl.certify('job.bin', model, checkpoint='kept')",
            rb"proving.*%",
            {"kept"},
        ),
    ],
    ids=["train", "certify"],
)
def test_a_long_call_shows_progress_and_its_threads_end_on_ctrl_c(before, call, shown, left, folder):
    terms = QUICK | {"prove": "training", "epochs": 3000, "hidden": [64, 64], "batch_size": 64}
    veridl.setup(synthetic(256), veridl.genkey(), **terms).job.save()
    script = LONG.format(before=before, call=call)
    assert interrupted([sys.executable, "-c", script], shown) == ("stopped\n", 0)
    assert {path.name for path in folder.iterdir()} == {"job.bin", *left}


def test_a_command_dies_of_ctrl_c():
    terms = QUICK | {"prove": "training", "epochs": 3000, "hidden": [64, 64], "batch_size": 64}
    veridl.setup(synthetic(256), veridl.genkey(), **terms).job.save()
    assert interrupted([SCRIPTS / "veridl-server", "train", "--certify"], rb"training")[1] == -signal.SIGINT


def test_importing_needs_no_other_package():
    check = "import sys, veridl; assert not {'pandas', 'polars', 'numpy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
    assert command("owner --version").stdout == f"veridl-owner {veridl.__version__}\n"
