//! The CSV of `analyze` and `compare`. Figures are not rounded, and `inf` is unbounded.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::{View, keyword, margin};
use crate::distribution::Tail;
use crate::output::csv::{Csv, Field};
use crate::output::number;

/// What each row of a CSV table stands for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rows {
    #[default]
    Paths,
    Ports,
    Queues,
}

impl Rows {
    pub(crate) const ALL: [Self; 3] = [Self::Paths, Self::Ports, Self::Queues];

    /// The paths, ports or queues of `view`.
    pub(crate) fn of<'a>(self, view: &'a View) -> &'a [usize] {
        match self {
            Self::Paths => &view.paths,
            Self::Ports => &view.ports,
            Self::Queues => &view.queues,
        }
    }

    pub(crate) fn name_headings(self) -> &'static [&'static str] {
        match self {
            Self::Paths => &["flow", "destination"],
            Self::Ports => &["node", "to"],
            Self::Queues => &["name"],
        }
    }

    pub(crate) fn names<'a>(self, view: &View<'a>, index: usize) -> Vec<&'a str> {
        let analysis = view.analysis;
        let names = match self {
            Self::Paths => vec![&analysis.paths[index].flow, &analysis.paths[index].destination],
            Self::Ports => vec![&analysis.ports[index].node, &analysis.ports[index].to],
            Self::Queues => vec![&analysis.queues[index].name],
        };
        names.into_iter().map(String::as_str).collect()
    }

    /// The distributions of one row, each with the heading of its figures.
    pub(crate) fn tails<'a>(self, view: &View<'a>, index: usize) -> Vec<(&'static str, &'a Tail)> {
        let analysis = view.analysis;
        let tails = match self {
            Self::Paths => vec![&analysis.paths[index].delay],
            Self::Ports => vec![&analysis.ports[index].delay, &analysis.ports[index].backlog],
            Self::Queues => vec![&analysis.queues[index].delay, &analysis.queues[index].occupancy],
        };
        self.tail_headings().iter().copied().zip(tails).collect()
    }

    fn tail_headings(self) -> &'static [&'static str] {
        match self {
            Self::Paths => &["delay_us"],
            Self::Ports => &["delay_us", "backlog_bytes"],
            Self::Queues => &["delay_us", "occupancy"],
        }
    }

    fn figure_headings(self) -> &'static [&'static str] {
        match self {
            Self::Paths => &[
                "best_case_us",
                "worst_case_us",
                "reached_us",
                "mean_delay_us",
                "deadline_us",
                "deadline_epsilon",
                "margin_us",
                "miss_probability",
                "miss_probability_per_hour",
                "verdict",
                "certainly_missed",
                "approximate",
                "route",
            ],
            Self::Ports => &[
                "load",
                "best_case_us",
                "worst_case_us",
                "worst_backlog_bytes",
                "buffer_bytes",
                "buffer_verdict",
                "approximate",
            ],
            Self::Queues => &["utilization", "mean_count", "mean_waiting_us", "mean_delay_us", "approximate"],
        }
    }

    fn figures(self, view: &View, index: usize) -> Vec<Field<'static>> {
        match self {
            Self::Paths => {
                let path = &view.analysis.paths[index];
                vec![
                    path.best_case_us.into(),
                    Field::bound(path.worst_case_us),
                    view.reached(index).into(),
                    path.mean_delay_us.into(),
                    path.deadline_us.into(),
                    path.deadline_epsilon.into(),
                    margin(path).into(),
                    path.miss_probability.into(),
                    path.miss_probability_per_hour.into(),
                    keyword(&path.verdict).into(),
                    view.reached(index).map(|_| view.is_certainly_missed(index)).into(),
                    path.approximate.into(),
                    path.route.join(" > ").into(),
                ]
            }
            Self::Ports => {
                let port = &view.analysis.ports[index];
                vec![
                    port.load.into(),
                    port.best_case_us.into(),
                    Field::bound(port.worst_case_us),
                    Field::bound(port.worst_backlog_bytes),
                    port.buffer_bytes.into(),
                    port.buffer_verdict.as_ref().map(keyword).into(),
                    port.approximate.into(),
                ]
            }
            Self::Queues => {
                let queue = &view.analysis.queues[index];
                let means = [queue.mean_count, queue.mean_waiting_us, queue.mean_delay_us].map(Field::bound);
                chain!([queue.utilization.into()], means, [queue.approximate.into()]).collect()
            }
        }
    }
}

/// Writes a row for each path, port or queue, or with `tails` one for each step of its distributions.
/// Several `views` follow one another, told apart by a first column.
pub(crate) fn write(out: &mut dyn Write, views: &[View], rows: Rows, tails: bool) -> io::Result<()> {
    let several = views.len() > 1;
    let epsilon = views.first().map_or(&[][..], |view| view.epsilon).iter().copied();
    let epsilon = epsilon.unique_by(|epsilon| epsilon.to_bits()).collect_vec();
    let rest = if tails {
        ["quantity", "x", "probability_above_x"].map(String::from).into()
    } else {
        let quantiles = rows.tail_headings().iter().cartesian_product(&epsilon);
        let quantiles = quantiles.map(|(heading, &at)| format!("{heading}@{}", number::epsilon(at)));
        quantiles.chain(rows.figure_headings().iter().map(|&heading| heading.into())).collect_vec()
    };
    let names = chain(several.then_some("variant"), rows.name_headings().iter().copied());
    let mut csv = Csv::new(out, names.chain(rest.iter().map(String::as_str)))?;
    for view in views {
        for &index in rows.of(view) {
            let names =
                || chain(several.then_some(&*view.study.label), rows.names(view, index)).map(Field::from);
            let distributions = rows.tails(view, index);
            if tails {
                for (heading, tail) in distributions {
                    for &(x, above) in tail.steps() {
                        csv.row(names().chain([heading.into(), x.into(), above.into()]))?;
                    }
                }
            } else {
                let quantiles = distributions.iter().cartesian_product(&epsilon);
                let quantiles = quantiles.map(|((_, tail), &at)| Field::bound(tail.quantile(at)));
                csv.row(chain!(names(), quantiles, rows.figures(view, index)))?;
            }
        }
    }
    csv.finish()
}
