//! Open-Timaeus-Net XML and its WOPANet dialect. docs/reference/other-formats.md gives the conventions.

mod elements;
mod flows;
mod links;
mod nodes;
mod sizes;

use std::collections::{BTreeMap, HashMap};

use self::elements::{Attribute, Element, Elements};
use super::unknown::{Ignored, ignoring, is_quantity};
use crate::distribution::Law;
use crate::network::build::Tally;
use crate::network::description::{Description, Stated};
use crate::network::limits::{self, Limit};
use crate::network::names::{excerpt, keyword, same_word, tidy_name};
use crate::network::roles::{DATA, DELAY, Role};
use crate::network::sources::{Checked, Located, Origin};
use crate::units::{Measure, Size, Time, split_unit};
use crate::{Error, ErrorKind};

/// Attributes that only label or draw something.
const DECORATION: &[&str] = &[
    "name",
    "id",
    "x",
    "y",
    "z",
    "width",
    "height",
    "color",
    "colour",
    "icon",
    "label",
    "comment",
    "description",
    "version",
    "author",
    "date",
    "fromPort",
    "toPort",
];
const KNOWN_TAGS: &[&str] = &["elements", "network", "station", "switch", "link", "flow", "target", "path"];
/// The parts of `technology` that state this model, or only choose among another tool's methods.
const TECHNOLOGIES: &[&str] = &["AFDX", "ETHERNET", "FIFO", "IS", "PK", "CEIL", "MOH", "TDMI", "PD"];
/// The attributes that only the dialect has.
const WOPANET: &[&str] = &["arrival-curve", "lb-burst", "lb-rate", "service-rate", "service-latency"];
/// Attributes that a near miss is taken to be a slip for.
const SIGNIFICANT: &[&str] = &[
    "overhead",
    "jitter",
    "deadline",
    "priority",
    "period",
    "max-payload",
    "min-payload",
    "tech-latency",
    "transmission-capacity",
    "service-policy",
    "switching-technique",
    "service-rate",
    "service-latency",
    "maximum-packet-size",
    "minimum-packet-size",
];
/// Kinds of things that warnings name one by one. A file with more is not a network of this format.
const REMARKS: Limit = Limit { most: 100, of: "kinds of unknown elements and attributes" };

const KEPT_ATTRIBUTES: Limit = Limit { most: 6_000_000, of: "attributes on all nodes and links together" };

const TAGS: Limit = Limit { most: 12_000_000, of: "XML tags" };

/// Adds what `text` states to `description`.
pub(super) fn read(
    text: &str,
    start: Origin,
    ignored: &Ignored,
    description: &mut Description,
) -> Checked<()> {
    TAGS.check(text.bytes().filter(|&byte| byte == b'<').count()).at(start)?;
    let mut reader = Reader {
        description,
        network: Element::default(),
        is_wopanet: false,
        nodes: HashMap::new(),
        remarks: BTreeMap::new(),
        doubts: BTreeMap::new(),
        ignored,
    };
    // Defaults and nodes may come after the flows that rely on them, so flows wait for a second pass.
    let (nodes, links) = reader.survey(Elements::new(text, start))?;
    reader.settings()?;
    reader.nodes(&nodes)?;
    reader.flows(Elements::new(text, start))?;
    reader.links(&nodes, &links)?;
    for node in &nodes {
        // It holds for the links that leave the node, if there are any.
        node.get_if("prop-delay", |delay| DELAY.attribute(Some(delay), "ms").ok());
        let finished = reader.finish(node);
        reader.description.faults.keep(finished);
        reader.description.faults.go_on()?;
    }
    let network = std::mem::take(&mut reader.network);
    // A default that no element fell back on has no effect.
    for key in SIGNIFICANT.iter().chain(WOPANET) {
        network.get(key);
    }
    reader.finish(&network)?;
    reader.description.warnings.extend(reader.remarks.into_values().filter_map(Tally::warning));
    reader.description.not_understood.extend(reader.doubts.into_values());
    Ok(())
}

struct Reader<'d> {
    description: &'d mut Description,
    /// Its attributes are the defaults of every other element.
    network: Element,
    is_wopanet: bool,
    /// For each name's id, its place among the nodes.
    nodes: HashMap<usize, usize>,
    /// The warnings, by kind.
    remarks: BTreeMap<String, Tally>,
    /// The first that is not understood, of each kind.
    doubts: BTreeMap<String, Stated<String>>,
    ignored: &'d Ignored,
}

