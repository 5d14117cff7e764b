"""One float64 epoch of scikit-learn's MLP on a job's rows and ReLU network: the median of five."""

import json
import statistics
import sys
import time
from pathlib import Path

import files
import numpy as np
import sklearn
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_info


def main(folder: Path) -> None:
    inputs, labels = files.rows(folder)
    widths = [len(bias) for _, bias in files.layers(folder)]
    network = MLPClassifier(
        widths[:-1], solver="sgd", momentum=0.0, learning_rate_init=0.1, batch_size=100, random_state=1
    )
    seconds = []
    for _ in range(6):
        start = time.perf_counter()
        network.partial_fit(inputs, labels, classes=np.arange(widths[-1]))
        seconds.append(time.perf_counter() - start)
    kernels = {str(pool.get("architecture")) for pool in threadpool_info() if pool["user_api"] == "blas"}
    name = f"scikit-learn {sklearn.__version__} (BLAS kernel {'/'.join(sorted(kernels))})"
    # The first epoch also allocates the network.
    print(json.dumps({"name": name, "seconds": statistics.median(seconds[1:])}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
