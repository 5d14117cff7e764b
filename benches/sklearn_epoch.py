"""Times one float64 epoch of scikit-learn's MLP, the baseline of `cargo bench --bench pipeline`.

ROWS holds little-endian float64 numbers: each row's inputs, then its label or class number.
Prints the median of several epochs in seconds, then the versions and the BLAS kernel that ran.
"""

import argparse
import statistics
import time

import numpy as np
import sklearn
from sklearn.neural_network import MLPClassifier, MLPRegressor
from threadpoolctl import threadpool_info, threadpool_limits

EPOCHS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows")
    parser.add_argument("--widths", type=int, nargs="+", required=True, help="inputs first, outputs last")
    parser.add_argument("--activation", choices=["relu", "sigmoid", "tanh"], required=True)
    parser.add_argument("--batch-size", type=int, required=True)
    parser.add_argument("--threads", type=int)
    args = parser.parse_args()

    table = np.fromfile(args.rows, dtype="<f8").reshape(-1, args.widths[0] + 1)
    inputs, labels = np.ascontiguousarray(table[:, :-1]), table[:, -1]
    classify = args.widths[-1] > 1
    network = (MLPClassifier if classify else MLPRegressor)(
        hidden_layer_sizes=args.widths[1:-1],
        activation="logistic" if args.activation == "sigmoid" else args.activation,
        solver="sgd",
        momentum=0.0,
        learning_rate_init=0.1 if classify else 0.01,
        batch_size=min(args.batch_size, len(labels)),
        random_state=1,
    )
    classes = {"classes": np.arange(args.widths[-1])} if classify else {}

    seconds = []
    with threadpool_limits(args.threads):
        for _ in range(1 + EPOCHS):
            start = time.perf_counter()
            network.partial_fit(inputs, labels, **classes)
            seconds.append(time.perf_counter() - start)
    kernels = sorted(
        {str(pool.get("architecture")) for pool in threadpool_info() if pool["user_api"] == "blas"}
    )
    # The first epoch also allocates the network.
    print(statistics.median(seconds[1:]))
    print(f"scikit-learn {sklearn.__version__}, NumPy {np.__version__}, BLAS kernel {'/'.join(kernels)}")


if __name__ == "__main__":
    main()
