//! Chains, birth-death processes, queues and Poisson processes in TOML (docs/reference/markov.md).

use std::collections::HashMap;
use std::path::Path;

use ndarray::{Array1, Array2};

use super::toml::fields::{Fields, Value};
use super::toml::sections::for_each_batch;
use crate::markov::counts::MAX_EVENTS;
use crate::markov::problem::{MAX_TIMES, Model, Problem, Process};
use crate::markov::{Chain, Clock, Mmc, PoissonProcess, check_states};
use crate::network::names::{excerpt, nearest, tidy_name};
use crate::network::sources::{Checked, Located, Origin, Sources};
use crate::units::{Measure, Time, parse_frequency, split_unit};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Chain(Clock),
    BirthDeath,
    Queue,
    Poisson,
}

const KINDS: &[(&str, Kind)] = &[
    ("discrete", Kind::Chain(Clock::Discrete)),
    ("continuous", Kind::Chain(Clock::Continuous)),
    ("birth-death", Kind::BirthDeath),
    ("queue", Kind::Queue),
    ("poisson", Kind::Poisson),
];

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "kind", "name", "at", "initial", "states", "matrix", "transition", "rate_unit", "birth", "death",
    "arrival_rate", "service_rate", "servers", "capacity", "rate", "events",
];

impl Kind {
    /// The keys that it takes beyond `kind`, `name` and `at`.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Chain(Clock::Discrete) => &["initial", "states", "matrix", "transition"],
            Self::Chain(Clock::Continuous) => &["initial", "states", "matrix", "transition", "rate_unit"],
            Self::BirthDeath => &["initial", "states", "birth", "death", "rate_unit"],
            Self::Queue => &["initial", "arrival_rate", "service_rate", "servers", "capacity"],
            Self::Poisson => &["rate", "events"],
        }
    }
}

impl Problem {
    /// Reads a file in the format of docs/reference/markov.md.
    ///
    /// # Errors
    /// If it cannot be read, or describes no process.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (path, decoded) = (path.as_ref(), super::decode::read_text(path.as_ref())?);
        let problem = parse_problem(decoded.text, &path.display().to_string())?;
        Ok(Self { file: Some(path.into()), warning: decoded.warning, ..problem })
    }

    /// Reads the `text` of such a file, which errors call `file`.
    ///
    /// # Errors
    /// If it describes no process.
    pub fn parse(text: &str, file: &str) -> Result<Self> {
        parse_problem(text.into(), file)
    }
}

fn parse_problem(text: String, file: &str) -> Result<Problem> {
    let mut sources = Sources::default();
    let (text, start) = sources.add(file, text);
    let mut draft: Option<Draft> = None;
    let read = for_each_batch(text, start, |batch| match &mut draft {
        Some(draft) => draft.add_transitions(batch.table(&["transition"])?.get("transition")),
        None => Draft::new(batch, file).map(|first| draft = Some(first)),
    });
    read.and_then(|()| draft.expect("every text has a first batch").finish())
        .map_err(|fault| sources.locate(fault))
}

/// A number of steps, or a time with its unit as seconds. It may be far longer than a network's times.
pub(crate) fn parse_time(text: &str, clock: Clock) -> Result<f64> {
    match (clock, split_unit(text)) {
        (Clock::Discrete, (number, unit)) => magnitude(number)
            .ok()
            .filter(|steps| steps.fract() == 0.0 && matches!(unit, "" | "step" | "steps"))
            .ok_or_else(|| {
                Error::invalid(format!("`{}` is not a number of steps", excerpt(text)))
                    .with_help("a discrete chain's times are whole numbers, such as 10")
            }),
        (Clock::Continuous, ("", _) | (_, "")) => Time::parse_real(text),
        (Clock::Continuous, (number, unit)) => {
            Ok(magnitude(number)? * Time::parse_real(&format!("1 {unit}"))? / 1e12)
        }
    }
}

/// A number that is not negative, spelt as in any quantity.
fn magnitude(number: &str) -> Result<f64> {
    Time::parse_real(&format!("{number} ps")).map_err(|error| match error.kind() {
        crate::ErrorKind::Limit => Error::limit(format!("`{}` is past the limit of 1e18", excerpt(number))),
        _ => error,
    })
}

/// A rate a second. Unlike a network's, it may be 0 or as small as a failure rate.
fn rate(value: Value, unit: Option<f64>) -> Checked<f64> {
    match (value.number(), unit) {
        (Ok(number), Some(unit)) => Ok(number * unit),
        (Ok(0.0), None) => Ok(0.0),
        _ => value.parsed(|text| match split_unit(text) {
            ("", _) | (_, "") => parse_frequency(text),
            (number, unit) => {
                let (sign, digits) = number.strip_prefix('-').map_or((1.0, number), |digits| (-1.0, digits));
                Ok(sign * magnitude(digits)? * parse_frequency(&format!("1 {unit}"))?)
            }
        }),
    }
}

