//! How a port chooses among its classes. A new policy is a [`Scheduler`] and an arm of [`Classes::of`].

mod round_robin;

use std::collections::VecDeque;

use self::round_robin::DeficitRoundRobin;
use crate::network::{Node, Policy, Priority};
use crate::units::Size;

/// The wire size of the first waiting frame of each class, by priority.
type Heads = [Option<Size>; Priority::LEVELS];

/// A policy without pre-emption that is FIFO within each class and never idles while a frame waits.
trait Scheduler: Send + Sync {
    /// The class that sends next. Some class has a frame.
    fn choose(&mut self, heads: &Heads) -> usize;

    /// Whether a frame of the class `later` can be sent before one of the class `earlier` that came first.
    fn lets_overtake(&self, later: Priority, earlier: Priority) -> bool;

    /// Hears that a frame has joined `class`.
    fn joined(&mut self, _class: usize) {}

    /// Hears that the port has had nothing to send.
    fn idled(&mut self) {}

    /// Hears that the port has had nothing to send, and now sends the one frame that has come.
    fn passed(&mut self, class: usize, size: Size) {
        self.idled();
        self.joined(class);
        self.choose(&std::array::from_fn(|other| (other == class).then_some(size)));
    }
}

struct StrictPriority;

impl Scheduler for StrictPriority {
    fn choose(&mut self, heads: &Heads) -> usize {
        heads.iter().rposition(Option::is_some).expect("some class has a frame")
    }

    fn lets_overtake(&self, later: Priority, earlier: Priority) -> bool {
        later > earlier
    }
}

/// The frames that wait at a port, in a queue for each priority.
pub(super) struct Classes<T> {
    queues: [VecDeque<(Size, T)>; Priority::LEVELS],
    waiting: usize,
    scheduler: Box<dyn Scheduler>,
}

impl<T> Classes<T> {
    /// The classes of a port of `node`, or `None` if it serves in order of arrival and so has no choice to make.
    pub fn of(node: &Node) -> Option<Self> {
        let scheduler: Box<dyn Scheduler> = match node.policy {
            Policy::Fifo => return None,
            Policy::Priority => Box::new(StrictPriority),
            Policy::Drr => Box::new(DeficitRoundRobin::new(node.quanta)),
        };
        Some(Self { queues: Default::default(), waiting: 0, scheduler })
    }

    pub fn is_empty(&self) -> bool {
        self.waiting == 0
    }

    /// See [`Scheduler::lets_overtake`].
    pub fn lets_overtake(&self, later: Priority, earlier: Priority) -> bool {
        self.scheduler.lets_overtake(later, earlier)
    }

    /// Drops any frames, and starts afresh as an idle port does.
    pub fn clear(&mut self) {
        if !self.is_empty() {
            self.queues.iter_mut().for_each(VecDeque::clear);
            self.waiting = 0;
        }
        self.scheduler.idled();
    }

    /// An idle port sends a frame without queueing it.
    pub fn pass(&mut self, class: Priority, size: Size) {
        self.scheduler.passed(class.0.into(), size);
    }

    pub fn push(&mut self, class: Priority, size: Size, frame: T) {
        self.queues[usize::from(class.0)].push_back((size, frame));
        self.waiting += 1;
        self.scheduler.joined(usize::from(class.0));
    }

    /// The frame to send next.
    pub fn pop(&mut self) -> Option<T> {
        self.waiting = self.waiting.checked_sub(1)?;
        let heads = std::array::from_fn(|class| self.queues[class].front().map(|head| head.0));
        self.queues[self.scheduler.choose(&heads)].pop_front().map(|head| head.1)
    }
}
