"""Draws comparisons as bars, with gnuplot. Debian's matplotlib conflicts with our Boost."""

import subprocess
from pathlib import Path

from tables import Comparison

BASELINE, OURS = 0xA8B0B9, 0x2563EB
WIDTH, LINE = 760, 26  # pixels

# The columns: a bar's line, its length out of 1, its colour, its name and its figure.
PLOT = """
unset key; unset border; unset tics
set margins 0, 0, 0, 0
set xrange [-0.5:1.45]
set style fill solid noborder
plot $bars using 2:1:(0):2:($1-0.36):($1+0.36):3 with boxxyerror linecolor rgb variable, \\
     $bars using (-0.02):1:4 with labels right, \\
     $bars using ($2+0.02):1:5 with labels left
"""


def draw(comparisons: list[Comparison], path: Path) -> None:
    titles, bars = [], []
    line = 0.0
    for each in comparisons:
        line += 1.4
        title = f"{each.title}, {each.unit[0].lower()}{each.unit[1:]}"
        titles.append(f'set label "{title}" at -0.47, {line - 0.1}')
        longest = max(figure.rate for figure in each.figures)
        for figure in each.figures:
            line += 1
            colour = BASELINE if figure is each.figures[0] else OURS
            text = f"{figure.rate:,.0f}" + (f" ({figure.ratio:.2f}x)" if colour == OURS else "")
            name = figure.name.replace("`", "")
            bars.append(f'{line} {figure.rate / longest} {colour} "{name}" "{text}"')
    size = f"{WIDTH},{LINE * (line + 0.5):.0f}"
    terminal = f'set terminal svg size {size} font "sans-serif,13" background "white" noenhanced'
    script = [terminal, f"set yrange [{line + 1}:0.5]", *titles, "$bars << END", *bars, "END", PLOT]
    path.write_bytes(subprocess.check_output(["gnuplot"], input="\n".join(script).encode()))
    print(f"\nThe chart is in {path}")
