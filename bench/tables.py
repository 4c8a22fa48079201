"""Prints figures as Markdown tables."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

ROUNDS = 5


@dataclass
class Figure:
    name: str
    rate: float
    ratio: float


@dataclass
class Comparison:
    title: str
    unit: str
    figures: list[Figure]  # the baseline first


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def compare(
    title: str,
    *rates: tuple[str, Callable[[], float]],
    unit: str = "For each server CPU-second",
    round_count: int = ROUNDS,
) -> Comparison:
    """Compares each rate with the first, and prints the table.

    Every round measures all of them, so a drift in the machine's speed affects them alike.
    """
    rounds = [[rate() for _, rate in rates] for _ in range(round_count)]
    return tabulate(title, unit, [name for name, _ in rates], rounds)


def tabulate(title: str, unit: str, names: list[str], rounds: list[list[float]]) -> Comparison:
    figures = [
        Figure(name, median(r[i] for r in rounds), median(r[i] / r[0] for r in rounds))
        for i, name in enumerate(names)
    ]
    heading(title, unit, "Ratio")
    for figure in figures:
        row(figure.name, f"{figure.rate:,.0f}", f"{figure.ratio:.2f}")
    return Comparison(title, unit, figures)