/// A number, or a fraction such as `"2/3"`.
fn probability(value: Value) -> Checked<f64> {
    let part = |text: &str| text.trim().parse::<f64>().ok();
    let fraction = value.text().ok().and_then(|text| text.split_once('/'));
    match fraction.and_then(|(above, below)| Some(part(above)? / part(below)?)) {
        Some(ratio) if ratio.is_finite() => Ok(ratio),
        _ => value.number(),
    }
}

fn whole(value: Value) -> Checked<usize> {
    match value.number()? {
        number if number.fract() == 0.0 && (0.0..1e15).contains(&number) => Ok(number as usize),
        number => Err(value.at.invalid(
            format!("`{}` cannot be {number:?}", value.key),
            "write a whole number from 0 up, such as 4",
        )),
    }
}

/// The items of a list, or a lone value as the only one.
fn items<'a>(value: Value<'a>, most: usize) -> Checked<Vec<Value<'a>>> {
    let items = value.list("").map_or_else(|_| vec![value], Iterator::collect);
    if items.len() > most {
        return Err(value
            .at
            .fault(Error::limit(format!("`{}` is past the limit of {most} values", value.key))));
    }
    Ok(items)
}

/// The file as far as it has been read. `[[transition]]` tables may come in several batches.
struct Draft {
    name: String,
    times: Vec<f64>,
    initial: Option<(Initial, Origin)>,
    body: Body,
}

enum Initial {
    State(String),
    Law(Array1<f64>),
}

enum Body {
    Whole(Model),
    Listed(Listed),
}

/// A chain that is given transition by transition.
struct Listed {
    clock: Clock,
    unit: Option<f64>,
    states: States,
    transitions: Vec<(usize, usize, f64)>,
    at: Origin,
}

/// The declared states. They go by their numbers if there are no names.
struct States {
    count: usize,
    names: Vec<String>,
    index: HashMap<String, usize>,
}

impl Draft {
    fn new(root: Value, file: &str) -> Checked<Self> {
        if ["flow", "switch", "end_system"].iter().any(|key| root.peek(key).is_some()) {
            return Err(root.at.invalid("this is a network, not a chain", "give it to `tailbound analyze`"));
        }
        let fields = root.table(KEYS)?;
        let kind = fields.get("kind").ok_or_else(|| {
            let help =
                "start with kind = \"discrete\", \"continuous\", \"birth-death\", \"queue\" or \"poisson\"";
            root.at.invalid("the file does not say what `kind` of process it holds", help)
        })?;
        let (word, kind) = (kind.scalar()?, kind.keyword(KINDS)?);
        let takes = |key| ["kind", "name", "at"].contains(&key) || kind.keys().contains(&key);
        if let Some(stray) = fields.values.iter().find(|value| !takes(value.key)) {
            let message = format!("`{}` does not go with kind = \"{word}\"", stray.key);
            return Err(stray.at.invalid(message, format!("this kind takes {}", kind.keys().join(", "))));
        }
        let unit = fields
            .optional("rate_unit", |value| value.parsed(|text| parse_frequency(&format!("1 {text}"))))?;
        let whole = |chain| Body::Whole(Model::Chain(Process::new(chain, None)));
        let body = match (kind, fields.get("matrix"), fields.get("transition")) {
            (Kind::Chain(clock), Some(matrix), None) => whole(from_matrix(&fields, matrix, clock, unit)?),
            (Kind::Chain(clock), None, Some(first)) => {
                let states = States::read(fields.require("states")?)?;
                Body::Listed(Listed { clock, unit, states, transitions: Vec::new(), at: first.at })
            }
            (Kind::Chain(_), ..) => {
                let message = "a chain takes either a `matrix` or `[[transition]]` tables";
                return Err(root.at.invalid(message, "give one of the two"));
            }
            (Kind::BirthDeath, ..) => whole(birth_death(&fields, unit)?),
            (Kind::Queue, ..) => Body::Whole(Model::Chain(queue(&fields)?)),
            (Kind::Poisson, ..) => Body::Whole(poisson(&fields)?),
        };
        let clock = if let Kind::Chain(clock) = kind { clock } else { Clock::Continuous };
        let times = fields.optional("at", |at| items(at, MAX_TIMES))?.unwrap_or_default();
        let times =
            times.iter().map(|time| time.parsed(|text| parse_time(text, clock))).collect::<Checked<_>>()?;
        let initial = fields.optional("initial", |value| match value.list("") {
            Ok(law) => Ok((Initial::Law(law.map(probability).collect::<Checked<_>>()?), value.at)),
            Err(_) => Ok((Initial::State(value.parsed(tidy_name)?), value.at)),
        })?;
        let stem = || Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = fields.optional("name", |name| name.parsed(tidy_name))?.unwrap_or_else(stem);
        let mut draft = Self { name, times, initial, body };
        draft.add_transitions(fields.get("transition"))?;
        Ok(draft)
    }

