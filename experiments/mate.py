#!/usr/bin/env python3
"""Miwa et al., mate prediction: steering the mate search's node budget by an SVM."""

from lab import Lab, options, outcome, table

# Games for the default budget and for the other two, the fixed depth, and milliseconds a move.
SIZES = {"tiny": (2, 2, 6, 2), "small": (100, 50, 7, 8), "full": (1000, 1000, 9, 30)}
DEFAULT = "Sigmoid"


def main() -> None:
    lab = Lab("mate", __doc__)
    games, fewer_games, depth, milliseconds = SIZES[lab.size]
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
    table(
        f"The default against no mate search, at {milliseconds} ms a move.",
        ["Budget", "Against `Off`"],
        [[f"`{DEFAULT}`", outcome(lab.timed("MateBudget", DEFAULT, "Off", games, milliseconds))]],
    )


if __name__ == "__main__":
    main()
