# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole processes, timed in units of Y: ngspice sweeping the 741 at 20,000 frequencies."""

import json
import math
import os
import resource
import statistics
import subprocess
import tempfile
from collections import namedtuple

import netlists

# A run that stalls or grows without end is cut off here, and misses its target.
MOST_BYTES = 3 << 30
PATIENCE = 3  # times the target

Run = namedtuple("Run", "time megabytes status output")


def measure(command, text, most_seconds):
    """In processor seconds, ngspice's included. The netlist's file is the last argument."""
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(most_seconds),) * 2)

    with tempfile.NamedTemporaryFile("w", suffix=".cir") as netlist:
        netlist.write(text)
        netlist.flush()
        with tempfile.TemporaryDirectory() as cache, subprocess.Popen(
            [*command, netlist.name], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
            env={**os.environ, "XDG_CACHE_HOME": cache}, preexec_fn=limit,
        ) as child:
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024,
               os.waitstatus_to_exitcode(status), output)


def measure_yardstick(runs=11):
    sweeps = [measure(["ngspice", "-b", "-n"], netlists.yardstick(), 60) for _ in range(runs)]
    assert b"20000" in sweeps[0].output, "ngspice did not sweep"
    return statistics.median(sweep.time for sweep in sweeps)


class Table:
    """Rows of Markdown, and whether any has missed its target."""

    def __init__(self, cli):
        self.cli, self.y, self.missed = cli, measure_yardstick(), False
        print(f"Y = {self.y:.3f} s\n")
        print("| Work | Time | Memory | Target | Size | |\n|---|---|---|---|---|---|")

    def run(self, text, words, target, runs=1):
        """On one thread. Its time is in Y, the median of the runs. A shared machine's speed drifts
        by a third within seconds, so each run is held against sweeps just before and after it."""
        command = [self.cli, *words.split(), "--threads", "1", "--format", "json"]
        ratios = []
        for _ in range(runs):
            before = self.y
            run = measure(command, text, 1 + PATIENCE * target * before)
            self.y = measure_yardstick(1 if run.time < 5 * before else 5)
            ratios.append(2 * run.time / (before + self.y))
        return run._replace(time=statistics.median(ratios))

    def add(self, label, run, target, megabytes=math.inf, may_refuse=False):
        met = (run.status in (0, may_refuse) and run.time <= target and run.megabytes <= megabytes)
        failure = {0: None, 1: "refused"}.get(run.status, "cut off")
        size = failure or json.loads(run.output).get("size", "")
        wanted = f"{target} Y" + (f", {megabytes} MB" if megabytes < math.inf else "")
        print(f"| {label} | {run.time:.2f} Y | {run.megabytes:.0f} MB | {wanted} | {size} "
              f"| {'' if met else 'MISSED'} |", flush=True)
        self.missed |= not met

    def hold(self, label, text, words, target, runs=1, **limits):
        run = self.run(text, words, target, runs)
        self.add(label, run, target, **limits)
        return run

    def hold_ratio(self, label, ratio, least):
        print(f"{label}: {ratio:.1f} (target {least}){'' if ratio >= least else ' MISSED'}")
        self.missed |= not ratio >= least
