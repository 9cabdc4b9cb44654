#!/usr/bin/env python3
"""How well a review's marks agree with another USI engine.

    engine review --kifu games --json > review.json
    benches/marks.py review.json path/to/YaneuraOu --option EvalDir=DIR --option FV_SCALE=24 --games 20

The judge glances at every position, and searches in full round each move that the glance suspects or
that the review calls a mistake or a blunder. `--suspect 0` has it search round every move.
"""

import argparse
import json
import math
import re
from pathlib import Path

from usi import UsiEngine

POINTS_PER_LOGIT = 600
GLANCE_NODES = 30_000
MUST_BE_MARKED = 0.25
CONFIRMS_AN_ERROR = 0.10


class Judge(UsiEngine):
    def __init__(self, program: str, options: list[str], cache: Path) -> None:
        self.cache = cache
        self.known: dict[str, float] = json.loads(cache.read_text()) if cache.exists() else {}
        super().__init__(program, ["Threads=1", "USI_Hash=128", "USI_OwnBook=false", "PvInterval=0", *options])

    def chance(self, start: str, moves: list[str], nodes: int) -> float:
        """Of the side to move."""
        command = f"position sfen {start} moves {' '.join(moves)}\ngo nodes {nodes}"
        if command not in self.known:
            kind, value = re.findall(r"score (cp|mate) (\S+)", self.ask(command, "bestmove"))[-1]
            is_won = not value.startswith("-") and value != "0"
            self.known[command] = is_won if kind == "mate" else 1 / (1 + math.exp(-int(value) / POINTS_PER_LOGIT))
            if nodes > GLANCE_NODES:
                self.cache.write_text(json.dumps(self.known))
        return self.known[command]

    def loss(self, start: str, moves: list[str], nodes: int) -> float:
        """Of the last of `moves`."""
        left = 1 - self.chance(start, moves, nodes)
        return self.chance(start, moves[:-1], nodes) - left


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("review", type=Path)
    parser.add_argument("judge")
    parser.add_argument("--option", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--games", type=int)
    parser.add_argument("--nodes", type=int, default=2_000_000)
    parser.add_argument("--suspect", type=float, default=0.15, help="the loss at a glance that gets a full search")
    parser.add_argument("--cache", type=Path, default=Path("judged.json"), help="keeps this judge's scores")
    args = parser.parse_args()

    judge = Judge(args.judge, args.option, args.cache)
    marked: list[bool] = []
    confirmed: list[bool] = []
    for number, game in enumerate(json.loads(args.review.read_text())["games"][: args.games], 1):
        flaws = {mark["ply"]: mark["flaw"] for mark in game["marks"]}
        first = 1 if game["start"].split()[1] == game["side"][0] else 2
        for ply in reversed(range(first, len(game["moves"]) + 1, 2)):
            moves, is_error = game["moves"][:ply], flaws.get(ply) in ("mistake", "blunder")
            if args.suspect and judge.loss(game["start"], moves, GLANCE_NODES) < args.suspect and not is_error:
                continue
            loss = judge.loss(game["start"], moves, args.nodes)
            print(f"game {number}, move {ply}: loses {100 * loss:.0f}, marked {flaws.get(ply)}", flush=True)
            if loss >= MUST_BE_MARKED:
                marked.append(ply in flaws)
            if is_error:
                confirmed.append(loss >= CONFIRMS_AN_ERROR)
    judge.process.communicate("quit\n")
    print(f"Of the moves that lose {100 * MUST_BE_MARKED:.0f} or more, {sum(marked)} of {len(marked)} are marked.")
    print(f"Of the mistakes and blunders, {sum(confirmed)} of {len(confirmed)} lose {100 * CONFIRMS_AN_ERROR:.0f} or more.")


if __name__ == "__main__":
    main()
