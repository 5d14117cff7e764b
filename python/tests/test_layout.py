import ast
import graphlib
from collections.abc import Iterator
from pathlib import Path

import veridl

PACKAGE = Path(veridl.__file__).parent


def imported(file: Path) -> Iterator[str]:
    """The package's files that this one imports anywhere, be it only for their types."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from (name if any(PACKAGE.glob(f"{name}.py*")) else "__init__" for name in names)


def test_the_packages_files_import_each_other_in_no_circle() -> None:
    graph = {file.stem: set(imported(file)) for file in PACKAGE.glob("*.py")}
    assert "_errors" in graph["_call"]
    graphlib.TopologicalSorter(graph).prepare()
