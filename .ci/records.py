"""The cshogi half of .ci/records: makes random games, and reads back what the engine wrote."""

import random
import sys
from pathlib import Path

import cshogi
from cshogi import CSA, KIF

RANDOM_GAMES = 60
ENDINGS = ["TORYO", "TIME_UP", "ILLEGAL_MOVE", "+ILLEGAL_ACTION", "SENNICHITE", "JISHOGI", "MAX_MOVES", "CHUDAN"]


def make():
    rng = random.Random(1)
    for number in range(RANDOM_GAMES):
        board = cshogi.Board()

        def play():
            move = rng.choice(list(board.legal_moves))
            sign = "+-"[board.turn]
            board.push(move)
            return sign + cshogi.move_to_csa(move)

        # Every third game starts from a diagram.
        for _ in range(0 if number % 3 else 20 + number):
            if not board.is_game_over():
                play()
        print(f"N+表,-3334FU\nN-b\n$EVENT:第1回\n{board.csa_pos()}")
        for _ in range(200):
            if not board.is_game_over():
                print(f"{play()}\nT{rng.randrange(200)}\n'** {rng.randrange(-999, 999)}\n'*2 ３四歩(33),%TORYO")
        print(f"%{ENDINGS[number % len(ENDINGS)]}\n/")


def essence(sfen, moves):
    # Through a board, since the pieces in a hand can come in any order.
    return cshogi.Board(sfen).sfen().split()[:3], moves


def expected_games():
    for line in Path("expected.usi").read_text().splitlines():
        start, _, moves = line.removeprefix("position ").partition(" moves ")
        yield essence(cshogi.STARTING_SFEN if start == "startpos" else start.removeprefix("sfen "), moves.split())


def compare(name, record, expected):
    found = essence(record.sfen, [cshogi.move_to_usi(move) for move in record.moves])
    assert found == expected, f"{name}: cshogi read {found}, not {expected}"


def check():
    expected = list(expected_games())
    for line, (_, moves) in zip(Path("expected.usi").read_text().splitlines(), expected):
        board = cshogi.Board()
        board.set_position(line.removeprefix("position "))
        assert [cshogi.move_to_usi(move) for move in board.history] == moves, line
    records = CSA.Parser.parse_file("games.csa")
    for number, (record, game) in enumerate(zip(records, expected, strict=True), 1):
        compare(f"games.csa, game {number}", record, game)
    # cshogi reads no JKF, and in KIF no diagram and only the handicaps in its table.
    known = [essence(sfen, [])[0] for sfen in KIF.Parser.HANDYCAP_SFENS.values() if sfen]
    checked = 0
    for folder in ["kif", "kifu"]:
        for path, game, twin in zip(sorted(Path(folder).iterdir()), expected, records, strict=True):
            if game[0] in known:
                record = KIF.Parser.parse_file(str(path))
                compare(path, record, game)
                assert [name or "" for name in record.names] == twin.names, path
                checked += 1
    print(f"cshogi read back {len(expected)} games from USI and from CSA, and {checked} KIF and KIFU files")


{"make": make, "check": check}[sys.argv[1]]()
