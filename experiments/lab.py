"""What the experiments share: their flags, resumable runs of the engine, and Markdown tables."""

import argparse
import json
import math
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parent.parent
# The engine keeps this much of its clock back, beyond NetworkDelay.
KEPT_BACK_MS = 5


@dataclass(frozen=True)
class Learned:
    model: Path
    summary: str

    def figure(self, label: str) -> float | None:
        """The first number on the summary's line that starts with `label`."""
        found = re.search(rf"^{label}\D*([\d.]+)", self.summary, re.MULTILINE)
        return float(found[1]) if found else None


class Lab:
    """Keeps each step's output in the work folder, so a second run does only what is missing."""

    def __init__(self, name: str, description: str | None, learns: bool = False) -> None:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("--size", choices=["tiny", "small", "full"], default="full")
        parser.add_argument("--engine", default=ROOT / "target/release/engine")
        parser.add_argument("--work", type=Path, default=ROOT / "target/experiments")
        parser.add_argument("--train", type=Path, required=learns, help="a folder of game files to learn from")
        parser.add_argument("--test", type=Path, required=learns, help="other games, to measure on")
        parser.add_argument("--openings", type=Path, default=ROOT / "data/openings.sfen")
        parser.add_argument("--base", type=Path, default="builtin", help="for prior.py: a model or an nn.bin")
        parser.add_argument("--fv-scale", type=int, default=16)
        self.args = parser.parse_args()
        self.size: str = self.args.size
        self.work: Path = self.args.work / f"{name}-{self.size}"
        self.work.mkdir(parents=True, exist_ok=True)

    def run(self, step: str, *words: object) -> str:
        kept = self.work / f"{step}.out"
        if not kept.exists():
            print(step, file=sys.stderr)
            command = [str(word) for word in (self.args.engine, *words)]
            try:
                done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
            except OSError as error:
                sys.exit(f"cannot run {self.args.engine}: {error}")
            if done.returncode:
                sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
            draft = kept.with_suffix(".tmp")
            draft.write_text(done.stdout, encoding="utf-8")
            draft.replace(kept)
        return kept.read_text(encoding="utf-8")

    def learn(self, name: str, kifu: Sequence[Path], games: int, *flags: object) -> Learned:
        model = self.work / f"{name}.model"
        words = ["--kifu", *kifu, "--max-games", games, "--resume", "--style", 100, "--check-games", 0, "--out", model, *flags]
        return Learned(model, self.run(f"learn-{name}", "learn", *words))

    def agree(self, learned: Learned, games: int, *flags: object) -> Json:
        words = ["--kifu", self.args.test, "--max-games", games, "--model", learned.model, "--json", *flags]
        return json.loads(self.run(f"agree-{learned.model.stem}", "agree", *words))["overall"]

    def match(self, name: str, games: int, *flags: object, starts: Path | None = None) -> Json:
        words = ["--games", games, "--openings", starts or self.args.openings, "--out", self.work / name, "--json"]
        if self.size == "tiny":
            words += ["--max-moves", 40]
        return json.loads(self.run(f"match-{name}", "selfplay", *words, *flags))

    def duel(self, player: Learned, opponent: Learned, games: int, nodes: int, *flags: object) -> Json:
        name = f"{player.model.stem}-{opponent.model.stem}"
        sides = ["--model", player.model, "--opponent", opponent.model]
        return self.match(name, games, *sides, "--nodes", nodes, "--resign", 1500, *flags)

    def round_robin(self, models: dict[str, Learned], games: int, nodes: int) -> list[list[str]]:
        """Each model's score in percent against each other. The tiny size plays one match."""
        cells = {}
        for one, other in list(combinations(models, 2))[: 1 if self.size == "tiny" else None]:
            result = self.duel(models[one], models[other], games, nodes)
            mark = "*" if result["p_value"] < 0.05 else ""
            cells[one, other] = f"{100 * result['score']:.0f}{mark}"
            cells[other, one] = f"{100 - 100 * result['score']:.0f}{mark}"
        return [[one, *(cells.get((one, other), "") for other in models)] for one in models]


def options(name: str, player: str, opponent: str) -> list[str]:
    return ["--option", f"{name}={player}", "--opponent-option", f"{name}={opponent}"]


def clock(milliseconds: int) -> list[object]:
    """Equal time for each move. Nobody loses for a move that the machine delayed."""
    return ["--byoyomi", milliseconds + KEPT_BACK_MS, "--grace", 10_000, *options("NetworkDelay", "0", "0")]


def agreement(row: Json) -> str:
    """With its 95% interval, as if the positions were independent."""
    share = row["agreement"] / 100
    return f"{row['agreement']:.1f} ± {196 * math.sqrt(share * (1 - share) / row['positions']):.1f}"


def outcome(result: Json) -> str:
    """Wins–losses–draws, and Elo with its 95% interval."""
    low, high = (
        f"{sign}∞" if elo is None else f"{round(elo):+}" for sign, elo in zip("-+", result["elo_interval"])
    )
    elo = "" if result["elo"] is None else f" {round(result['elo']):+} Elo"
    return f"{result['wins']}–{result['losses']}–{result['draws']},{elo} ({low} to {high})"


def table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in [columns, *rows]]
    print(caption, "", lines[0], "|" + "---|" * len(columns), *lines[1:], "", sep="\n", flush=True)
