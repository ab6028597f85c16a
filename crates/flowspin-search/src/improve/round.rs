//! A stretch of a search that goes from exploring to refining. It lasts some trials, or until the time is nearly up.

use flowspin_model::Board;

/// A round that the clock cuts short ends when this share of the time that was left has passed.
const TIME_SHARE: f64 = 0.97;

pub struct Round {
    pub trials: u64,
    pub length: u64,
    /// The seconds on the board's watch when it began. Nothing if it must not depend on the clock.
    began: Option<f64>,
}

impl Round {
    pub fn first(length: u64, minds_the_time: bool) -> Round {
        Round { trials: 0, length, began: minds_the_time.then_some(0.0) }
    }

    /// From 0 to 1.
    pub fn progress(&self, board: &Board) -> f64 {
        let by_time = |began: f64| {
            let spent = board.watch.started.elapsed().as_secs_f64() - began;
            spent / (TIME_SHARE * (board.watch.limit.as_secs_f64() - began))
        };
        (self.trials as f64 / self.length as f64).max(self.began.map_or(0.0, by_time)).min(1.0)
    }

    pub fn is_over(&self, board: &Board) -> bool {
        self.trials > 0 && self.progress(board) >= 1.0
    }

    /// Begins one that is `growth` times as long.
    pub fn begin_next(&mut self, board: &Board, growth: u64) {
        self.trials = 0;
        self.length = self.length.saturating_mul(growth);
        self.began = self.began.map(|_| board.watch.started.elapsed().as_secs_f64());
    }
}