    fn add_transitions(&mut self, tables: Option<Value>) -> Checked<()> {
        let Some(tables) = tables else { return Ok(()) };
        let Body::Listed(listed) = &mut self.body else {
            return Err(tables.at.invalid("the chain is already complete", "leave out these transitions"));
        };
        for table in tables.list("[[transition]] tables")? {
            let (fields, weight) = if listed.clock == Clock::Discrete {
                let fields = table.table(&["from", "to", "probability"])?;
                let weight = probability(fields.require("probability")?)?;
                (fields, weight)
            } else {
                let fields = table.table(&["from", "to", "rate"])?;
                let weight = rate(fields.require("rate")?, listed.unit)?;
                (fields, weight)
            };
            let state = |key| listed.states.find(fields.require(key)?);
            listed.transitions.push((state("from")?, state("to")?, weight));
        }
        Ok(())
    }

    fn finish(self) -> Checked<Problem> {
        let mut model = match self.body {
            Body::Whole(model) => model,
            Body::Listed(Listed { clock, states, transitions, at, .. }) => {
                let chain =
                    Chain::from_transitions(clock, states.count, &states.names(), transitions).at(at)?;
                Model::Chain(Process::new(chain, None))
            }
        };
        match (&mut model, self.initial) {
            (Model::Chain(process), Some((Initial::State(name), at))) => process.start_at(&name).at(at)?,
            (Model::Chain(process), Some((Initial::Law(law), at))) if process.queue.is_none() => {
                process.initial = process.chain.initial_law(law.view()).at(at)?.probabilities;
            }
            (_, Some((_, at))) => {
                return Err(
                    at.invalid("a queue starts with a given number of customers", "write initial = 3")
                );
            }
            (_, None) => {}
        }
        Ok(Problem::new(self.name, model, self.times))
    }
}

impl States {
    /// A list of names, or a count.
    fn read(value: Value) -> Checked<Self> {
        let names = match value.list("") {
            Ok(names) => names.map(|name| name.parsed(tidy_name)).collect::<Checked<Vec<_>>>()?,
            Err(_) => Vec::new(),
        };
        let count = if value.is_list() { names.len() } else { whole(value)? };
        let states = Self { count, index: names.iter().cloned().zip(0..).collect(), names };
        check_states(count, &states.names()).at(value.at)?;
        Ok(states)
    }

    fn names(&self) -> Vec<&str> {
        self.names.iter().map(String::as_str).collect()
    }

    fn find(&self, value: Value) -> Checked<usize> {
        let name = value.parsed(tidy_name)?;
        let numbered = || name.parse().ok().filter(|&state| self.names.is_empty() && state < self.count);
        self.index.get(&name).copied().or_else(numbered).ok_or_else(|| {
            let help = match nearest(&name, self.names()) {
                Some(other) => format!("did you mean `{other}`?"),
                None if self.names.is_empty() => format!("the states are 0 to {}", self.count - 1),
                None => "add it to `states`".into(),
            };
            value.at.invalid(format!("there is no state `{name}`"), help)
        })
    }
}

fn from_matrix(fields: &Fields, matrix: Value, clock: Clock, unit: Option<f64>) -> Checked<Chain> {
    let example = "a list of rows, such as [[0.9, 0.1], [0.5, 0.5]]";
    let states = fields.optional("states", States::read)?;
    let count = matrix.list(example)?.len();
    let names = states.as_ref().map(States::names).unwrap_or_default();
    if let Some(states) = states.as_ref().filter(|states| states.count != count) {
        let message = format!("the matrix has {count} rows for {} states", states.count);
        return Err(matrix.at.invalid(message, "give one row for each state"));
    }
    let mut entries = Vec::new();
    for (state, row) in matrix.list(example)?.enumerate() {
        let cells = row.list(example)?;
        if cells.len() != count {
            let name = names.get(state).map_or_else(|| state.to_string(), |&name| name.to_owned());
            let message = format!("the row of `{name}` has {} entries for {count} states", cells.len());
            return Err(row.at.invalid(message, "give one entry for each state, with a point for decimals"));
        }
        for cell in cells {
            entries.push(if clock == Clock::Discrete { probability(cell)? } else { rate(cell, unit)? });
        }
    }
    let square = Array2::from_shape_vec((count, count), entries).expect("every row's length was checked");
    Chain::from_matrix(clock, &names, square.view()).at(matrix.at)
}

