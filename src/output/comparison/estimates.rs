//! What the variants do to the delays that frames really have, and how their laws differ.

use itertools::Itertools;
use serde::Serialize;

use super::summary::{change, side_by_side};
use super::{ComparisonOutput, Places};
use crate::analysis::{Method, PathResult};
use crate::commands::comparison::laws::Drawn;
use crate::commands::redrawing::noun;
use crate::network::Redraw;
use crate::output::analysis::{Rows, Selection, ranked};
use crate::output::number::{self, Round};
use crate::output::table::{Table, Unit, Value};
use crate::text::{counted, few};

/// A figure of a path, given the least probability that was asked for.
type Figure = fn(&PathResult, f64) -> Option<f64>;

const MEAN: Figure = |path, _| Some(path.estimate.as_ref()?.mean);
const MEDIAN: Figure = |path, _| Some(path.estimate.as_ref()?.median());
const TAIL: Figure = |path, at| path.estimate.as_ref()?.quantile(at);
/// What the method gives, which under `bound` is the bound.
pub(super) const DELAY: Figure = |path, at| path.delay.quantile(at);

/// The `figure` of a path in the variant `at`, divided by that in the first.
fn factor(variants: &[Selection], places: &Places, at: usize, figure: Figure) -> Option<f64> {
    let of = |at: usize| figure(&variants[at].analysis.paths[places[at]?], variants[at].least_epsilon());
    Some(of(at)? / of(0)?).filter(|factor| factor.is_normal())
}

/// The mean of that factor over the `paths` that have it, and their number.
pub(super) fn mean_factor(
    variants: &[Selection],
    paths: &[Places],
    at: usize,
    figure: Figure,
) -> Option<(f64, usize)> {
    let factors = paths.iter().filter_map(|places| factor(variants, places, at, figure)).collect_vec();
    (!factors.is_empty()).then(|| (factors.iter().sum::<f64>() / factors.len() as f64, factors.len()))
}

/// Those of `paths` that have an estimate, the one whose estimate changes by the largest factor first.
pub(super) fn most_changed(variants: &[Selection], paths: &[Places]) -> Vec<Places> {
    let size = |places: &Places| {
        let all = (1..variants.len()).cartesian_product([MEAN, MEDIAN, TAIL]);
        all.filter_map(|(at, figure)| Some(factor(variants, places, at, figure)?.ln().abs())).reduce(f64::max)
    };
    let estimated = paths.iter().filter(|places| size(places).is_some()).collect_vec();
    ranked(&estimated, |places| [size(places).unwrap_or(0.0)]).into_iter().cloned().collect()
}

/// The mean, the median and the tail of each path that is `shown`, beside its bound, each with its change.
pub(super) fn table<'a>(variants: &'a [Selection<'a>], shown: &'a [Places]) -> Table<'a> {
    let epsilon = variants[0].least_epsilon();
    let at = number::epsilon(epsilon);
    let figures = [
        ("mean".into(), MEAN, Round::Nearest),
        ("median".into(), MEDIAN, Round::Nearest),
        (format!("estimate at {at}"), TAIL, Round::Nearest),
        (format!("bound at {at}"), DELAY, Round::Up),
    ];
    let count = figures.len() - usize::from(variants[0].analysis.method != Method::Bound);
    side_by_side(variants, Rows::Paths, shown)
        .each(figures.into_iter().take(count), |table, (heading, figure, round): (String, _, _)| {
            table
                .figure("", &heading, Unit::Us, round, move |(places, at)| {
                    figure(&variants[at].analysis.paths[places[at]?], epsilon)
                })
                .figures("change", move |(places, at)| {
                    factor(variants, places, at, figure).filter(|_| at > 0).map(change)
                })
        })
        .table()
}

/// The mean changes of the estimates in each variant, a sentence each.
pub(super) fn mean_changes(variants: &[Selection], paths: &[Places]) -> Vec<String> {
    let sentence = |at: usize| {
        let [mean, median, tail] =
            [MEAN, MEDIAN, TAIL].map(|figure| mean_factor(variants, paths, at, figure));
        let ((mean, paths), epsilon) = (mean?, number::epsilon(variants[at].least_epsilon()));
        Some(format!(
            "{}: on average over {}, the estimated mean changes by {} and the median by {}{}.",
            variants[at].output.label,
            counted(paths, "path"),
            change(mean),
            change(median?.0),
            tail.map_or(String::new(), |tail| format!(
                ", and the estimate at {epsilon} by {}",
                change(tail.0)
            ))
        ))
    };
    (1..variants.len()).filter_map(sentence).collect()
}

/// The same for programs, as shares: 0.1 is a rise of 10%.
pub(super) fn mean_change_document(
    variants: &[Selection],
    paths: &[Places],
    at: usize,
) -> impl Serialize + use<> {
    let share = |figure| mean_factor(variants, paths, at, figure).map(|(factor, _)| factor - 1.0);
    document! { delay: share(DELAY), estimate: share(TAIL), estimate_mean: share(MEAN), estimate_median: share(MEDIAN) }
}

/// Each random law in each variant.
pub(super) fn laws(comparison: &ComparisonOutput) -> Table<'_> {
    type Part = fn(&Drawn) -> Option<f64>;
    let parts: [(&str, Part); 3] = [
        ("mean", |it| Some(it.spread.mean)),
        ("standard_deviation", |it| Some(it.spread.standard_deviation)),
        ("step", |it| it.spread.step),
    ];
    let unit = |it: &Drawn| if it.kind == Redraw::Payload { Unit::Bytes } else { Unit::Us };
    Table::of(&comparison.laws)
        .name("flows", "flows", |it| Value::List(it.flows.iter().map(Into::into).collect(), " "))
        .shown(|it| (!it.follows).then(|| few(&it.flows)))
        .name("of", "of", |it| format!("{:?}", it.kind).to_lowercase())
        .shown(|it| (!it.follows).then(|| noun(it.kind)))
        .name("variant", "variant", |it| &it.variant)
        .data("unit", move |it| unit(it).key())
        .each(parts, |table, (key, part)| {
            table
                .count(key, &key.replace('_', " "), part)
                .shown(move |it| Some(unit(it).show(part(it)?, Round::Nearest)))
        })
        .table()
}
