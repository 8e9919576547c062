//! The picture of a network, with each port coloured by its load.
//!
//! The SVG is written directly, as plotters has neither slanted text nor tool tips.

mod graph;
mod layout;

use std::collections::HashMap;
use std::f64::consts::TAU;

use itertools::Itertools;

use self::graph::{Arrow, Carries, Graph};
use self::layout::Polar;
use super::analysis::{AnalysisOutput, port_name};
use super::chart::Colour;
use super::chart::canvas::{Pixel, text_width};
use super::number::{self, Round};
use crate::network::NodeKind;
use crate::text::{left_to_right, markup, shortened};

const OVERLOADED: &str = "#d55e00";
const IDLE: &str = "#cccccc";
/// Up to this many end systems have level names. More have theirs along the radius.
const MOST_LEVEL_NAMES: usize = 16;
/// Up to this many ports between hubs have their load written on them.
const MOST_LOAD_LABELS: usize = 48;
/// With up to this many hubs, a link bends only as far as it takes to clear those that it passes.
const FEW_HUBS: usize = 12;
/// The pixels between a link and a hub that it passes, which leave room for its load.
const CLEARANCE: f64 = 72.0;
const NAME_COLUMNS: usize = 24;
const LEAST_WIDTH: f64 = 720.0;
const HEADER: f64 = 48.0;
const FOOTER: f64 = 92.0;

/// The picture, and what the report needs to mark a route on it.
pub(crate) struct Topology {
    /// Each node has its number as `data-node`, and each arrow the numbers of its ends as `data-ends`. A
    /// port's arrow has its place in the analysis as `data-port`.
    pub svg: String,
    /// For each node of the network, the number of the node that stands for it.
    pub drawn: Vec<usize>,
}

pub(crate) fn draw(output: &AnalysisOutput) -> Topology {
    let graph = Graph::new(output);
    let hub_of = graph.nodes.iter().map(|node| node.hub).collect_vec();
    let hub_widths =
        graph.nodes.iter().filter(|node| node.hub.is_none()).map(|node| hub_label(node).1).collect_vec();
    let (hubs, hub_pitch) = (hub_widths.len(), hub_widths.into_iter().fold(0.0, f64::max) + 60.0);
    let places = layout::place(&hub_of, &graph.neighbours(), hub_pitch);
    let loads = graph.arrows.iter().filter_map(Arrow::load).filter(|&load| load <= 1.0);
    let full_scale = (loads.fold(0.01, f64::max) * 20.0).ceil() / 20.0;
    let mut picture =
        Picture { output, graph: &graph, places, hubs, full_scale, body: String::new(), corners: Vec::new() };
    picture.arrows();
    picture.nodes();
    Topology { svg: picture.page(), drawn: graph.drawn }
}

struct Picture<'a> {
    output: &'a AnalysisOutput,
    graph: &'a Graph,
    places: Vec<Polar>,
    hubs: usize,
    /// The load that takes the darkest colour.
    full_scale: f64,
    body: String,
    /// Points that the page must hold.
    corners: Vec<Pixel>,
}

fn percent(load: f64) -> String {
    number::percent(load, Round::Up)
}

/// The text of a hub's box, and the width of the box.
fn hub_label(node: &graph::Node) -> (String, f64) {
    let name = shortened(&node.name, NAME_COLUMNS);
    let text = node.utilization.map_or(name.clone(), |share| format!("{name}, {}", percent(share)));
    let width = (text_width(&text, 13.0) + 20.0).max(36.0);
    (text, width)
}

