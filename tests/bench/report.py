"""Figures as text, as the tables of docs/performance.md, and as its plot."""

import re

from harness import ROOT

PAGE = ROOT / "docs" / "performance.md"
PLOT = ROOT / "docs" / "images" / "performance.png"
HEADINGS = "#", "Workload", "paneld", "Baseline", "Ratio", "Target", "Met"
BAUDS = 9600, 19200, 38400, 115200


def number(value):
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def ratio(value):
    return f"{value:.2g}" if value < 1 else number(value)


def amount(value, unit):
    return number(value) + ("" if unit in ("", "%", "/s") else " ") + unit


def target(figure):
    for sign, bound, unit in (("≤", figure.most, figure.unit), ("≥", figure.least, figure.unit),
                              ("ratio ≤", figure.most_ratio, ""),
                              ("ratio ≥", figure.least_ratio, "")):
        if bound is not None:
            return f"{sign} {amount(bound, unit)}"
    return ""


def cells(workload, figure):
    compared = figure.baseline is not None
    return (str(workload), figure.name, amount(figure.value, figure.unit),
            f"{amount(figure.baseline, figure.unit)}: {figure.against}" if compared else "",
            ratio(figure.ratio) if compared else "",
            target(figure), target(figure) and ("yes" if figure.met else "**no**"))


def line(row):
    return "".join(cell.replace("*", "").ljust(width - 1) + " "
                   for cell, width in zip(row, (3, 49, 14, 43, 8, 14, 4))).rstrip()


def table(rows):
    rule = ["---"] * len(rows[0])
    return "".join(f"| {' | '.join(row)} |\n" for row in (rows[0], rule, *rows[1:]))


def duration(seconds):
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def costs(results):
    """How long the Kenic's wire takes for each thing whose bytes were counted."""
    return [("What", *(f"{baud} baud" for baud in BAUDS))] + [
        (figure.name, *(duration(figure.value * 10 / baud) for baud in BAUDS))
        for _, figure in results
        if figure.unit == "bytes" and figure.value > 20 and "RS-485" not in figure.name]


def plot(results):
    import matplotlib
    matplotlib.use("Agg")
    from matplotlib import pyplot

    shown = [(f"{figure.name}  ({workload})", figure.against,
              figure.ratio if figure.more_is_better else 1 / figure.ratio)
             for workload, figure in results if figure.ratio and target(figure)][::-1]
    picture, axes = pyplot.subplots(figsize=(10, 0.3 * len(shown) + 1), layout="constrained")
    for row, (_, against, gain) in enumerate(shown):
        axes.barh(row, gain - 1, left=1, color="#2a7ab0" if gain >= 1 else "#c8742a")
        axes.text(max(gain, 1) * 1.08, row, f"{number(gain)}x  against {against}", va="center",
                  fontsize=8)
    axes.set_yticks(range(len(shown)), [name for name, _, _ in shown], fontsize=9)
    axes.set(xscale="log", xlim=(0.1, 30000), ylim=(-0.7, len(shown) - 0.3),
             xlabel="Times better than the baseline (emulated panel)")
    axes.xaxis.set_major_formatter(lambda value, _: number(value))
    axes.axvline(1, color="black", linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    picture.savefig(PLOT, dpi=100)


def update_docs(results):
    page = PAGE.read_text()
    for name, rows in (("figures", [HEADINGS, *(cells(*result) for result in results)]),
                       ("costs", costs(results))):
        page = re.sub(f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", lambda _: table(rows), page,
                      count=1, flags=re.S)
    PAGE.write_text(page)
    plot(results)
