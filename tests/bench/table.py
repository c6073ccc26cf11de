"""The rows of the result, in Markdown."""

import operator

RELATIONS = {"under": operator.lt, "at most": operator.le, "at least": operator.ge}


def print_head():
    print("| Measure | Result | Target | Met |\n|---|---|---|---|")


def row(measure, value, unit="", relation=None, limit=None):
    digits = f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    target, verdict = "", ""
    if relation:
        target = f"{relation} {limit:g} {unit}".rstrip()
        verdict = "yes" if RELATIONS[relation](value, limit) else "**no**"
    print(f"| {measure} | {f'{digits} {unit}'.rstrip()} | {target} | {verdict} |", flush=True)
