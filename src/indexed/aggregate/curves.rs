//! The family of arrival curves that an aggregate stands for, in microseconds and bytes.

use itertools::Itertools;

use super::levels::Levels;
use super::{Aggregate, FlowLevels, IndexLaws, Input, Window, bits};
use crate::curve::{Curve, Number, Piece};
use crate::indexed::ArrivalFamily;
use crate::indexed::multiplexer::{bytes, bytes_a_micro, micros, time_to_serve};
use crate::units::{PS_PER_SECOND, Time};

/// The windows whose steps a curve shows. Straight lines above the steps follow.
const STEPS: usize = 32;

impl Aggregate {
    /// The family whose index v is the most work that waits, with the distribution of [`Self::waiting`], merged
    /// upwards to at most `levels`.
    ///
    /// The curve of v is the least of three bounds: the worst-case curve; v + rate·Δ, by the meaning of v; and
    /// in each window, the most that has come by its end at any level at which no more than v waits.
    pub fn family(&self, budget: usize, levels: usize, known: &IndexLaws) -> ArrivalFamily {
        let (windows, worst) = (self.windows(), self.worst_draw());
        let shown =
            windows.iter().map(|pair| pair.0).filter(|window| window.end.is_some()).take(STEPS).collect_vec();
        let after = Window { start: shown.last().and_then(|window| window.end).unwrap_or(0), end: None };
        let time = |work: f64| time_to_serve(work, self.rate);

        let mut divisions = self.levels(&windows, budget, known);
        let longest = time(windows.iter().map(|pair| pair.1.work).fold(0.0, f64::max));
        let law = self.tightest(&divisions, &windows, time).thinned(budget).up_to(longest).coarsen_up(levels);
        divisions.push(Levels::Enumerated(vec![(worst.clone(), 1.0)]));

        // Without a transmitter, what waits is all that has come.
        let unserved = Self { inputs: self.inputs.clone(), rate: 0.0 };
        let rows = divisions.iter().flat_map(|levels| {
            let come = |&window| levels.most_waiting(&unserved, &[(window, unserved.peak(window, &worst))]);
            let columns = shown.iter().map(come).collect_vec();
            let waiting = levels.most_waiting(self, &windows).into_iter().enumerate();
            waiting.map(move |(row, work)| (time(work), columns.iter().map(|come| come[row]).collect_vec()))
        });
        let mut rows = rows.sorted_by_key(|row| row.0).peekable();

        let inputs = self.inputs.iter().map(|input| input.worst_curve(&shown, after));
        let worst_curve = inputs.tree_reduce(|a, b| &a + &b).unwrap_or_else(|| Curve::constant(0));
        let (rate, mut come) = (bytes_a_micro(self.rate), vec![0.0_f64; shown.len()]);
        ArrivalFamily::from_ordered(law.points().iter().map(|&(waiting, probability)| {
            while let Some((_, row)) = rows.next_if(|row| row.0 <= waiting) {
                come.iter_mut().zip(row).for_each(|(most, work)| *most = most.max(work));
            }
            // What has come by the end of a window bounds the shorter windows too.
            let lowest = |at: usize| come[at..].iter().copied().fold(f64::INFINITY, f64::min);
            let steps = shown.iter().enumerate().map(|(at, window)| (window.start, lowest(at), 0.0));
            let steps = curve(steps.chain([(after.start, f64::INFINITY, 0.0)]));
            let work = micros(waiting) * &rate;
            let line = Curve::token_bucket(&rate, &work).unwrap_or_else(|_| Curve::unbounded());
            (work, worst_curve.minimum(&steps).minimum(&line), probability)
        }))
    }
}

impl Input {
    /// The arrival curve at the worst levels.
    fn worst_curve(&self, shown: &[Window], after: Window) -> Curve {
        let size = |source: &FlowLevels| source.sizes.max().0 as f64;
        let piece = |window: &Window, slope: f64| {
            let frames =
                self.sources.iter().map(|source| size(source) * window.frames(source, source.gaps.min()));
            (
                window.start,
                self.burst + bits(self.rate, window.start) + frames.sum::<f64>(),
                self.rate + slope,
            )
        };
        let long_run = self.sources.iter().map(|source| size(source) / source.gaps.min().0 as f64);
        let last = piece(&after, long_run.sum::<f64>() * PS_PER_SECOND as f64);
        let flows = curve(shown.iter().map(|window| piece(window, 0.0)).chain([last]));
        match self.line {
            Some(line) => flows.minimum(&curve([(0, line.head_start + self.largest().0 as f64, line.rate)])),
            None => flows,
        }
    }
}

/// The curve of the pieces (start, bits there, bits a second), rounded up to whole numbers.
fn curve(pieces: impl IntoIterator<Item = (i64, f64, f64)>) -> Curve {
    let piece = |(start, work, slope): (i64, f64, f64)| {
        let value: Number = bytes(work.ceil());
        Piece::new(micros(Time(start)), &value, &value, bytes_a_micro(slope.ceil()))
    };
    Curve::new(pieces.into_iter().map(piece)).expect("the windows are in order")
}