fn birth_death(fields: &Fields, unit: Option<f64>) -> Checked<Chain> {
    let [birth, death] = [fields.require("birth")?, fields.require("death")?];
    let listed = [birth, death].iter().find_map(|rates| Some(rates.list("").ok()?.len() + 1));
    let states = match (fields.get("states"), listed) {
        (None, Some(count)) => States { count, names: Vec::new(), index: HashMap::new() },
        _ => States::read(fields.require("states")?)?,
    };
    let pairs = states.count - 1;
    let rates = |value: Value| match value.list("") {
        Ok(list) if list.len() == pairs => list.map(|item| rate(item, unit)).collect(),
        Ok(list) => Err(value.at.invalid(
            format!("`{}` has {} rates, but {} states need {pairs}", value.key, list.len(), states.count),
            "give a rate for each pair of neighbouring states, or one rate for all",
        )),
        Err(_) => Ok(vec![rate(value, unit)?; pairs]),
    };
    let steps = rates(birth)?.into_iter().zip(rates(death)?).enumerate();
    let transitions = steps.flat_map(|(n, (birth, death))| [(n, n + 1, birth), (n + 1, n, death)]);
    Chain::from_transitions(Clock::Continuous, states.count, &states.names(), transitions).at(birth.at)
}

fn queue(fields: &Fields) -> Checked<Process> {
    let arrivals = fields.require("arrival_rate")?;
    let service_rate = rate(fields.require("service_rate")?, None)?;
    let (servers, capacity) = (fields.optional("servers", whole)?, fields.optional("capacity", whole)?);
    let queue =
        Mmc::new(rate(arrivals, None)?, service_rate, servers.unwrap_or(1), capacity).at(arrivals.at)?;
    Ok(Process::new(queue.chain(0).at(arrivals.at)?, Some(queue)))
}

fn poisson(fields: &Fields) -> Checked<Model> {
    let given = fields.require("rate")?;
    let process = PoissonProcess::new(rate(given, None)?).at(given.at)?;
    // The time to the first event is the inter-arrival time, which is always wanted.
    let mut events = vec![1];
    for event in fields.optional("events", |events| items(events, MAX_TIMES))?.unwrap_or_default() {
        match whole(event)? as u64 {
            number @ 1..=MAX_EVENTS => events.push(number),
            _ => {
                return Err(event
                    .at
                    .invalid("there is no such event", format!("count from 1 to {MAX_EVENTS}")));
            }
        }
    }
    events.sort_unstable();
    events.dedup();
    Ok(Model::Poisson(process, events))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::markov::solution::{Request, Shaping, Solution};

    const SAMPLES: [&str; 5] = [
        include_str!("../../chains/link.toml"),
        include_str!("../../chains/walk.toml"),
        include_str!("../../chains/redundancy.toml"),
        include_str!("../../chains/terminals.toml"),
        include_str!("../../chains/buffer.toml"),
    ];
    const PIECES: [&str; 14] = ["", "0", "1", "-", "e-99", "e17", "nan", "\"", "[", "]", ",", "/", "\n", "é"];

    proptest! {
        #![proptest_config(crate::seeded_cases(1500))]

        #[test]
        fn a_mutated_file_is_refused_at_a_place_or_gives_laws(
            sample in 0..SAMPLES.len(),
            edits in prop::collection::vec((0..1000_usize, 0..2_usize, 0..PIECES.len()), 1..3),
        ) {
            let lines = SAMPLES[sample].lines().filter(|line| !line.starts_with('#'));
            let mut text: Vec<char> = lines.flat_map(|line| line.chars().chain(['\n'])).collect();
            for (at, removed, piece) in edits {
                let at = at % (text.len() - 1);
                text.splice(at..at + removed, PIECES[piece].chars());
            }
            match parse_problem(text.into_iter().collect(), "mutated.toml") {
                Err(error) => prop_assert!(error.place().is_some(), "{error}"),
                Ok(Problem { model: Model::Chain(process), times, .. }) => {
                    let shaping = Some(Shaping { tolerance: 0.1, max_steps: 300, seed: 1 });
                    let request = Request { stationary: true, shaping, delta: Some(0.1) };
                    if let Ok(solution) = Solution::new(String::new(), process, &times, request) {
                        let later = solution.transients.iter().map(|law| &law.1.probabilities);
                        for law in solution.stationary.iter().chain(later) {
                            prop_assert!(law.iter().all(|&p| p >= 0.0) && (law.sum() - 1.0).abs() < 1e-6);
                        }
                    }
                }
                Ok(_) => {}
            }
        }
    }
}
