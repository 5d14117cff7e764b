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
    # A ciphertext for each column needs no rotations, and is many times faster than one for each row.
    columns = [tenseal.ckks_vector(context, column) for column in inputs.T]
    # One rescaling for each product would cost more than the product.
    context.auto_rescale = False
    start = time.perf_counter()
    sums = []
    for unit in weights.T:
        products = (column * float(weight) for column, weight in zip(columns, unit, strict=True) if weight)
        total = next(products)
        for product in products:
            total += product
        sums.append(total)
    seconds = time.perf_counter() - start
    if not np.allclose([unit.decrypt() for unit in sums], (inputs @ weights).T, atol=1e-2):
        sys.exit("the decrypted sums are wrong")
    print(json.dumps({"name": f"SEAL CKKS (tenseal {tenseal.__version__})", "seconds": seconds}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
