"""Arrays, tensors and folders of pictures."""

import struct

import numpy as np
import pandas as pd
import pytest
import veridl

TERMS = {"epochs": 8, "batch_size": 4, "learning_rate": 0.05, "seed": 1, "quiet": True, "skip_losses": True}
Y = np.repeat([0, 1], 8)
X = np.random.default_rng(3).integers(0, 100, (16, 4, 4), "u1")
X[:8, :, :2] += 150
X[8:, :, 2:] += 150


class Tensor:
    """Like one of PyTorch's that has gradients, it gives its array only once it is detached."""

    def __init__(self, array, is_detached=False):
        self.array, self.is_detached, self.dtype = array, is_detached, f"torch.{array.dtype}"

    def detach(self):
        return Tensor(self.array, True)

    def cpu(self):
        return self

    def numpy(self):
        assert self.is_detached
        return self.array

    def __array__(self):
        return self.numpy()


def trained(rows, **keywords):
    order = veridl.setup(rows, veridl.genkey(), **{"layers": "conv2:3:p1,pool"} | TERMS | keywords)
    return order.schema, veridl.train(order.job, quiet=True)


def shares(rows, job):
    return np.asarray(veridl.predict(rows, *job, probabilities=True, quiet=True)["1"])


@pytest.fixture
def pictures(folder):
    header = b"BM" + struct.pack("<13i", 102, 0, 54, 40, 4, -4, 1 | 24 << 16, 0, 48, 0, 0, 0, 0)
    for index, (picture, label) in enumerate(zip(X, Y, strict=True)):
        path = folder / "pictures" / str(label) / f"{index:02}.bmp"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(header + picture.repeat(3).tobytes())
    return folder / "pictures"


def test_every_form_gives_the_same_model(pictures):
    expected = shares(X, trained((X, Y)))
    assert ((expected > 0.5) == Y).all()
    np.save("x.npy", X)
    frame = pd.DataFrame(X.reshape(16, 16)).add_prefix("p").assign(label=Y)
    for rows, keywords in [
        (pictures, {}),
        ((Tensor(X[:, None].astype("f4")), Tensor(Y)), {"image": (1, 4, 4)}),
        ((np.asfortranarray(X), list(Y)), {"layers": ["conv2:3:p1", "pool"]}),
        ("x.npy", {"label_file": pd.Series(Y)}),
        (frame, {"image": "1x4x4"}),
    ]:
        assert (shares(Tensor(X), trained(rows, **keywords)) == expected).all()


def test_answers_take_the_form_of_their_rows(pictures):
    names = pd.Series(["left", "right"])[Y]
    job = trained((X, names), resize=(2, 2), grey=True, layers=None, hidden=[])
    answers = veridl.predict(X, *job, quiet=True)
    assert isinstance(answers, np.ndarray) and list(answers) == list(names)
    assert veridl.predict(pictures / "1", *job, quiet=True) == {
        "file": [f"{index:02}.bmp" for index in range(8, 16)],
        "prediction": ["right"] * 8,
    }


def test_test_rows_are_a_pair_too():
    order = veridl.setup((X[::2], Y[::2]), veridl.genkey(), test=(X[1::2], Y[1::2]), hidden=[], **TERMS)
    terms = veridl.inspect(order.signature)
    assert (terms["rows"], terms["test_rows"], terms["layers"], terms["max_loss"]) == (8, 8, "none", None)


@pytest.mark.parametrize(
    ("rows", "keywords", "words"),
    [
        (X, {}, "no labels.*label_file="),
        ((X, Y[1:]), {}, "15 labels for 16 rows"),
        ((X, Y), {"label_file": "y.npy"}, "twice"),
        ((X, Y), {"test": X}, "test_label_file="),
        ((X, [None, "a"] * 8), {}, "Python objects"),
        ((np.ma.masked_less(X, 9), Y), {}, "masked"),
        ((np.where(X == X.max(), np.nan, X), Y), {}, "NaN at"),
        ((X, Y), {"resize": 32}, "resize=32 cannot be used"),
        ((X, Y), {"hidden": 4}, "hidden=.* layers=|layers=.* hidden="),
        ((X, Y), {"layers": "conv2:5"}, "does not fit"),
        ((pd.DataFrame({"a": Y, "b": Y}), Y), {}, "DataFrame has its label"),
    ],
)
def test_refusals(rows, keywords, words):
    with pytest.raises(veridl.InputError, match=words):
        trained(rows, **keywords)


def test_shares_after_bytes_are_asked_about():
    with pytest.raises(veridl.InputError, match=r"in training ran from.*anyway=True"):
        veridl.predict(X / 255, *trained((X, Y)))
