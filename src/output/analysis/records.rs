//! The tables of CSV and of the workbook. Figures are not rounded, and `inf` is unbounded.
//!
//! Scripts may count on the place of a column, so a new one goes at the end.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::{Itertools, chain, izip};

use super::requirements::{RequirementExt, margin};
use super::{Rows, Selection, keyword, or_infinite};
use crate::Result;
use crate::analysis::Analysis;
use crate::network::Side;
use crate::output::csv::{Csv, Field};
use crate::output::{OutDir, number};

#[derive(Debug, Clone)]
pub(super) enum Value<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    Count(u64),
    Flag(bool),
}

macro_rules! values {
    ($($type:ty => $variant:ident),*) => {$(
        impl<'a> From<$type> for Value<'a> {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
values!(&'a String => Text, String => Text, f64 => Number, bool => Flag);

impl<'a, T: Into<Self>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl<'a> From<Value<'a>> for Field<'a> {
    fn from(value: Value<'a>) -> Self {
        match value {
            Value::Empty => Self::default(),
            Value::Text(text) => text.into(),
            Value::Number(number) => number.into(),
            Value::Count(count) => count.into(),
            Value::Flag(flag) => flag.into(),
        }
    }
}

/// A heading, and the value for each row.
pub(super) type Column<'a> = (String, Box<dyn Fn(usize) -> Value<'a> + 'a>);

fn column<'a, T: Into<Value<'a>>>(heading: &str, value: impl Fn(usize) -> T + 'a) -> Column<'a> {
    (heading.into(), Box::new(move |row| value(row).into()))
}

/// The columns that name a row. In a comparison, the first names the variant.
fn names<'a>(selection: &Selection<'a>, rows: Rows, several: bool) -> Vec<Column<'a>> {
    let Selection { output, analysis, .. } = *selection;
    let Analysis { paths, ports, switches, queues, .. } = analysis;
    let names = match rows {
        Rows::Requirements => vec![
            column("kind", move |row| keyword(&output.analysis.requirements[row].kind)),
            column("of", move |row| analysis.place_of(&analysis.requirements[row])),
        ],
        Rows::Paths => {
            vec![column("flow", |row| &paths[row].flow), column("destination", |row| &paths[row].destination)]
        }
        Rows::Ports => vec![column("node", |row| &ports[row].node), column("to", |row| &ports[row].to)],
        Rows::Priorities => vec![
            column("node", move |row| &output.class(row).0.node),
            column("to", move |row| &output.class(row).0.to),
            column("priority", move |row| Value::Count(output.class(row).1.priority.into())),
        ],
        Rows::Switches => vec![column("name", |row| &switches[row].name)],
        Rows::Queues => vec![column("name", |row| &queues[row].name)],
    };
    chain(several.then(|| column("variant", move |_| &output.label)), names).collect()
}

/// The headings of the distributions that [`Selection::tails`] gives.
fn tail_headings(rows: Rows) -> &'static [&'static str] {
    match rows {
        Rows::Requirements | Rows::Switches => &[],
        Rows::Paths | Rows::Priorities => &["delay_us"],
        Rows::Ports => &["delay_us", "backlog_bytes"],
        Rows::Queues => &["delay_us", "occupancy"],
    }
}

fn figures<'a>(selection: &Selection<'a>, rows: Rows) -> Vec<Column<'a>> {
    let output = selection.output;
    let Analysis { paths, ports, switches, queues, requirements, .. } = selection.analysis;
    let frames = |bound: Option<u64>| bound.map_or(Value::Number(f64::INFINITY), Value::Count);
    match rows {
        Rows::Requirements => vec![
            column("unit", |row| keyword(&requirements[row].unit())),
            column("limit", |row| requirements[row].limit),
            column("bound", |row| or_infinite(requirements[row].bound)),
            column("margin", |row| requirements[row].margin()),
            column("verdict", |row| keyword(&requirements[row].verdict)),
        ],
        Rows::Paths => vec![
            column("best_case_us", |row| paths[row].best_case_us),
            column("worst_case_us", |row| or_infinite(paths[row].worst_case_us)),
            column("reached_us", |row| output.reached_on(row)),
            column("mean_delay_us", |row| paths[row].mean_delay_us),
            column("deadline_us", |row| paths[row].deadline_us),
            column("deadline_epsilon", |row| paths[row].deadline_epsilon),
            column("margin_us", |row| margin(&paths[row])),
            column("miss_probability", |row| paths[row].miss_probability),
            column("miss_probability_per_hour", |row| paths[row].miss_probability_per_hour),
            column("verdict", |row| keyword(&paths[row].verdict)),
            column("certainly_missed", |row| output.reached_on(row).map(|_| output.is_certainly_missed(row))),
            column("approximate", |row| paths[row].approximate),
            column("route", |row| paths[row].route.join(" > ")),
            column("delay_jitter_us", |row| or_infinite(paths[row].delay_jitter_us)),
            column("networks", |row| {
                paths[row].networks.iter().map(keyword).reduce(|a, b| format!("{a} {b}"))
            }),
            column("skew_us", |row| (paths[row].networks.len() > 1).then(|| or_infinite(paths[row].skew_us))),
            column("may_be_overtaken", |row| {
                (paths[row].networks.len() > 1).then_some(paths[row].may_be_overtaken)
            }),
            column("argument", |row| keyword(&paths[row].argument)),
        ],
        Rows::Ports => vec![
            column("load", |row| ports[row].load),
            column("best_case_us", |row| ports[row].best_case_us),
            column("worst_case_us", |row| or_infinite(ports[row].worst_case_us)),
            column("worst_backlog_bytes", |row| or_infinite(ports[row].worst_backlog_bytes)),
            column("buffer_bytes", |row| ports[row].buffer_bytes),
            column("buffer_verdict", |row| ports[row].buffer_verdict.as_ref().map(keyword)),
            column("approximate", |row| ports[row].approximate),
            column("worst_backlog_frames", move |row| frames(ports[row].worst_backlog_frames)),
        ],
        Rows::Priorities => vec![
            column("load", |row| output.class(row).1.load),
            column("worst_case_us", |row| or_infinite(output.class(row).1.worst_case_us)),
            column("worst_backlog_bytes", |row| or_infinite(output.class(row).1.worst_backlog_bytes)),
            column("worst_backlog_frames", move |row| frames(output.class(row).1.worst_backlog_frames)),
        ],
        Rows::Switches => vec![
            column("worst_backlog_bytes", |row| or_infinite(switches[row].worst_backlog_bytes)),
            column("worst_backlog_frames", move |row| frames(switches[row].worst_backlog_frames)),
        ],
        Rows::Queues => vec![
            column("utilization", |row| queues[row].utilization),
            column("mean_count", |row| or_infinite(queues[row].mean_count)),
            column("mean_waiting_us", |row| or_infinite(queues[row].mean_waiting_us)),
            column("mean_delay_us", |row| or_infinite(queues[row].mean_delay_us)),
            column("approximate", |row| queues[row].approximate),
        ],
    }
}

/// The column that tells networks A and B apart, in the tables that have a row for each.
fn side<'a>(selection: &Selection<'a>, rows: Rows) -> Option<Column<'a>> {
    let Selection { output, analysis, .. } = *selection;
    let named = |side: Option<Side>| side.as_ref().map(keyword);
    match rows {
        Rows::Ports => Some(column("network", move |row| named(analysis.ports[row].network))),
        Rows::Priorities => Some(column("network", move |row| named(output.class(row).0.network))),
        Rows::Switches => Some(column("network", move |row| named(analysis.switches[row].network))),
        Rows::Requirements | Rows::Paths | Rows::Queues => None,
    }
}

