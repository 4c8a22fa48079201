"""Prints figures as Markdown tables."""

from collections.abc import Callable
from statistics import median

ROUNDS = 5


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def compare(
    title: str, *rates: tuple[str, Callable[[], float]], unit: str = "For each server CPU-second"
) -> None:
    """With the first. They take turns, so that a drift of the machine falls on all alike."""
    rounds = [[rate() for _, rate in rates] for _ in range(ROUNDS)]
    heading(title, unit, "Ratio")
    for i, (name, _) in enumerate(rates):
        ratio = median(each[i] / each[0] for each in rounds)
        row(name, f"{median(each[i] for each in rounds):,.0f}", f"{ratio:.2f}")
