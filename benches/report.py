"""Runs the named sections, or all, and puts each between its two marks in docs/performance.md."""

import subprocess
import sys

from jobs import FEATURES, ROOT, USUAL, build, machine
from sections import SECTIONS


def rewrite(name: str) -> None:
    block = f"{SECTIONS[name]()}\n\n*{machine()}; `{USUAL}` kernels unless others are named.*"
    page = ROOT / "docs/performance.md"
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    text = page.read_text()
    if start not in text:
        text += f"\n## {name.capitalize()}\n\n{start}{end}\n"
    before, rest = text.split(start)
    page.write_text(f"{before}{start}\n\n{block}\n\n{end}{rest.split(end)[1]}")
    print(block, end="\n\n", flush=True)


def main(names: list[str]) -> None:
    if not set(names) <= set(SECTIONS):
        sys.exit(f"the sections are {', '.join(SECTIONS)}")
    if len(names) == 1:
        build()
        return rewrite(names[0])
    # Each in a fresh process, since a child's peak memory starts at its parent's.
    for name in names or [name for name in SECTIONS if FEATURES or name != "ranks"]:
        subprocess.run([sys.executable, __file__, name], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
