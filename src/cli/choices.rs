//! The names and the help of the library's choices, as flags take them.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::eval::{AddedFamily, FeatureSet};
use crate::learn::Method;
use crate::record::Format;

macro_rules! choices {
    ($type:ident { $($variant:ident = $name:literal: $help:literal,)* }) => {
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [$type] {
                &[$($type::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $($type::$variant => PossibleValue::new($name).help($help),)*
                })
            }
        }
    };
}

choices!(Format {
    Usi = "usi": "One USI `position` command a game: moves only",
    Csa = "csa": "CSA V2.2 in UTF-8",
    Kif = "kif": "KIF in CP932 (Shift_JIS), for Windows programs",
    Kifu = "kifu": "KIF in UTF-8",
    Jkf = "jkf": "JSON Kifu Format",
});

choices!(FeatureSet {
    Graph = "graph": "Pairs, the longer paths that survive the threshold, and attack-labelled squares",
    AllTwo = "all-two": "Baseline: every pair of pieces",
    KkpKpp = "kkp-kpp": "Baseline: every three pieces that include a king",
    Atkk = "atkk": "Baseline: all-two and kkp-kpp together",
    Paths = "paths": "Only the longer paths, for on top of a network",
});

choices!(AddedFamily {
    KingRelative = "king-relative": "A piece's offset from a king, scaled by game progress",
    KingAbsolute = "king-absolute": "A king's square with a piece's square, scaled by game progress",
    RelativePairs = "relative-pairs": "The offset between two pieces",
    AdjacentPairs = "adjacent-pairs": "Two pieces next to each other, on their squares",
    KingPaths = "king-paths": "A king, a labelled square, and a piece in hand or the pressure on a king (in every graph model from material)",
    Network = "network": "A small network over both kings' views of the board; only `--method value` trains it",
});

choices!(Method {
    Blend = "blend": "Sibling comparison together with recorded scores and results",
    Perceptron = "perceptron": "The averaged perceptron",
    Bonanza = "bonanza": "The Bonanza method: fixed steps by the sign of a sigmoid loss's gradient",
    Smd = "smd": "Logistic loss by stochastic meta-descent",
    Value = "value": "Scores and results alone, streamed: for millions of positions",
    Network = "network": "The same data, to train a base network rather than the patterns on top of one",
});
