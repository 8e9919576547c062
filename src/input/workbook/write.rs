//! A network as a workbook, which also serves as a template for one.

use itertools::Itertools;
use rust_xlsxwriter::{Workbook, XlsxError};

use super::xlsx::{self, Cell};
use crate::input::files::load_workbook;
use crate::network::Network;
use crate::network::spec::value::{Keys, Value};
use crate::{Error, ErrorKind, Result};

/// The key of a column, the unit of its numbers, and whether it is there even if it is empty.
type Column = (&'static str, &'static str, bool);

#[rustfmt::skip]
const FLOWS: &[Column] = &[
    ("name", "", true), ("source", "", true), ("destinations", "", true), ("bag", "ms", true),
    ("interarrival", "ms", false), ("burst", "B", false), ("rate", "Mbit/s", false), ("poisson_rate", "", false),
    ("payload", "B", true), ("jitter", "us", true), ("offset", "us", true), ("priority", "", true),
    ("networks", "", false), ("deadline", "us", true), ("deadlines", "", false), ("epsilon", "", true),
    ("max_delay_jitter", "us", true), ("skew_max", "us", false), ("paths", "", true), ("description", "", true),
];
const LINKS: &[Column] =
    &[("from", "", true), ("to", "", true), ("rate", "Mbit/s", true), ("propagation", "us", true)];
#[rustfmt::skip]
const NODES: &[Column] = &[
    ("name", "", true), ("kind", "", true), ("latency", "us", true), ("min_latency", "us", true),
    ("receive_latency", "us", true), ("policy", "", true), ("quanta", "", false), ("switching", "", false),
    ("buffer", "B", true), ("buffer_frames", "", true), ("service_rate", "Mbit/s", false), ("service_latency", "us", false),
];
const PORTS: &[Column] = &[
    ("node", "", true),
    ("to", "", true),
    ("service_rate", "Mbit/s", true),
    ("service_latency", "us", true),
];

impl Network {
    /// The bytes of an .xlsx workbook that holds the whole network, with every default spelt out, and
    /// each route that automatic routing would not choose.
    ///
    /// # Errors
    /// If a value is too long for a cell, or if the workbook would not read back as this network: a name
    /// such as `-` or `n/a` is an empty cell there.
    pub fn to_workbook(&self) -> Result<Vec<u8>> {
        let refusal = |cause: String| {
            Error::new(
                ErrorKind::Unsupported,
                format!("the network cannot be written as a workbook: {cause}"),
            )
            .with_help("write it as TOML")
        };
        let bytes = self
            .workbook()
            .and_then(|mut book| book.save_to_buffer())
            .map_err(|cause| refusal(cause.to_string()))?;
        let mut copy = load_workbook(&bytes).map_err(|error| refusal(error.message().into()))?;
        // A cell keeps no outer spaces, and words for people change no result.
        copy.flows
            .iter_mut()
            .zip(&self.flows)
            .for_each(|(copy, flow)| copy.description.clone_from(&flow.description));
        copy.not_understood.clone_from(&self.not_understood);
        let (text, copied) = (self.to_toml(), copy.to_toml());
        match text
            .lines()
            .zip_longest(copied.lines())
            .find(|pair| pair.as_ref().both().is_none_or(|(line, copy)| line != copy))
        {
            Some(pair) => Err(refusal(format!("a sheet cannot hold `{}`", pair.into_left()))),
            None => Ok(bytes),
        }
    }

    /// The network with every flow left to automatic routing, if all can be.
    fn automatically_routed(&self) -> Option<Self> {
        let mut spec = self.to_spec();
        for flow in &mut spec.flow {
            flow.destinations = flow.paths.drain(..).filter_map(|mut path| path.pop()).collect();
        }
        spec.build().ok()
    }

