//! A network as a workbook, which also serves as a template for one.

use itertools::{Itertools, chain};
use rust_xlsxwriter::{Workbook, XlsxError};

use super::xlsx::{self, Cell};
use crate::input::files::load_workbook;
use crate::network::keys::Key;
use crate::network::spec::value::{Keys, Value};
use crate::network::{FlowSpec, LinkSpec, MessageSpec, Network, NodeSpec, PortSpec};
use crate::{Error, ErrorKind, Result};

impl Network {
    /// The bytes of an .xlsx workbook that holds the whole network, with every default spelt out, and
    /// each route that the input stated.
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
        for (copy, message) in copy.messages.iter_mut().zip(&self.messages) {
            copy.description.clone_from(&message.description);
        }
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

    fn workbook(&self) -> std::result::Result<Workbook, XlsxError> {
        let (mut book, spec) = (xlsx::book()?, self.spelt_out());
        let column = |name| Key { name, is_usual: true, ..Key::PLAIN };
        let sides = |keys: &mut Keys, sides: &[crate::network::Side], is_written: bool| {
            keys.retain(|(key, _)| *key != "networks");
            let text = sides.first().map_or("A+B".into(), |side| format!("{side:?}"));
            keys.extend(is_written.then_some(("networks", text.into())));
        };
        let flows = spec.flow.iter().enumerate().map(|(index, flow)| {
            let mut keys = flow.keys();
            sides(&mut keys, &flow.networks, self.redundant);
            // In a table, a payload below its Lmax must say that it is meant.
            let is_below = flow.payload.is_some() && flow.lmax.is_some() && !flow.payload_is_limit;
            keys.extend(is_below.then_some(("payload_is_limit", Value::Flag(false))));
            // Where a name could be taken apart, only TOML's form is safe.
            if !flow.paths.iter().flatten().any(|name| name.contains([';', '|', '>', '→', ',', '/', '['])) {
                keys.retain(|(key, _)| *key != "paths");
                keys.push(match self.origins.flows.get(index).is_some_and(|origins| origins.is_routed) {
                    true => {
                        ("destinations", flow.paths.iter().filter_map(|path| path.last()).join("; ").into())
                    }
                    false => ("paths", flow.paths.iter().map(|path| path.join(" > ")).join("; ").into()),
                });
            }
            keys
        });
        let rank = |key: &Key| match key.name {
            "name" | "id" | "source" | "destinations" => 0,
            "description" => 2,
            _ => 1,
        };
        sheet(&mut book, "Flows", FlowSpec::KEYS.iter().copied().sorted_by_key(rank), flows)?;
        if !spec.message.is_empty() {
            let messages = spec.message.iter().map(MessageSpec::keys).update(|keys| keys[0].0 = "message");
            let columns = MessageSpec::KEYS[1..].iter().copied().sorted_by_key(rank);
            sheet(&mut book, "Messages", chain([column("message")], columns), messages)?;
        }

        let has_sides = self.links.iter().any(|link| link.only_on.is_some());
        let links = spec.link.iter().map(|link| {
            let mut keys = link.keys();
            sides(&mut keys, &link.networks, has_sides);
            keys.extend(["from", "to"].into_iter().zip(link.between.iter().map(Into::into)));
            keys
        });
        sheet(
            &mut book,
            "Links",
            chain(["from", "to"].map(column), LinkSpec::KEYS[1..].iter().copied()),
            links,
        )?;
        let [_, end_systems, switches, queues, ..] = spec.tables();
        let nodes = [end_systems, switches, queues].into_iter().flat_map(|(kind, nodes)| {
            nodes.update(move |keys| keys.push(("kind", kind.replace('_', " ").into())))
        });
        sheet(
            &mut book,
            "Nodes",
            chain(["name", "kind"].map(column), NodeSpec::KEYS[1..].iter().copied()),
            nodes,
        )?;
        if !spec.port.is_empty() {
            sheet(&mut book, "Ports", PortSpec::KEYS.iter().copied(), spec.port.iter().map(PortSpec::keys))?;
        }

        let settings = spec.network.keys();
        let names = settings.iter().map(|(key, _)| Cell::Text(heading(key, "").into())).collect_vec();
        let values = settings.iter().map(|(_, value)| match value {
            Value::List(sentences) => Cell::Text(sentences.iter().map(Value::bare).join("\n").into()),
            value => cell(value, ""),
        });
        xlsx::table(book.add_worksheet(), "Settings", [("Setting", names), ("Value", values.collect())])?;
        Ok(book)
    }
}

fn sheet(
    book: &mut Workbook,
    name: &str,
    columns: impl Iterator<Item = Key>,
    rows: impl Iterator<Item = Keys>,
) -> std::result::Result<(), XlsxError> {
    let rows = &rows.collect_vec();
    let values = |key: &'static str| {
        rows.iter().map(move |keys| keys.iter().find(|known| known.0 == key).map(|known| &known.1))
    };
    let columns =
        columns.filter(|key| key.is_usual || key.is_required || values(key.name).any(|it| it.is_some()));
    let columns = columns.map(|Key { name, unit, .. }| {
        (
            heading(name, unit),
            values(name).map(move |value| value.map_or(Cell::Empty, |value| cell(value, unit))),
        )
    });
    xlsx::table(book.add_worksheet(), name, columns)
}

fn heading(key: &str, unit: &str) -> String {
    let words = match key {
        "bag" => "BAG".into(),
        "id" => "VL ID".into(),
        "flow" => "VL".into(),
        "sub_vl" => "Sub-VL".into(),
        _ => key[..1].to_uppercase() + &key[1..].replace('_', " "),
    };
    if unit.is_empty() { words } else { format!("{words} ({unit})") }
}

/// `value` as a number of `unit` where that is exact, and otherwise as text.
fn cell(value: &Value, unit: &str) -> Cell<'static> {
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
        (Value::Text(text), "") => Cell::Text(text.clone().into()),
        _ => Cell::Text(unambiguous(value.bare().into()).into()),
    }
}

fn unambiguous(quantity: String) -> String {
    // Three decimals could be taken for a group of thousands.
    match quantity.split_once(' ') {
        Some((number, unit)) if number.split_once('.').is_some_and(|(_, places)| places.len() == 3) => {
            format!("{number}0 {unit}")
        }
        _ => quantity,
    }
}
