"""The cshogi half of .ci/records: makes random games, and reads back what the engine wrote."""

import random
import sys
from pathlib import Path

import cshogi
import numpy
from cshogi import CSA, KIF

RANDOM_GAMES = 60
ENDINGS = ["TORYO", "TIME_UP", "ILLEGAL_MOVE", "+ILLEGAL_ACTION", "SENNICHITE", "JISHOGI", "MAX_MOVES", "CHUDAN", "TSUMI"]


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
    for number, record in enumerate(records[:RANDOM_GAMES]):
        if ENDINGS[number % len(ENDINGS)] == "TSUMI":
            board = cshogi.Board(record.sfen)
            assert record.win == 2 - (board.turn + len(record.moves)) % 2, f"game {number + 1} has no winner"
    # cshogi reads no JKF, and in KIF no diagram and only the handicaps in its table.
    known = [essence(sfen, [])[0] for sfen in KIF.Parser.HANDYCAP_SFENS.values() if sfen]
    checked = 0
    for folder in ["kif", "kifu"]:
        for path, game, twin in zip(sorted(Path(folder).iterdir()), expected, records, strict=True):
            if game[0] in known:
                record = KIF.Parser.parse_file(str(path))
                compare(path, record, game)
                assert [name or "" for name in record.names] == twin.names, path
                assert not twin.win or record.win == twin.win, path
                checked += 1
    print(f"cshogi read back {len(expected)} games from USI and from CSA, and {checked} KIF and KIFU files")


def samples(path):
    """Each move of a CSA file: its position, the move, the mover's score and the winner."""
    for record in CSA.Parser.parse_file(path):
        board = cshogi.Board(record.sfen)
        for move, score in zip(record.moves, record.scores, strict=True):
            yield board, move, score if board.turn == cshogi.BLACK else -score, record.win
            board.push(move)


def plain(board, move, score, winner):
    return essence(board.sfen(), cshogi.move_to_usi(move)), int(score), int(winner)


def pack():
    count = sum(1 for _ in samples("scored.csa"))
    psv, hcpe = numpy.zeros(count, cshogi.PackedSfenValue), numpy.zeros(count, cshogi.HuffmanCodedPosAndEval)
    for index, (board, move, score, winner) in enumerate(samples("scored.csa")):
        board.to_psfen(psv[index]["sfen"])
        board.to_hcp(hcpe[index]["hcp"])
        psv["score"][index] = hcpe["eval"][index] = score
        psv["move"][index] = cshogi.move16_to_psv(cshogi.move16(move))
        hcpe["bestMove16"][index] = cshogi.move16(move)
        psv["game_result"][index] = 0 if winner == cshogi.DRAW else 1 if winner - 1 == board.turn else -1
        hcpe["gameResult"][index] = winner
    psv.tofile("theirs.psv")
    hcpe.tofile("theirs.hcpe")


def our_psv(board):
    for record in numpy.fromfile("ours.psv", cshogi.PackedSfenValue):
        board.set_psfen(record["sfen"])
        winner = {0: cshogi.DRAW, 1: 1 + board.turn, -1: 2 - board.turn}[int(record["game_result"])]
        yield board, board.move_from_psv(record["move"]), record["score"], winner


def our_hcpe(board):
    for record in numpy.fromfile("ours.hcpe", cshogi.HuffmanCodedPosAndEval):
        board.set_hcp(record["hcp"])
        yield board, board.move_from_move16(int(record["bestMove16"]) & 0xFFFF), record["eval"], record["gameResult"]


def check_packed():
    expected = [plain(*sample) for sample in samples("scored.csa")]
    for name, found in [
        ("ours.psv", our_psv(cshogi.Board())),
        ("ours.hcpe", our_hcpe(cshogi.Board())),
        ("theirs.psv", samples("theirs-psv.csa")),
        ("theirs.hcpe", samples("theirs-hcpe.csa")),
    ]:
        for number, (sample, wanted) in enumerate(zip(found, expected, strict=True), 1):
            assert plain(*sample) == wanted, f"{name}, position {number}: {plain(*sample)}, not {wanted}"
    print(f"cshogi and the engine read each other's {len(expected)} positions in psv and in hcpe")


{"make": make, "check": check, "pack": pack, "check-packed": check_packed}[sys.argv[1]]()
