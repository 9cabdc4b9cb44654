//! What a rival opens with.

use maud::{Markup, html};

use super::ReviewReport;
use crate::analysis::review::{Branch, Group};
use crate::report::layout::{self, flaw_class, prose};
use crate::shogi::{Color, Position};
use crate::system::language::say;

/// A branch with fewer games starts closed.
const FEWEST_OPEN: usize = 3;

impl ReviewReport<'_> {
    pub(super) fn opening_trees(&self) -> Markup {
        let language = self.language;
        html! {
            div.columns {
                @for side in Color::ALL {
                    @let tree = self.review.opening_tree(side);
                    @let title = say!(language, "Their openings as {s}", "{s}番の序盤", s = language.side(side));
                    @if !tree.is_empty() {
                        (layout::card(&title, html! {
                            p.faint { (language.pick("Their wins, losses and draws.", "数字は相手から見た勝–敗–分です。")) }
                            div.tree { @for branch in &tree { (self.branch(branch)) } }
                        }))
                    }
                }
            }
        }
    }

    fn branch(&self, branch: &Branch) -> Markup {
        let (language, Group { wins, losses, draws, .. }) = (self.language, branch.group);
        let (game, plies) =
            (&self.review.games[branch.games[0]], branch.ply..branch.ply + branch.moves.len());
        let steps = language.steps(&Position::start(), None, &game.moves[..plies.end]);
        let row = html! {
            span.sequence {
                small.faint { (branch.ply + 1) ". " }
                @for ply in plies {
                    span {
                        (prose(&steps[ply].text))
                        @if let Some(slip) = game.slip(ply) { b class=(flaw_class(slip.mark.flaw)) { (slip.mark.flaw.symbol()) } }
                    }
                    " "
                }
                @if branch.branches.is_empty() { @for &game in &branch.games { (self.game_link(game)) " " } }
            }
            span.tally { (wins) "–" (losses) "–" (draws) }
        };
        html! {
            @if branch.branches.is_empty() {
                div.leaf { (row) }
            } @else {
                details open[branch.ply == 0 || branch.games.len() >= FEWEST_OPEN] {
                    summary { (row) }
                    @for next in &branch.branches { (self.branch(next)) }
                }
            }
        }
    }
}
