#!/usr/bin/env python3
"""Yano et al., adaptive learning: new features on an old evaluator, held near it by a prior."""

import sys

from lab import Lab, Learned, agreement, outcome, table

# Games for the original, new games, test games, games a match, nodes a move, and the priors tried.
SIZES = {
    "tiny": (3, 3, 1, 2, 50, [0.1]),
    "small": (3000, 600, 60, 100, 300, [0.001, 0.1, 10, 1000]),
    "full": (10_000, 2000, 250, 200, 500, [0.1, 10, 1000]),
}
ADDED = "king-relative,king-absolute,relative-pairs,adjacent-pairs"
# The paper's table 2: the score against the original.
PAPER = {"proposed": "61", "no bind": "55", "const": "52", "koma": "48", "bind koma": "49"}


def main() -> None:
    lab = Lab("adaptive", __doc__, learns=True)
    old_games, new_games, test, games, nodes, priors = SIZES[lab.size]
    files = sorted(lab.args.train.glob("[!.]*"))
    if len(files) < 2:
        sys.exit("--train needs two files or more: the original and its successors learn from different ones")
    pairs = ["--features", "all-two", "--passes", 1]
    original = lab.learn("original", files[::2], old_games, "--from", "material", "--method", "smd", *pairs)

    def adapt(name: str, start: object, prior: float, *flags: str) -> Learned:
        method = ["--from", start, "--method", "smd", "--prior", prior, "--add", ADDED]
        return lab.learn(name, files[1::2], new_games, *method, *pairs, *flags)

    def measures(learned: Learned) -> list[str]:
        row = lab.agree(learned, test)
        result = "" if learned is original else outcome(lab.duel(learned, original, games, nodes))
        return [agreement(row), f"{row['disagreement']:.2f}", result]

    columns = ["Agreement (%)", "Disagreement", "Against the original"]
    swept = {prior: adapt(f"prior-{prior}", original.model, prior) for prior in priors}
    table(
        f"The original learned from {old_games} games, and each successor from {new_games} others. "
        f"{lab.agree(original, test)['positions']} test positions; {games} games a match at {nodes} nodes a move.",
        ["C", *columns],
        [["The original", *measures(original)], *([prior, *measures(learned)] for prior, learned in swept.items())],
    )

    # As in the paper, the prior is the one that did best against the original.
    best = max(swept, key=lambda prior: lab.duel(swept[prior], original, games, nodes)["score"])
    models = {
        "proposed": swept[best],
        "no bind": adapt("no-bind", original.model, 0),
        "const": adapt("const", original.model, 0, "--freeze"),
        "koma": adapt("koma", "material", 0),
        "bind koma": adapt("bind-koma", "material", best),
    }
    table(
        f"The methods, with C = {best}.",
        ["Method", *columns, "The paper's score (%)"],
        [[name, *measures(learned), PAPER[name]] for name, learned in models.items()],
    )
    table("Score in percent against each other; * marks p < 0.05.", ["", *models], lab.round_robin(models, games, nodes))


if __name__ == "__main__":
    main()
