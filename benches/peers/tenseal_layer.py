"""The first layer of a job's model on its encrypted rows, in SEAL's CKKS."""

import json
import sys
import time
from pathlib import Path

import files
import numpy as np
import tenseal


def main(folder: Path) -> None:
    inputs, _ = files.rows(folder)
    weights = files.layers(folder)[0][0].T
    context = tenseal.context(tenseal.SCHEME_TYPE.CKKS, 8192, coeff_mod_bit_sizes=[60, 40, 40, 60])
    context.global_scale = 2**40
    context.generate_galois_keys()
    encrypted, matrix = [tenseal.ckks_vector(context, row) for row in inputs], tenseal.plain_tensor(weights)
    start = time.perf_counter()
    sums = [row.matmul(matrix) for row in encrypted]
    seconds = time.perf_counter() - start
    if not np.allclose([row.decrypt() for row in sums], inputs @ weights, atol=1e-2):
        sys.exit("the decrypted sums are wrong")
    print(json.dumps({"name": f"SEAL CKKS (tenseal {tenseal.__version__})", "seconds": seconds}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