impl Reader<'_> {
    /// Finds the network element and the dialect, and gives the nodes and the links.
    fn survey(&mut self, mut elements: Elements) -> Checked<(Vec<Element>, Vec<Element>)> {
        let (mut nodes, mut links, mut flows, mut has_root) = (Vec::new(), Vec::new(), 0, false);
        let (mut parents, mut kept) = (Vec::<String>::new(), 0);
        while let Some(element) = elements.next(1)? {
            let at = element.at;
            parents.truncate(element.depth);
            parents.push(element.tag.clone());
            self.is_wopanet |= element.unread().any(|it| WOPANET.iter().any(|key| same_word(key, &it.key)));
            match (element.depth, element.tag.as_str()) {
                (0, "elements") if !std::mem::replace(&mut has_root, true) => {}
                (0, tag) => {
                    return Err(at.invalid(
                        format!("the root element <{tag}> is not that of one network"),
                        "Open-Timaeus-Net and WOPANet files have a single <elements> at the root",
                    ));
                }
                (1, "network") if self.network.tag.is_empty() => self.network = element,
                (1, "network") => return Err(at.invalid("a file holds one <network>", "keep one of the two")),
                (1, tag @ ("station" | "switch" | "link")) => {
                    kept += element.unread().count();
                    KEPT_ATTRIBUTES.check(kept).at(at)?;
                    if tag == "link" { &mut links } else { &mut nodes }.push(element);
                }
                (1, "flow") => flows += 1,
                (2, "target") if parents[1] == "flow" => {}
                (3, "path") if parents[1..3] == ["flow", "target"] => {}
                (_, tag @ ("network" | "station" | "switch" | "link" | "flow" | "target" | "path")) => {
                    return Err(at.invalid(
                        format!("<{tag}> cannot stand inside <{}>", parents[element.depth - 1]),
                        "<path> goes in <target>, <target> in <flow>, and everything else in <elements>",
                    ));
                }
                (_, tag) if self.ignored.has(tag) => {}
                (_, tag) => {
                    if is_quantity(tag, "1") {
                        self.doubt(&format!("the unknown element <{tag}>"), tag, at);
                    }
                    self.remark(tag, || {
                        format!("the unknown element <{tag}> is ignored, so the results do not reflect it")
                    });
                    REMARKS.check(self.remarks.len()).at(at)?;
                }
            }
            let counts = [(limits::NODES, nodes.len()), (limits::LINKS, links.len()), (limits::FLOWS, flows)];
            counts.iter().try_for_each(|(limit, count)| limit.check(*count)).at(at)?;
        }
        Ok((nodes, links))
    }

    fn settings(&mut self) -> Checked<()> {
        let network = &self.network;
        if let Some(name) = network.get("name") {
            self.description.name = tidy_name(&name.value).at(name.at)?;
        }
        if let Some(technology) = network.get("technology") {
            for part in technology.value.split(['+', ':', '/']).map(str::trim) {
                if !TECHNOLOGIES.iter().any(|known| same_word(known, part)) {
                    return Err(technology.at.fault(unsupported(
                        "technology",
                        part,
                        &TECHNOLOGIES.join(", "),
                    )));
                }
            }
            let states = |word| technology.value.split(['+', ':', '/']).any(|part| same_word(part, word));
            self.is_wopanet |= states("FIFO");
            if self.is_wopanet && !states("FIFO") && !states("AFDX") {
                self.description
                    .warnings
                    .push("the technology does not state FIFO, but ports are taken to be FIFO".into());
            }
        }
        choice(network.get("x-type"), &[("FULL", ())])?;
        choice(network.get("shortest-path-policy"), &[("DIJKSTRA", ())])?;
        let settings = &mut self.description.settings;
        settings.at = network.at;
        settings.frame_overhead =
            DATA.attribute(network.get("overhead"), "B")?.or(Some(network.at.states(Size(0))));
        settings.pad_payload_to = Some(network.at.states(Size(0)));
        settings.switch_latency = Some(network.at.states(Law::constant(Time(0))));
        Ok(())
    }

    /// The attribute `key` of `element`, or else the network's.
    fn inherited<'e>(&'e self, element: &'e Element, key: &str) -> Option<&'e Attribute> {
        element.get(key).or_else(|| self.network.get(key))
    }

    /// Notes a warning. Those of one `kind` are counted, and only the first is spelt out.
    fn remark(&mut self, kind: &str, sentence: impl FnOnce() -> String) {
        match self.remarks.get_mut(kind) {
            Some(tally) => tally.note(sentence),
            None => self.remarks.entry(kind.into()).or_default().note(sentence),
        }
    }

    fn remark_if(&mut self, holds: bool, kind: &str, sentence: impl FnOnce() -> String) {
        if holds {
            self.remark(kind, sentence);
        }
    }

    /// Notes that `what`, which is called `name`, is not understood.
    fn doubt(&mut self, what: &str, name: &str, at: Origin) {
        let fix = format!("state it with an attribute that is known, or {}", ignoring(name));
        let value = format!("{what} holds times, sizes or rates, and is not read; {fix}");
        self.doubts.entry(what.into()).or_insert(Stated { value, at });
    }

    /// Notes an unknown element that has a time, a size or a rate among its attributes.
    fn look_into(&mut self, element: &Element) {
        let tag = &element.tag;
        let is_grave = element.unread().any(|it| !is_decoration(&it.key) && is_quantity(&it.key, &it.value));
        if is_grave && !KNOWN_TAGS.contains(&tag.as_str()) && !self.ignored.has(tag) {
            self.doubt(&format!("the unknown element <{tag}>"), tag, element.at);
        }
    }

    /// Reports the attributes of `element` that played no part.
    fn finish(&mut self, element: &Element) -> Checked<()> {
        for Attribute { key, value, at, .. } in element.unread() {
            if is_decoration(key) || self.ignored.has(key) {
                continue;
            }
            let is_known = SIGNIFICANT.iter().any(|known| same_word(known, key));
            let is_near = |near: &&&str| strsim::osa_distance(&key.to_lowercase(), near) == 1;
            if let Some(near) = SIGNIFICANT.iter().filter(|_| !is_known).find(is_near) {
                return Err(
                    at.invalid(format!("unknown attribute `{key}`"), format!("did you mean `{near}`?"))
                );
            }
            let tag = &element.tag;
            if is_quantity(key, value) {
                self.doubt(&format!("the attribute `{key}` of a <{tag}>"), key, *at);
            }
            self.remark(&format!("{tag} {key}"), || {
                format!(
                    "{key}=\"{}\" on a <{tag}> is ignored, so the results do not reflect it",
                    excerpt(value)
                )
            });
            REMARKS.check(self.remarks.len()).at(*at)?;
        }
        Ok(())
    }
}

