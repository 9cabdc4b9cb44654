#!/usr/bin/env python3
"""Miwa et al., mate prediction: steering the mate search's node budget by an SVM."""

import re
from pathlib import Path

from lab import Lab, clock, options, outcome, table

# Games for the default budget and for the other two, the fixed depth, games from late positions, and their milliseconds a move.
SIZES = {"tiny": (2, 2, 6, 4, 2), "small": (100, 50, 7, 1000, 35), "full": (1000, 1000, 9, 4000, 100)}
DEFAULT = "Sigmoid"
# A late position is within this many points of level, and so many plies before the end of its game.
LEVEL = 500
PLIES_LEFT = range(8, 31)
SCORED_MOVE = re.compile(r"^[+-]\d{4}\w\w\n(?:T.*\n)?(?:'\*\* (-?\d+))?", re.MULTILINE)


def late_positions(lab: Lab, games: int) -> Path:
    """The last late position of each of some quick games that has one. No mate search has a say in them."""
    lab.match("quick", games, "--nodes", 500, *options("MateBudget", "Off", "Off"))
    lines = lab.run("quick-moves", "convert", lab.work / "quick", "--to", "usi").splitlines()
    starts = []
    for line, record in zip(lines, sorted((lab.work / "quick").glob("*.csa")), strict=True):
        scores = SCORED_MOVE.findall(record.read_text(encoding="utf-8"))
        for left, score in enumerate(reversed(scores), 1):
            if left in PLIES_LEFT and score and abs(int(score)) < LEVEL:
                starts.append(line.rsplit(maxsplit=left)[0])
                break
    path = lab.work / "late.sfen"
    path.write_text("".join(f"{start}\n" for start in dict.fromkeys(starts)), encoding="utf-8")
    return path


def main() -> None:
    lab = Lab("mate", __doc__)
    games, fewer_games, depth, late_games, milliseconds = SIZES[lab.size]
    rows = []
    for budget in ["Sigmoid", "Linear", "Step"]:
        count = games if budget == DEFAULT else fewer_games
        result = lab.match(budget, count, "--depth", depth, *options("MateBudget", budget, "Fixed"))
        steered, fixed = result["sides"]
        ratios = [
            f"{steered[key] / steered['moves'] / (fixed[key] / fixed['moves']):.2f}" if fixed[key] else ""
            for key in ["mate_seconds", "seconds"]
        ]
        rows.append([f"`{budget}`", outcome(result), *ratios, f"{steered['mate_seconds'] / steered['seconds']:.1%}"])
    table(
        f"Each steered budget against `Fixed` at depth {depth}, played out to mate. Times are a move's, over those of `Fixed`.",
        ["Budget", "Result", "Mate-search time", "Whole search time", "Share of its time in mate search"],
        rows,
    )
    flags = [*options("MateBudget", DEFAULT, "Off"), *clock(milliseconds)]
    result = lab.match("late", late_games, *flags, starts=late_positions(lab, 2 * late_games))
    table(
        f"The default against no mate search from level positions late in a game, at {milliseconds} ms a move.",
        ["Budget", "Against `Off`", "p"],
        [[f"`{DEFAULT}`", outcome(result), f"{result['p_value']:.2g}"]],
    )


if __name__ == "__main__":
    main()
