#!/usr/bin/env python3
"""Miwa et al., move history: what the category of the last move adds to realization probabilities."""

import json

from lab import Lab, clock, options, outcome, table

# Games against `Category` and against `Plain`, and milliseconds a move.
SIZES = {"tiny": (2, 2, 2), "small": (150, 500, 40), "full": (1000, 1000, 100)}
PAPER = {"Category": "83–67", "Plain": ""}


def main() -> None:
    lab = Lab("history", __doc__)
    *counts, milliseconds = SIZES[lab.size]
    rows = []
    for (policy, paper), games in zip(PAPER.items(), counts, strict=True):
        sides = options("DepthPolicy", "History", policy)
        result = lab.match(f"{policy}-{milliseconds}ms", games, *sides, *clock(milliseconds), "--resign", 1500)
        ours, theirs = (side["nodes"] / side["seconds"] for side in result["sides"])
        rows.append([f"`{policy}`", outcome(result), f"{ours / theirs:.2f}", paper])
    table(
        f"`History` at {milliseconds} ms a move.",
        ["Against", "Result", "Its speed over the opponent's", "The paper"],
        rows,
    )

    sample = lab.work / "sample.sfen"
    sample.write_text("startpos moves 7g7f\n", encoding="utf-8")
    model = json.loads(lab.run("explain", "explain", "--kifu", sample, "--top", 8, "--json"))
    table(
        "The bigrams of lowest entropy in the built-in model.",
        ["After", "Phase", "Entropy (bits)", "Likeliest reply", "Its share"],
        [
            [row["after"], row["phase"], f"{row['entropy']:.2f}", row["likeliest"], f"{row['share']:.0%}"]
            for row in model["move_histories"]
        ],
    )


if __name__ == "__main__":
    main()
