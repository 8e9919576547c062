//! Several analyses side by side.

pub(crate) mod plots;
pub(crate) mod summary;

use std::collections::HashMap;

use itertools::Itertools;
use serde::Serialize;

use super::analysis::csv::Rows;
use super::analysis::{View, json, or_infinite, ranked};

/// A path, port or queue, with its place in each variant that has one of the same name.
pub(crate) type Places = Vec<Option<usize>>;

#[derive(Serialize)]
pub(crate) struct Document<'a> {
    schema: u32,
    proven: bool,
    variants: Vec<Variant<'a>>,
}

#[derive(Serialize)]
struct Variant<'a> {
    label: &'a str,
    #[serde(flatten)]
    results: json::Document<'a>,
}

/// The JSON of `compare`: that of `analyze` for each variant.
pub(crate) fn document<'a>(views: &[View<'a>], tails: bool) -> Document<'a> {
    let variant =
        |view: &View<'a>| Variant { label: &view.study.label, results: json::document(view, tails) };
    Document {
        schema: json::SCHEMA,
        proven: views.iter().all(|view| view.analysis.is_proven()),
        variants: views.iter().map(variant).collect(),
    }
}

/// The variants that have the row at `places`, each with its place.
fn present<'a, 'b>(
    views: &'a [View<'b>],
    places: &'a Places,
) -> impl Iterator<Item = (&'a View<'b>, usize)> + Clone {
    views.iter().zip(places).filter_map(|(view, &place)| Some((view, place?)))
}

/// The delay by which variants are compared: the one at the least probability asked for.
fn delay(view: &View, rows: Rows, index: usize) -> f64 {
    or_infinite(rows.tails(view, index)[0].1.quantile(view.least_epsilon()))
}

/// The rows of all `views`, matched by name. Those whose delay differs by the largest factor come first.
pub(crate) fn matched(views: &[View], rows: Rows) -> Vec<Places> {
    let (mut all, mut by_name) = (Vec::<Places>::new(), HashMap::new());
    for (variant, view) in views.iter().enumerate() {
        for &index in rows.of(view) {
            let row = *by_name.entry(rows.names(view, index)).or_insert(all.len());
            all.resize(all.len().max(row + 1), vec![None; views.len()]);
            all[row][variant] = Some(index);
        }
    }
    let key = |places: &Places| {
        let delays = present(views, places).map(|(view, index)| delay(view, rows, index));
        let (least, most) = delays.minmax().into_option().unwrap_or_default();
        [if most > least { most / least } else { 1.0 }, f64::from(places.contains(&None)), most]
    };
    ranked(&all.iter().collect_vec(), key).into_iter().cloned().collect()
}
