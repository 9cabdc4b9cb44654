#!/usr/bin/env python3
"""Nodes per second of USI engines on the middlegames of data/bench.sfen, taking turns. Each is set against the last.

    benches/nps.py target/release/engine 'path/to/YaneuraOu,Threads=1,EvalDir=DIR,FV_SCALE=24,USI_OwnBook=false'

An engine's options follow its path, after commas.
"""

import re
import sys
from pathlib import Path

from usi import UsiEngine

MILLISECONDS = 1000


class Engine(UsiEngine):
    def __init__(self, description: str) -> None:
        path, *options = description.split(",")
        self.name, self.nodes, self.milliseconds = description, 0, 0
        super().__init__(path, options)

    def search(self, sfen: str) -> None:
        self.ask("isready", "readyok")
        replies = self.ask(f"position sfen {sfen}\ngo movetime {MILLISECONDS}", "bestmove")
        self.nodes += int(re.findall(r" nodes (\d+)", replies)[-1])
        self.milliseconds += int(re.findall(r" time (\d+)", replies)[-1])

    def speed(self) -> float:
        return 1000 * self.nodes / self.milliseconds


def main() -> None:
    engines = [Engine(description) for description in sys.argv[1:]]
    for sfen in (Path(__file__).parent.parent / "data/bench.sfen").read_text().splitlines():
        for engine in engines:
            engine.search(sfen)
    for engine in engines:
        print(f"{engine.name}: {engine.speed():.0f} nps, {engine.speed() / engines[-1].speed():.2f}x")
        engine.process.communicate("quit\n")


if __name__ == "__main__":
    main()
