//! Deficit round robin, after Shreedhar and Varghese.

use std::collections::VecDeque;

use super::{Heads, Scheduler};
use crate::network::Priority;
use crate::units::Size;

/// Classes take turns. A turn adds the class's quantum to its deficit, and lasts while its first frame fits in
/// that. A class that runs out of frames loses what is left, and goes to the end of the round when it has more.
pub(super) struct DeficitRoundRobin {
    quanta: [Size; Priority::LEVELS],
    /// In bits.
    deficits: [i64; Priority::LEVELS],
    /// The class whose turn it is.
    turn: Option<usize>,
    /// The other classes that have frames, in the order of their turns.
    round: VecDeque<usize>,
}

impl DeficitRoundRobin {
    pub fn new(quanta: [Size; Priority::LEVELS]) -> Self {
        Self { quanta, deficits: Default::default(), turn: None, round: VecDeque::new() }
    }

    /// Passes over the whole rounds in which no class could send, as when quanta are far below frames.
    fn skip_empty_rounds(&mut self, heads: &Heads) {
        let empty_rounds = |&class: &usize| {
            let lacking = heads[class].map_or(0, |size| size.0) - self.deficits[class];
            (lacking - 1).max(0) / self.quanta[class].0
        };
        let rounds = self.round.iter().map(empty_rounds).min().unwrap_or(0);
        for &class in &self.round {
            self.deficits[class] += rounds * self.quanta[class].0;
        }
    }
}

impl Scheduler for DeficitRoundRobin {
    fn choose(&mut self, heads: &Heads) -> usize {
        loop {
            if let Some(class) = self.turn {
                match heads[class] {
                    Some(size) if size.0 <= self.deficits[class] => {
                        self.deficits[class] -= size.0;
                        return class;
                    }
                    Some(_) => self.round.push_back(class),
                    None => self.deficits[class] = 0,
                }
            }
            self.skip_empty_rounds(heads);
            let class = self.round.pop_front().expect("some class has a frame");
            self.deficits[class] += self.quanta[class].0;
            self.turn = Some(class);
        }
    }

    fn lets_overtake(&self, later: Priority, earlier: Priority) -> bool {
        later != earlier
    }

    fn joined(&mut self, class: usize) {
        if self.turn != Some(class) && !self.round.contains(&class) {
            self.round.push_back(class);
        }
    }

    fn idled(&mut self) {
        self.deficits = Default::default();
        self.turn = None;
        self.round.clear();
    }
}
