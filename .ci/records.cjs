// The tsshogi half of .ci/records: reads back what the engine wrote.
const assert = require("node:assert");
const fs = require("node:fs");
const shogi = require("tsshogi");

const text = (path, encoding = "utf-8") => new TextDecoder(encoding).decode(fs.readFileSync(path));
const folder = (name, encoding) => fs.readdirSync(name).sort().map((file) => text(`${name}/${file}`, encoding));

const lines = text("expected.usi").trimEnd().split("\n");
const formats = {
  usi: lines.map((line) => shogi.Record.newByUSI(line)),
  // tsshogi takes one game at a time.
  csa: text("games.csa").split(/^\/\n/m).map((game) => shogi.importCSA(game)),
  kif: folder("kif", "shift_jis").map((game) => shogi.importKIF(game)),
  kifu: folder("kifu").map((game) => shogi.importKIF(game)),
  jkf: folder("jkf").map((game) => shogi.importJKFString(game)),
};

const withoutMoveNumber = (line) => line.replace(/(sfen \S+ \S+ \S+) \d+/, "$1").replace(/ moves$/, "");
const names = ({ metadata }) => [shogi.getBlackPlayerName(metadata) || "", shogi.getWhitePlayerName(metadata) || ""];

for (const [format, records] of Object.entries(formats)) {
  assert.equal(records.length, lines.length, format);
  records.forEach((record, index) => {
    const label = `${format}, game ${index + 1}`;
    assert(!(record instanceof Error), `${label}: ${record}`);
    const found = record.getUSI({ startpos: true, allMoves: true });
    assert.deepEqual([label, withoutMoveNumber(found)], [label, withoutMoveNumber(lines[index])]);
    if (format !== "usi") {
      assert.deepEqual([label, names(record)], [label, names(formats.csa[index])]);
    }
  });
}
console.log(`tsshogi read back ${lines.length} games from each of ${Object.keys(formats).join(", ")}`);