impl<T: Measure> Role<T> {
    /// Reads a quantity whose bare number is in `bare`. With an empty `bare`, only zero may go
    /// without a unit.
    fn attribute(self, attribute: Option<&Attribute>, bare: &str) -> Checked<Option<Stated<T>>> {
        let parse = |key: &str, text: &str| match split_unit(text) {
            ("", _) => self.parse(key, text),
            (number, "") if number.parse() == Ok(0.0) => self.parse(key, &format!("0 {}", T::USUAL_UNIT)),
            // Programs write these files, so `64.000` is 64 and no grouping of thousands.
            (number, "") => {
                self.parse(key, &format!("{} {bare}", number.strip_suffix(".000").unwrap_or(number)))
            }
            (_, "b" | "kb" | "Kb" | "Mb" | "Gb") => self.parse(key, &format!("{text}it")),
            (number, unit @ ("Bps" | "kBps" | "KBps" | "MBps" | "GBps")) => {
                self.parse(key, &format!("{number} {}", unit.replace("ps", "/s")))
            }
            _ => self.parse(key, text),
        };
        attribute.map(|attribute| attribute.parsed(parse)).transpose()
    }
}

fn is_decoration(key: &str) -> bool {
    DECORATION.iter().any(|known| same_word(known, key))
}

/// The meaning of a keyword. Any other would need a model that is not here.
fn choice<T: Copy>(attribute: Option<&Attribute>, choices: &[(&str, T)]) -> Checked<Option<T>> {
    let parse = |key: &str, text: &str| {
        keyword(key, text, choices).map_err(|_| {
            unsupported(key, text, &choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", "))
        })
    };
    attribute.map(|attribute| Ok(attribute.parsed(parse)?.value)).transpose()
}

fn unsupported(key: &str, value: &str, known: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the {key} `{}` is not supported", excerpt(value)))
        .with_help(format!("supported: {known}"))
}
