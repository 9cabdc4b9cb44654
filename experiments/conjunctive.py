#!/usr/bin/env python3
"""Yano et al. (2011): the graph's paths against hand-chosen conjunctions, and the size of the hash."""

import re

from lab import Lab, Learned, agreement, table

# Training games, test games, games a match, nodes a move; and the games and bits of the trial of hash sizes.
SIZES = {
    "tiny": (3, 1, 2, 50, 3, [16]),
    "small": (600, 60, 100, 300, 600, [16, 20, 24]),
    "full": (10_000, 250, 200, 500, 600, [12, 16, 20, 24]),
}
# Each feature set's decay in the paper, and its table 2: speed, weights, agreement and disagreement.
PAPER = {
    "all-two": (1.0, "1.00", "1,569,828", "40.2", "4.51"),
    "kkp-kpp": (1.0, "0.61", "15,607,513", "39.1", "4.70"),
    "atkk": (0.8, "0.49", "15,642,643", "40.8", "4.39"),
    "graph": (0.8, "0.38", "6,194,174", "40.8", "4.38"),
}


def main() -> None:
    lab = Lab("conjunctive", __doc__, learns=True)
    training, test, games, nodes, hash_training, hash_sizes = SIZES[lab.size]

    def learn(features: str, bits: int, count: int) -> Learned:
        settings = ["--features", features, "--decay", PAPER[features][0], "--hash-bits", bits, "--board-only"]
        method = ["--from", "material", "--method", "perceptron", "--passes", 1]
        return lab.learn(f"{features}-{bits}-{count}", [lab.args.train], count, *settings, *method)

    def speed(features: str, learned: Learned) -> int:
        """The best of several runs, since one may meet a busy machine."""
        depth, runs = (2, 1) if lab.size == "tiny" else (10, 5)
        words = ["bench", "--depth", depth, "--model", learned.model]
        return max(int(re.findall(r"(\d+) nps", lab.run(f"bench-{features}-{run}", *words))[0]) for run in range(runs))

    models = {features: learn(features, hash_sizes[-1], training) for features in PAPER}
    speeds, rows = {}, []
    for features, learned in models.items():
        speeds[features] = speed(features, learned)
        row = lab.agree(learned, test)
        ours = [
            f"{speeds[features] / speeds['all-two']:.2f}",
            f"{learned.figure('Non-zero weights'):,.0f}",
            agreement(row),
            f"{row['disagreement']:.2f}",
        ]
        rows.append([features, *(f"{our} ({paper})" for our, paper in zip(ours, PAPER[features][1:]))])
    table(
        f"{training} training games and {row['positions']} test positions; the paper's figures in brackets.",
        ["Features", "Speed", "Non-zero weights", "Agreement (%)", "Disagreement"],
        rows,
    )
    table(
        f"Score in percent over {games} games at {nodes} nodes a move; * marks p < 0.05.",
        ["", *models],
        lab.round_robin(models, games, nodes),
    )

    rows = []
    for bits in hash_sizes:
        learned = learn("kkp-kpp", bits, hash_training)
        row = lab.agree(learned, test)
        rows.append([f"2^{bits}", f"{learned.figure('Hash collision'):.1f}", agreement(row), f"{row['disagreement']:.2f}"])
    table(
        f"kkp-kpp from {hash_training} games, by the size of its hash.",
        ["Weights", "Collisions (%)", "Agreement (%)", "Disagreement"],
        rows,
    )


if __name__ == "__main__":
    main()