    fn workbook(&self) -> std::result::Result<Workbook, XlsxError> {
        let (mut book, topology) = (xlsx::book()?, self.topology_spec());
        let automatic = self.automatically_routed();
        let flows = self.flow_specs().enumerate().map(|(index, flow)| {
            let mut keys = flow.keys();
            keys.retain(|(key, _)| !matches!(*key, "paths" | "networks"));
            let mut routes = self.flows[index].paths.iter().map(|path| &path.route);
            let is_automatic = automatic.as_ref().is_some_and(|other| {
                other.flows[index].paths.iter().all(|path| Some(&path.route) == routes.next())
            });
            // Where a name could be taken apart, only TOML's form is safe.
            keys.push(
                if flow.paths.iter().flatten().any(|name| name.contains([';', '|', '>', '→', ',', '/', '[']))
                {
                    let paths =
                        flow.paths.iter().map(|path| Value::List(path.iter().map(Into::into).collect()));
                    ("paths", Value::List(paths.collect()))
                } else if is_automatic {
                    ("destinations", flow.paths.iter().filter_map(|path| path.last()).join("; ").into())
                } else {
                    ("paths", flow.paths.iter().map(|path| path.join(" > ")).join("; ").into())
                },
            );
            let sides = flow.networks.first().map_or("A+B".into(), |side| format!("{side:?}"));
            keys.extend(self.redundant.then_some(("networks", sides.into())));
            keys
        });
        sheet(&mut book, "Flows", FLOWS, &flows.collect_vec())?;

        let [end_systems, switches, queues, (_, mut links), (_, ports), _] = topology.lists();
        for (keys, link) in links.iter_mut().zip(&topology.link) {
            keys.extend(["from", "to"].into_iter().zip(link.between.iter().map(Into::into)));
        }
        sheet(&mut book, "Links", LINKS, &links)?;
        let nodes = [end_systems, switches, queues].into_iter().flat_map(|(kind, nodes)| {
            nodes.into_iter().update(move |keys| keys.push(("kind", kind.replace('_', " ").into())))
        });
        sheet(&mut book, "Nodes", NODES, &nodes.collect_vec())?;
        if !ports.is_empty() {
            sheet(&mut book, "Ports", PORTS, &ports)?;
        }

        let settings = topology.network.keys();
        let names = settings.iter().map(|(key, _)| Cell::Text(heading(key, "").into())).collect_vec();
        let values = settings.iter().map(|(key, value)| match value {
            Value::List(sentences) => {
                Cell::Text(sentences.iter().map(|sentence| text(key, sentence)).join("\n").into())
            }
            value => cell(key, value, ""),
        });
        xlsx::table(book.add_worksheet(), "Settings", [("Setting", names), ("Value", values.collect())])?;
        Ok(book)
    }
}

fn sheet(
    book: &mut Workbook,
    name: &str,
    columns: &[Column],
    rows: &[Keys],
) -> std::result::Result<(), XlsxError> {
    let values = |key: &'static str| {
        rows.iter().map(move |keys| keys.iter().find(|known| known.0 == key).map(|known| &known.1))
    };
    let columns =
        columns.iter().filter(|&&(key, _, is_usual)| is_usual || values(key).any(|value| value.is_some()));
    let columns = columns.map(|&(key, unit, _)| {
        (
            heading(key, unit),
            values(key).map(move |value| value.map_or(Cell::Empty, |value| cell(key, value, unit))),
        )
    });
    xlsx::table(book.add_worksheet(), name, columns)
}

fn heading(key: &str, unit: &str) -> String {
    let words =
        if key == "bag" { "BAG".into() } else { key[..1].to_uppercase() + &key[1..].replace('_', " ") };
    if unit.is_empty() { words } else { format!("{words} ({unit})") }
}

/// `value` as a number of `unit` where that is exact, and otherwise as text.
fn cell(key: &str, value: &Value, unit: &str) -> Cell<'static> {
    /// A spreadsheet keeps 15 digits.
    const EXACT: std::ops::Range<i64> = 0..1_000_000_000_000_000;
    match (value, unit) {
        (Value::Time(time), "us") if EXACT.contains(&time.0) => Cell::Number(time.micros()),
        (Value::Time(time), "ms") if EXACT.contains(&time.0) => Cell::Number(time.0 as f64 / 1e9),
        (Value::Size(size), "B") if size.0 % 8 == 0 => Cell::Number(size.bytes()),
        (Value::Rate(rate), "Mbit/s") if EXACT.contains(&rate.0) => Cell::Number(rate.0 as f64 / 1e6),
        (&Value::Whole(count), _) if count < EXACT.end.into() => Cell::Number(count as f64),
        (&Value::Real(number), _) if format!("{number:.14e}").parse() == Ok(number) => Cell::Number(number),
        (&Value::Flag(flag), _) => Cell::Flag(flag),
        _ => Cell::Text(text(key, value).into()),
    }
}

fn text(key: &str, value: &Value) -> String {
    let quantity = match value {
        Value::Text(text) if key.ends_with("rate") => text.clone(),
        Value::Text(text) => return text.clone(),
        Value::Time(time) => time.to_string(),
        Value::Size(size) => size.to_string(),
        Value::Rate(rate) => rate.to_string(),
        other => return other.to_string(),
    };
    // Three decimals could be taken for a group of thousands.
    match quantity.split_once(' ') {
        Some((number, unit)) if number.split_once('.').is_some_and(|(_, places)| places.len() == 3) => {
            format!("{number}0 {unit}")
        }
        _ => quantity,
    }
}
