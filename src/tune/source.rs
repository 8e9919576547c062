//! The user's own TOML file, changed in place so that its comments, order and spelling stay.

use std::collections::{HashMap, HashSet};

use toml_edit::{Array, DocumentMut, Item, Key, TableLike, Value};

use super::change::{Change, Setting};
use crate::input::parse_network;
use crate::network::Network;
use crate::network::names::same_word;

const BYTE_ORDER_MARK: char = '\u{feff}';

pub(super) struct Source {
    name: String,
    text: String,
    document: DocumentMut,
}

impl Source {
    /// The file that `network` was read from, if that is one TOML file and still says the same.
    pub fn of(network: &Network) -> Option<Self> {
        let [file] = network.files() else { return None };
        // A pipe cannot be read again.
        let text = file.is_file().then(|| std::fs::read_to_string(file).ok())??;
        let document = text.trim_start_matches(BYTE_ORDER_MARK).parse().ok()?;
        let source = Self { name: file.to_string_lossy().into_owned(), text, document };
        source.means(&source.text, network).then_some(source)
    }

    fn means(&self, text: &str, network: &Network) -> bool {
        let read = parse_network(text.trim_start_matches(BYTE_ORDER_MARK), &self.name);
        read.is_ok_and(|read| read.to_spec() == network.to_spec())
    }

    /// The places of the flows that state `key`.
    pub fn stating(&mut self, key: &str) -> HashSet<usize> {
        let flows = flows(&mut self.document).into_iter().enumerate();
        flows.filter(|(_, flow)| get(&**flow, key).is_some()).map(|(place, _)| place).collect()
    }

    /// The text after `changes`, unless it would not read back as `tuned`.
    pub fn rewritten(mut self, changes: &[Change], tuned: &Network) -> Option<String> {
        if changes.is_empty() {
            return Some(self.text);
        }
        let places: HashMap<_, _> =
            tuned.flows.iter().enumerate().map(|(place, flow)| (&flow.name, place)).collect();
        let mut flows = flows(&mut self.document);
        // New priorities are "low" and "high", unless the file has numbers or needs them.
        let in_words = tuned.flows.iter().all(|flow| flow.priority.0 < 2)
            && flows.iter().all(|flow| get(&**flow, "priority").is_none_or(Item::is_str));
        for change in changes {
            let flow = &mut **flows.get_mut(*places.get(&change.flow)?)?;
            let has_word = get(flow, "priority").map_or(in_words, Item::is_str);
            match &change.to {
                Setting::Priority(level @ (0 | 1)) if has_word => {
                    set(flow, "priority", ["low", "high"][usize::from(*level)].into())
                }
                Setting::Priority(level) => set(flow, "priority", i64::from(*level).into()),
                Setting::Paths(paths) => set_paths(flow, &change.from, paths),
                Setting::Offset(None) => {
                    let key = flow.iter().find(|entry| same_word(entry.0, "offset"))?.0.to_owned();
                    flow.remove(&key);
                }
                other => set(flow, other.key(), other.to_string().into()),
            }
        }
        let mut text = self.document.to_string();
        if self.text.contains("\r\n") {
            text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        if self.text.starts_with(BYTE_ORDER_MARK) {
            text.insert(0, BYTE_ORDER_MARK);
        }
        self.means(&text, tuned).then_some(text)
    }
}

/// The value of `key`, in any spelling that the reader takes for it.
fn get<'t>(table: &'t dyn TableLike, key: &str) -> Option<&'t Item> {
    table.iter().find(|entry| same_word(entry.0, key)).map(|entry| entry.1)
}

fn get_mut<'t>(table: &'t mut dyn TableLike, key: &str) -> Option<&'t mut Item> {
    table.iter_mut().find(|entry| same_word(entry.0.get(), key)).map(|entry| entry.1)
}

/// The tables of the flows, whether `[[flow]]` or inline.
fn flows(document: &mut DocumentMut) -> Vec<&mut dyn TableLike> {
    match get_mut(document.as_table_mut(), "flow") {
        Some(Item::ArrayOfTables(tables)) => {
            tables.iter_mut().map(|table| table as &mut dyn TableLike).collect()
        }
        Some(Item::Value(Value::Array(list))) => list
            .iter_mut()
            .filter_map(Value::as_inline_table_mut)
            .map(|table| table as &mut dyn TableLike)
            .collect(),
        _ => Vec::new(),
    }
}

/// Replaces a value and keeps the spaces and comments around it, or adds the key at the end.
fn set(table: &mut dyn TableLike, key: &str, mut value: Value) {
    if let Some(old) = get_mut(table, key).and_then(Item::as_value_mut) {
        *value.decor_mut() = old.decor().clone();
        *old = value;
        return;
    }
    let indent = table.iter().next().and_then(|(first, _)| table.key(first)?.leaf_decor().prefix()?.as_str());
    let indent = indent.and_then(|prefix| prefix.rsplit('\n').next()).unwrap_or_default().to_owned();
    // In an inline table, the space before the closing brace belongs to the last value.
    if let Some(last) = table.iter_mut().last().and_then(|(_, item)| item.as_value_mut())
        && last.decor().suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
    {
        last.decor_mut().set_suffix("");
    }
    let mut key = Key::new(key);
    if !indent.is_empty() {
        key.leaf_decor_mut().set_prefix(indent);
    }
    table.entry_format(&key).or_insert(Item::Value(value));
}

/// Replaces the paths that differ `from` the old ones, or `destinations` by all paths.
fn set_paths(flow: &mut dyn TableLike, from: &Setting, paths: &[Vec<String>]) {
    let array = |path: &Vec<String>| path.iter().collect::<Array>();
    if let (Some(stated), Setting::Paths(old)) = (get_mut(flow, "paths").and_then(Item::as_array_mut), from) {
        for (place, path) in
            paths.iter().enumerate().take(stated.len()).filter(|(place, path)| old[*place] != **path)
        {
            stated.replace(place, array(path));
        }
        return;
    }
    // Every key is taken out and put back, so that `paths` stands where `destinations` stood.
    let keys: Vec<Key> = flow.iter().filter_map(|(key, _)| flow.key(key).cloned()).collect();
    let entries: Vec<_> = keys.into_iter().filter_map(|key| Some((flow.remove(&key)?, key))).collect();
    for (item, key) in entries {
        let decor = key.leaf_decor().clone();
        let key =
            if same_word(key.get(), "destinations") { Key::new("paths").with_leaf_decor(decor) } else { key };
        flow.entry_format(&key).or_insert(item);
    }
    set(flow, "paths", paths.iter().map(array).collect::<Array>().into());
}
