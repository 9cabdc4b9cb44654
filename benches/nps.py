#!/usr/bin/env python3
"""Nodes per second of USI engines on the middlegames of data/bench.sfen, taking turns.

    benches/nps.py target/release/engine fairy-stockfish
"""

import re
import subprocess
import sys
from pathlib import Path

MILLISECONDS = 1000


def ask(engine: subprocess.Popen, command: str, until: str) -> str:
    engine.stdin.write(command + "\n")
    replies = []
    for line in engine.stdout:
        replies.append(line)
        if line.startswith(until):
            return "".join(replies)
    sys.exit(f"{engine.args} stopped")


def main() -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    engines = [subprocess.Popen([path], **pipes) for path in sys.argv[1:]]
    totals = {engine: [0, 0] for engine in engines}
    for engine in engines:
        ask(engine, "usi", "usiok")
    for sfen in (Path(__file__).parent.parent / "data/bench.sfen").read_text().splitlines():
        for engine in engines:
            ask(engine, "isready", "readyok")
            replies = ask(engine, f"position sfen {sfen}\ngo movetime {MILLISECONDS}", "bestmove")
            for index, word in enumerate(["nodes", "time"]):
                totals[engine][index] += int(re.findall(rf" {word} (\d+)", replies)[-1])
    speeds = {engine: 1000 * nodes / time for engine, (nodes, time) in totals.items()}
    for engine, speed in speeds.items():
        print(f"{engine.args[0]}: {speed:.0f} nps, {speed / speeds[engines[-1]]:.2f}x")
        engine.communicate("quit\n")


if __name__ == "__main__":
    main()
