"""The page beside the command, on one thread each. Given a folder, it measures the proof that is there."""

import subprocess
import sys
from pathlib import Path

from jobs import BINARIES, PIXELS, ROOT, TRAINING, Cost, Job, in_turns, last_json, mnist, run
from layout import figure, seconds, size, table

# A folder may hold a proof of the cheaper claim.
EITHER_CLAIM = ["--require", "convergence"]


def compare(folder: Path) -> str:
    subprocess.run([ROOT / "web/build"], check=True, stdout=sys.stderr)

    def page() -> Cost:
        # The page's own time, without the browser's start.
        cost = run([ROOT / "web/verify", ".", "--time", *EITHER_CLAIM], folder, False)
        return Cost(last_json(cost)["seconds"], cost.peak, cost.output)

    def command() -> Cost:
        verify = ["verify", "--threads", "1", *EITHER_CLAIM]
        return run([BINARIES / "veridl-verifier", *verify], folder, back_end="portable")

    costs = in_turns({"page": page, "command": command})
    theirs, ours = costs["command"].seconds, costs["page"].seconds
    name = f"Chromium {last_json(costs['page'])['browser'].split('.')[0]}"
    download = sum(path.stat().st_size for path in (ROOT / "web/dist").iterdir())
    header = ["browser", "the page", "the command, `portable`", "times as long", "download"]
    return table(header, [[name, seconds(ours), seconds(theirs), figure(ours / theirs), size(download)]])


def browser() -> str:
    job = Job(mnist(60_000), 50, *PIXELS, *TRAINING, "5")
    job.prove()
    return compare(job.folder)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python3 benches/browser.py FOLDER")
    print(compare(Path(sys.argv[1])))
