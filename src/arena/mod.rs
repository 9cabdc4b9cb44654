//! Matches between players: the referee, and match statistics.
