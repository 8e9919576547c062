//! The distances between an arrival curve and a service curve.

use super::{Curve, Number};

impl Curve {
    /// sup { f(t) − g(t) : t ≥ 0 }: the bound on the backlog of a flow with arrival curve f at a server
    /// with service curve g (Santinelli, Eq. 17). Times at which g is +∞ do not count.
    pub fn vertical_deviation(&self, service: &Self) -> Number {
        (self - service).supremum()
    }

    /// sup over t ≥ 0 of inf { d ≥ 0 : f(t) ≤ g(t + d) }: the bound on the delay of a flow with arrival
    /// curve f at a FIFO server with service curve g (Santinelli, Eq. 18).
    ///
    /// A g that decreases somewhere is first lowered to the greatest non-decreasing curve below it,
    /// which errs on the safe side.
    ///
    /// ```
    /// use tailbound::curve::{Curve, Number};
    ///
    /// let link = Curve::rate_latency(100, 16)?;
    /// // At exactly 100% load the delay is still finite.
    /// assert_eq!(Curve::staircase(4000, 40, 0, 400)?.horizontal_deviation(&link), 56.into());
    /// assert_eq!(Curve::staircase(4001, 40, 0, 400)?.horizontal_deviation(&link), Number::INFINITY);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    pub fn horizontal_deviation(&self, service: &Self) -> Number {
        if !service.is_non_decreasing() {
            return self.horizontal_deviation(&service.max_plus_deconvolution(&Self::constant(0)));
        }
        // Between two of these levels, the time at which the service reaches a level is linear in it.
        let levels: Vec<Number> =
            service.spans().flat_map(|(piece, end)| [piece.right.clone(), piece.line_at(end)]).collect();
        let mut worst = Number::ZERO;
        for (piece, end) in self.spans() {
            let highest = (&piece.value).max(&piece.right);
            worst = worst.max(service.first_time(highest, Number::ge) - &piece.start);
            if piece.slope <= Number::ZERO {
                continue;
            }
            let top = piece.line_at(end);
            let passed = &levels[levels.partition_point(|level| *level <= piece.right)..];
            for level in passed.iter().take_while(|level| **level < top).chain([&piece.right]) {
                worst = worst.max(service.first_time(level, Number::gt) - piece.time_of(level));
            }
            if end.is_finite() {
                worst = worst.max(service.first_time(&top, Number::ge) - end);
            } else if piece.slope > service.long_run_rate() {
                return Number::INFINITY;
            }
        }
        worst
    }

    /// The infimum of the times at which a non-decreasing curve `passes` (≥ or >) `level`.
    fn first_time(&self, level: &Number, passes: fn(&Number, &Number) -> bool) -> Number {
        let next = self.pieces().partition_point(|piece| !passes(&piece.right, level));
        let Some(index) = next.checked_sub(1) else { return Number::ZERO };
        let (piece, end) = (&self.pieces()[index], self.end_of(index).clone());
        if piece.slope > Number::ZERO { piece.time_of(level).min(end) } else { end }
    }
}