impl Picture<'_> {
    fn arrows(&mut self) {
        let graph = self.graph;
        let by_load = |a: &&Arrow, b: &&Arrow| a.load().unwrap_or(0.0).total_cmp(&b.load().unwrap_or(0.0));
        graph.arrows.iter().sorted_by(by_load).for_each(|arrow| self.arrow(arrow));
        let between_hubs =
            |arrow: &&Arrow| [arrow.from, arrow.to].iter().all(|&node| graph.nodes[node].hub.is_none());
        let labels =
            graph.arrows.iter().filter(between_hubs).filter_map(|arrow| Some((arrow, arrow.load()?)));
        let labels = labels.collect_vec();
        for &(arrow, load) in labels.iter().filter(|label| labels.len() <= MOST_LOAD_LABELS || label.1 > 1.0)
        {
            // Text is wider than it is high, so it stands further off a steep arrow.
            let steepness = (self.beside(arrow, 0.0, 1.0, 0.0).1 - self.beside(arrow, 0.0, 0.0, 0.0).1).abs();
            let (x, y) = self.beside(arrow, 0.5, 0.0, 12.0 + 11.0 * steepness);
            self.body += &format!(
                r##"<text x="{x:.1}" y="{y:.1}" dy=".35em" text-anchor="middle" font-size="10" stroke="#fff" stroke-width="3" paint-order="stroke" pointer-events="none">{}</text>"##,
                percent(load)
            );
        }
    }

    /// How far the middle of `arrow` is drawn towards the centre, as a share of the way there. On a full
    /// ring, a straight link would run under the hubs between its ends.
    fn bow(&self, arrow: &Arrow) -> f64 {
        let between_hubs = [arrow.from, arrow.to].iter().all(|&node| self.graph.nodes[node].hub.is_none());
        if !between_hubs {
            return 0.0;
        }
        let (from, to) = (self.places[arrow.from], self.places[arrow.to]);
        let angle = |a: Polar, b: Polar| (a.1 - b.1).cos().acos();
        let apart = angle(from, to);
        if self.hubs > FEW_HUBS {
            return (0.5 * (apart - TAU / self.hubs as f64)).clamp(0.0, 0.5);
        }
        let passes =
            |&other: &Polar| other.0 == from.0 && angle(from, other).max(angle(other, to)) < apart - 1e-6;
        let middle = from.0 * (apart / 2.0).cos();
        let too_near = (middle + CLEARANCE - from.0).max(0.0);
        if self.places.iter().any(passes) { too_near / middle.max(1.0) } else { 0.0 }
    }

    /// The point `share` of the way along `arrow`, moved on by `ahead` pixels and to its right by `aside`.
    fn beside(&self, arrow: &Arrow, share: f64, ahead: f64, aside: f64) -> Pixel {
        let (from, to) = (self.places[arrow.from].cartesian(), self.places[arrow.to].cartesian());
        let at = |share: f64| {
            let scale = 1.0 - 4.0 * share * (1.0 - share) * self.bow(arrow);
            ((from.0 + share * (to.0 - from.0)) * scale, (from.1 + share * (to.1 - from.1)) * scale)
        };
        let (here, next) = (at(share), at(share + 0.01));
        let (sin, cos) = (next.1 - here.1).atan2(next.0 - here.0).sin_cos();
        (here.0 + ahead * cos - aside * sin, here.1 + ahead * sin + aside * cos)
    }

    fn arrow(&mut self, arrow: &Arrow) {
        let [from_leaf, to_leaf] = [arrow.from, arrow.to].map(|node| self.graph.nodes[node].hub.is_some());
        let crowded = (from_leaf || to_leaf) && self.graph.nodes.len() - self.hubs > MOST_LEVEL_NAMES;
        let weight = if crowded { 0.6 } else { 1.0 };
        let (colour, width, dashes) = match arrow.carries {
            Carries::Nothing => (IDLE.into(), 1.0, "none"),
            Carries::Step => (Colour::GREY.to_string(), 1.5, "2 3"),
            Carries::Port(load, _) if load > 1.0 => (OVERLOADED.into(), 5.0, "9 3"),
            Carries::Port(load, _) => {
                (Colour::ramp(load / self.full_scale).to_string(), 2.0 + 2.0 * load / self.full_scale, "none")
            }
        };
        let (width, aside) =
            (width * weight, if arrow.carries == Carries::Step { 0.0 } else { 3.0 * weight });
        let point = |share, ahead, aside| {
            let (x, y) = self.beside(arrow, share, ahead, aside);
            format!("{x:.1},{y:.1}")
        };
        // A fan has room for the heads only at its outer end.
        let head_at = match (crowded, to_leaf) {
            _ if arrow.carries == Carries::Step => 0.5,
            (false, _) => 0.66,
            (true, true) => 0.85,
            (true, false) => 0.2,
        };
        let head = [(9.0, 0.0), (-3.0, -4.5), (-3.0, 4.5)]
            .map(|(ahead, off)| point(head_at, ahead * weight, aside + off * weight));
        let head = if arrow.carries == Carries::Nothing {
            String::new()
        } else {
            format!(r#"<polygon points="{}" fill="{colour}"/>"#, head.join(" "))
        };
        let (mark, tip) = match arrow.carries {
            Carries::Port(load, port) => {
                let name = markup(&left_to_right(&port_name(&self.output.analysis.ports[port])));
                (format!(r#" data-port="{port}""#), format!("<title>{name}: {} load</title>", percent(load)))
            }
            _ => Default::default(),
        };
        let Arrow { from, to, .. } = arrow;
        let pieces = if self.bow(arrow) > 0.0 { 16 } else { 1 };
        let line =
            (0..=pieces).map(|piece| point(f64::from(piece) / f64::from(pieces), 0.0, aside)).join(" ");
        self.body += &format!(
            "<g data-ends=\"{from} {to}\"{mark}>{tip}<polyline points=\"{line}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.1}\" stroke-dasharray=\"{dashes}\"/>{head}</g>\n"
        );
    }

    fn nodes(&mut self) {
        let graph = self.graph;
        let loads: HashMap<_, _> =
            graph.arrows.iter().filter_map(|arrow| Some(((arrow.from, arrow.to), arrow.load()?))).collect();
        let level = graph.leaves() <= MOST_LEVEL_NAMES;
        for (index, node) in graph.nodes.iter().enumerate() {
            self.body += &format!("<g data-node=\"{index}\"><title>{}</title>", markup(&node.name));
            let name = shortened(&node.name, NAME_COLUMNS);
            match node.hub {
                Some(hub) => {
                    let ports = [("out", (index, hub)), ("in", (hub, index))].into_iter();
                    let mut ports = ports
                        .filter_map(|(way, port)| Some(format!("{way} {}", percent(*loads.get(&port)?))));
                    self.leaf(self.places[index], &name, &ports.join(", "), level);
                }
                None => self.hub(self.places[index].cartesian(), node),
            }
            self.body += "</g>\n";
        }
    }

    fn hub(&mut self, (x, y): Pixel, node: &graph::Node) {
        let (text, width) = hub_label(node);
        let half = width / 2.0;
        let (fill, rounding) = match node.kind {
            NodeKind::Switch => ("#e8eef4", 3),
            NodeKind::EndSystem => ("#ffffff", 14),
            NodeKind::Queue if node.utilization.is_some_and(|share| share >= 1.0) => ("#f3b183", 0),
            NodeKind::Queue => ("#fdf3d8", 0),
        };
        self.body += &format!(
            r##"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="28" rx="{rounding}" fill="{fill}" stroke="#444"/><text x="{x:.1}" y="{y:.1}" dy=".35em" text-anchor="middle" font-size="13">{}</text>"##,
            x - half,
            y - 14.0,
            width,
            markup(&text)
        );
        self.corners.extend([(x - half, y - 14.0), (x + half, y + 14.0)]);
    }

    fn leaf(&mut self, place: Polar, name: &str, loads: &str, level: bool) {
        let (x, y) = place.cartesian();
        let (size, radius) = if level { (13.0, 7.0) } else { (11.0, 4.0) };
        let side = if x < 0.0 { -1.0 } else { 1.0 };
        let (anchor, start) = (if x < 0.0 { "end" } else { "start" }, x + side * (radius + 5.0));
        let widths = (text_width(name, size), text_width(loads, size - 1.5));
        let (turn, second) = if level {
            let far = start + side * widths.0.max(widths.1);
            self.corners.extend([(x, y - 12.0), (far, y + 24.0)]);
            (0.0, format!(r#"x="{start:.1}" dy="1.3em""#))
        } else {
            self.corners.push(Polar(place.0 + widths.0 + widths.1 + 16.0, place.1).cartesian());
            (place.1.to_degrees() + if x < 0.0 { 180.0 } else { 0.0 }, r#"dx="6""#.into())
        };
        self.body += &format!(
            r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="#fff" stroke="#444"/><text x="{start:.1}" y="{y:.1}" dy=".35em" transform="rotate({turn:.1} {x:.1} {y:.1})" text-anchor="{anchor}" font-size="{size}">{}<tspan {second} font-size="{}" fill="#666">{loads}</tspan></text>"##,
            markup(name),
            size - 1.5,
        );
    }

    fn page(&self) -> String {
        let extent =
            |of: fn(&Pixel) -> f64| self.corners.iter().map(of).minmax().into_option().unwrap_or_default();
        let ((left, right), (top, bottom)) = (extent(|corner| corner.0), extent(|corner| corner.1));
        let (width, height) =
            ((right - left + 48.0).max(LEAST_WIDTH).ceil(), (bottom - top + HEADER + FOOTER + 16.0).ceil());
        let title = markup(&format!("Port loads of {}", shortened(self.output.network.name(), 56)));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             role=\"img\" font-family=\"sans-serif\" fill=\"#222\">\n<title>{title}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
             <text x=\"{middle}\" y=\"28\" text-anchor=\"middle\" font-size=\"16\">{title}</text>\n\
             <g transform=\"translate({:.1} {:.1})\">\n{}</g>\n\
             <g transform=\"translate({:.1} {:.1})\" font-size=\"12\">\n{}</g>\n</svg>\n",
            (width - left - right) / 2.0,
            HEADER + 8.0 - top,
            self.body,
            (width - LEAST_WIDTH) / 2.0 + 24.0,
            height - FOOTER + 16.0,
            self.legend(),
            middle = width / 2.0,
        )
    }

    fn legend(&self) -> String {
        let text = |x: f64, y: f64, text: &str| format!("<text x=\"{x}\" y=\"{y}\">{text}</text>\n");
        let mut legend = String::new();
        let arrows = &self.graph.arrows;
        let mut x = 0.0;
        if arrows.iter().any(|arrow| arrow.load().is_some()) {
            legend += &text(0.0, 10.0, "load 0%");
            for step in 0..24 {
                let (left, fill) = (54 + 6 * step, Colour::ramp(f64::from(step) / 23.0));
                legend += &format!(r#"<rect x="{left}" width="6.5" height="12" fill="{fill}"/>"#);
            }
            legend += &text(204.0, 10.0, &format!("{:.0}%", 100.0 * self.full_scale));
            x = 260.0;
        }
        let has = |carries| arrows.iter().any(|arrow| arrow.carries == carries);
        let keys = [
            (arrows.iter().any(|arrow| arrow.load() > Some(1.0)), "overloaded", OVERLOADED, 5.0, "9 3"),
            (has(Carries::Nothing), "no flow", IDLE, 1.0, "none"),
            (has(Carries::Step), "step without a link", "#666", 1.5, "2 3"),
        ];
        for (_, label, colour, width, dashes) in keys.into_iter().filter(|key| key.0) {
            legend += &format!(
                r#"<path d="M{x} 6h28" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"/>"#
            );
            legend += &text(x + 34.0, 10.0, label);
            x += 50.0 + text_width(label, 12.0).ceil();
        }
        let notes = [
            (
                x >= 260.0,
                "Each arrow is a port. Its load is the share of its slowest rate that the flows take at their fullest.",
            ),
            (
                !self.output.analysis.queues.is_empty(),
                "A square-cornered box is a queue, with its utilisation.",
            ),
            (
                self.graph.merged,
                "The end systems of a switch are drawn as one, with the highest loads among them.",
            ),
        ];
        for (line, (_, note)) in notes.into_iter().filter(|note| note.0).enumerate() {
            legend += &text(0.0, 34.0 + 16.0 * line as f64, note);
        }
        legend
    }
}