/// Every column of a table. With `several` variants, the first tells them apart.
pub(super) fn columns<'a>(selection: &'a Selection<'a>, rows: Rows, several: bool) -> Vec<Column<'a>> {
    let epsilon = selection.epsilon.iter().copied().unique_by(|epsilon| epsilon.to_bits()).collect_vec();
    let quantiles =
        tail_headings(rows).iter().enumerate().cartesian_product(epsilon).map(|((tail, name), at)| {
            let heading = format!("{name}@{}", number::epsilon(at));
            column(&heading, move |row| or_infinite(selection.tails(rows, row)[tail].quantile(at)))
        });
    chain!(names(selection, rows, several), quantiles, figures(selection, rows), side(selection, rows))
        .collect()
}

/// Writes one table of each variant, or with `tails` a row for each step of its distributions.
pub(crate) fn write_csv(
    out: &mut dyn Write,
    variants: &[Selection],
    rows: Rows,
    tails: bool,
) -> io::Result<()> {
    let (several, tails) = (variants.len() > 1, tails && !tail_headings(rows).is_empty());
    let tables =
        variants.iter().map(|it| if tails { names(it, rows, several) } else { columns(it, rows, several) });
    let tables = tables.collect_vec();
    // A table of steps has this column only where it is needed, after those of the step.
    let sided = tails && variants.iter().any(|it| it.output.network.redundant);
    let sides = variants.iter().map(|it| side(it, rows).filter(|_| sided)).collect_vec();
    let step_headings = ["quantity", "x", "probability_above_x"].into_iter().filter(|_| tails);
    let mut csv = Csv::new(
        out,
        tables[0]
            .iter()
            .map(|column| column.0.as_str())
            .chain(step_headings)
            .chain(sides[0].iter().map(|column| column.0.as_str())),
    )?;
    for (variant, columns, side) in izip!(variants, &tables, &sides) {
        for &row in variant.rows(rows) {
            let fields = || columns.iter().map(|column| Field::from(column.1(row)));
            if !tails {
                csv.row(fields())?;
                continue;
            }
            for (&heading, tail) in tail_headings(rows).iter().zip(variant.tails(rows, row)) {
                for &(x, above) in tail.steps() {
                    csv.row(
                        fields()
                            .chain([heading.into(), x.into(), above.into()])
                            .chain(side.iter().map(|column| column.1(row).into())),
                    )?;
                }
            }
        }
    }
    csv.finish()
}

/// Writes a CSV file for each table. One without rows still replaces that of an earlier run.
pub(crate) fn write_files(dir: &mut OutDir, prefix: &str, variants: &[Selection]) -> Result<()> {
    Rows::ALL.into_iter().try_for_each(|rows| {
        dir.write(&format!("{prefix}{}.csv", keyword(&rows)), |out| write_csv(out, variants, rows, false))
    })
}
