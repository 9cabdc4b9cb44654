#!/usr/bin/env python3
"""Yano et al., adaptive learning: what the prior does for a strong evaluator that meets a few games unlike its own."""

from lab import Lab, Learned, agreement, outcome, table

# New games, test games, games a match, nodes a move, and the priors tried.
SIZES = {
    "tiny": (3, 1, 2, 50, [0.1]),
    "small": (200, 60, 300, 2000, [0, 0.1, 10]),
    "full": (200, 300, 1000, 5000, [0, 0.01, 0.1, 1, 10]),
}
ADDED = "king-relative,king-absolute,relative-pairs,adjacent-pairs"


def main() -> None:
    lab = Lab("prior", __doc__, learns=True)
    new_games, test, games, nodes, priors = SIZES[lab.size]
    base, scale = Learned(lab.args.base, ""), ["--fv-scale", lab.args.fv_scale]
    before = lab.agree(base, test, *scale)
    rows = [["The base", agreement(before), f"{before['disagreement']:.2f}", ""]]
    for prior in priors:
        method = ["--from", base.model, *scale, "--method", "smd", "--prior", prior, "--add", ADDED]
        learned = lab.learn(f"prior-{prior}", [lab.args.train], new_games, *method)
        row, result = lab.agree(learned, test), lab.duel(learned, base, games, nodes, *scale)
        rows.append([str(prior), agreement(row), f"{row['disagreement']:.2f}", outcome(result)])
    table(
        f"{new_games} new games and {before['positions']} test positions; {games} games a match at {nodes} nodes a move.",
        ["C", "Agreement (%)", "Disagreement", "Against the base"],
        rows,
    )


if __name__ == "__main__":
    main()
