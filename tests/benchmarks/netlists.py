# SPDX-License-Identifier: GPL-3.0-or-later
"""The benchmarks' circuits: the project's own by name, and large ones made to order."""

import random
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
POINTS = "*> point 1 1dB 5deg\n*> point 20k 1dB 5deg\n*> tol * 5%\n"
TEXTBOOK = """ahuja audio-transformer buck-plant cascode-mirror common-source degenerated-source
    five-transistor-ota inverting lc-tank ldo-loop miller-opamp mos-cascode opamp-tia sallen-key
    scope-probe source-follower telescopic tow-thomas twin-t type-2""".split()


def read(name):
    paths = (ROOT / folder / f"{name}.cir" for folder in ("data/examples", "tests/circuits"))
    return next(path for path in paths if path.exists()).read_text()


def yardstick():
    return read("ua741").replace(".end", ".save v(24)\n.control\nac lin 20000 1 1e6\nquit\n.endc")


def two_stage_opamp():
    """The example, whose transistors get a drain resistance and an overlap: some 80 symbols."""
    return read("cmos-opamp").replace("(LEVEL=1", "(LEVEL=1 RD=20 CGBO=0.2n")


def amplifiers(count):
    """Inverting stages in a row, and one resistor around an odd number of them."""
    outside = ("*", ".", "Vin", "RS")
    cards = [line for line in read("ua741").splitlines()[1:] if not line.startswith(outside)]
    lines = ["741s in a row", "Vin o0 0 AC 1", ".subckt ua741 2 1 24", *cards, ".ends"]
    for k in range(1, count + 1):
        lines += [f"X{k} 0 m{k} o{k} ua741", f"Ri{k} o{k - 1} m{k} 10k"]
        lines += [f"Rf{k} o{k} m{k} {10 + k}k"]
    lines += [f"Rg o{count - 1 + count % 2} m1 100k", f"*> output V(o{count})"]
    return "\n".join([*lines, POINTS])


def mesh(side):
    """Resistors in a square grid, and a capacitor at each node: 9,976 elements at a side of 58."""
    value = random.Random(1).uniform
    lines = ["RC mesh", "Vin n0_0 0 AC 1"]
    for i in range(side):
        for j in range(side):
            if i + 1 < side:
                lines.append(f"Rv{i}_{j} n{i}_{j} n{i + 1}_{j} {value(0.5, 2):.3f}k")
            if j + 1 < side:
                lines.append(f"Rh{i}_{j} n{i}_{j} n{i}_{j + 1} {value(0.5, 2):.3f}k")
            lines.append(f"C{i}_{j} n{i}_{j} 0 {value(0.5, 2):.3f}p")
    return "\n".join([*lines, f"*> output V(n{side - 1}_{side - 1})", POINTS])


def ladder(sections, frequency="1k"):
    lines = ["RC ladder", "Vin n0 0 AC 1"]
    for k in range(1, sections + 1):
        lines += [f"R{k} n{k - 1} n{k} 1k", f"C{k} n{k} 0 1n"]
    settings = [f"*> output V(n{sections})", f"*> point {frequency} 1dB 5deg", "*> tol * 5%\n"]
    return "\n".join(lines + settings)


def cascade(stages):
    """The common-emitter example, again and again."""
    cards = [line for line in read("common-emitter").splitlines()[1:] if line[:1] in "RCG"]
    lines = ["Cascade", "Vin n0 0 AC 1", ".subckt stage in out", *cards, ".ends"]
    lines += [f"X{k} n{k - 1} n{k} stage" for k in range(1, stages + 1)]
    return "\n".join([*lines, f"*> output V(n{stages})", "*> point 10k 1dB 5deg", "*> tol * 5%\n"])
