"""ezkl's proof of one forward pass of a job's ReLU model, on its rows as private inputs. Works in that folder."""

import json
import os
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import ezkl
import files
import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper


def write_network(folder: Path, rows: int) -> None:
    layers = files.layers(folder)
    nodes, tensors, last = [], [], "x"
    for index, (weight, bias) in enumerate(layers):
        names = [f"w{index}", f"b{index}"]
        tensors += [
            numpy_helper.from_array(a.astype(np.float32), n)
            for a, n in zip((weight, bias), names, strict=True)
        ]
        nodes.append(helper.make_node("Gemm", [last, *names], [last := f"z{index}"], transB=1))
        if index + 1 < len(layers):
            nodes.append(helper.make_node("Relu", [last], [last := f"a{index}"]))
    inputs = [helper.make_tensor_value_info("x", TensorProto.FLOAT, [rows, layers[0][0].shape[1]])]
    outputs = [helper.make_tensor_value_info(last, TensorProto.FLOAT, [rows, len(layers[-1][1])])]
    graph = helper.make_graph(nodes, "network", inputs, outputs, tensors)
    onnx.save(
        helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)], ir_version=8), "network.onnx"
    )


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    if work() is False:
        sys.exit("ezkl reported a failure")
    return time.perf_counter() - start


def main(folder: Path) -> None:
    os.chdir(folder)
    inputs, _ = files.rows(folder)
    write_network(folder, len(inputs))
    Path("input.json").write_text(json.dumps({"input_data": [inputs.ravel().tolist()]}))
    arguments = ezkl.PyRunArgs()
    arguments.input_visibility, arguments.param_visibility, arguments.output_visibility = (
        "private",
        "fixed",
        "public",
    )
    ezkl.gen_settings("network.onnx", "settings.json", py_run_args=arguments)
    ezkl.compile_circuit("network.onnx", "circuit", "settings.json")
    ezkl.gen_witness("input.json", "circuit", "witness.json")
    # A reference string made here is good for timing only, and making it is not counted.
    ezkl.gen_srs("srs", json.loads(Path("settings.json").read_text())["run_args"]["logrows"])
    result = {
        "name": f"ezkl {version('ezkl')}",
        "setup": timed(lambda: ezkl.setup("circuit", "vk", "pk", srs_path="srs")),
        "seconds": timed(lambda: ezkl.prove("witness.json", "circuit", "pk", "proof.json", srs_path="srs")),
        "verify": timed(lambda: ezkl.verify("proof.json", "settings.json", "vk", srs_path="srs")),
        "bytes": len(json.loads(Path("proof.json").read_text())["proof"]),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
