"""Figures as Markdown tables and SVG plots."""

from collections.abc import Iterable, Mapping, Sequence

from jobs import ROOT, Job

COSTS = ["setup", "train, per epoch", "certify", "its memory", "verify", "its memory", "proof", "signature"]


def figure(value: float) -> str:
    """Three significant digits."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:g}"


def seconds(value: float) -> str:
    return f"{figure(1000 * value)} ms" if value < 1 else f"{figure(value)} s"


def size(count: float) -> str:
    unit = min(len(str(int(abs(count)))) - 1, 9) // 3
    return f"{figure(count / 1000**unit)} {['B', 'kB', 'MB', 'GB'][unit]}"


def table(header: Sequence[str], lines: Iterable[Sequence[object]], words: int = 1) -> str:
    """The first `words` columns are text, and the rest are figures."""
    rule = ["---"] * words + ["--:"] * (len(header) - words)
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in [header, rule, *lines])


def costs(job: Job) -> list[str]:
    """The columns that COSTS names."""
    return [
        seconds(job.setup.seconds),
        seconds(job.train.seconds / job.epochs),
        *(text for cost in (job.certify, job.verify) for text in (seconds(cost.seconds), size(cost.peak))),
        size(job.size("proof.bin")),
        size(job.size("signature.bin")),
    ]


Curves = Mapping[str, Sequence[tuple[float, float]]]


def plot(name: str, across: str, panels: Mapping[str, Curves]) -> str:
    """Writes docs/plots/NAME.svg, with a log-log panel for each quantity, and gives its Markdown."""
    # Imported late, since a child's peak memory starts at this process's.
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": name, "font.size": 9})
    page = Figure(figsize=(3.2 * len(panels), 2.9), layout="constrained")
    for index, (quantity, curves) in enumerate(panels.items()):
        axes = page.add_subplot(1, len(panels), index + 1)
        for label, points in curves.items():
            axes.loglog(*zip(*points, strict=True), "o-", markersize=3, label=label)
        axes.set(xlabel=across, title=quantity)
        axes.grid(alpha=0.3)
    page.axes[0].legend()
    (ROOT / "docs/plots").mkdir(exist_ok=True)
    page.savefig(ROOT / f"docs/plots/{name}.svg", metadata={"Date": None, "Creator": None})
    return f"![{', '.join(panels)}, against {across}](plots/{name}.svg)"
