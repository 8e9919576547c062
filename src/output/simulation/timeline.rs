//! A scenario as a timeline: a lane for each port of the path, with what it sends and where the observed frame is.

use super::explanation::ExplanationOutput;
use super::scenario::ASSUMPTIONS;
use crate::output::chart::canvas::{Canvas, HPos, Page, Type, columns_in, text_width};
use crate::output::chart::{Axis, Colour, Stroke};
use crate::output::number::{self, Round};
use crate::simulation::{ExplainedHop, Part, Transmission};
use crate::text::{counted, shortened, wrapped};

const WIDTH: f64 = 1100.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 76.0;
const LANE: f64 = 66.0;
const FRAME_HEIGHT: f64 = 26.0;
const LINE: f64 = 17.0;
const SMALL: f64 = 11.0;
const NORMAL: f64 = 12.5;
const GRID: Colour = Colour(0xe2, 0xe2, 0xe2);
const PALE: Colour = Colour(0xb8, 0xb8, 0xb8);

fn colour(part: Part) -> Colour {
    match part {
        Part::Observed => Colour::nth(1),
        Part::GoesOn => Colour::nth(5),
        Part::Leaves => PALE,
    }
}

fn waiting_colour() -> Colour {
    Colour::nth(4)
}

/// The stretch of time in view, and where it lies on the page.
struct Span {
    from: f64,
    to: f64,
    left: f64,
}

impl Span {
    fn x(&self, time: f64) -> f64 {
        self.left + (time - self.from) / (self.to - self.from) * (WIDTH - MARGIN - self.left)
    }
}

pub(super) fn svg(output: &ExplanationOutput) -> String {
    let explanation = &output.explanation;
    let port = |hop: &ExplainedHop| format!("{} → {}", shortened(&hop.node, 16), shortened(&hop.to, 16));
    let names: Vec<_> = explanation.hops.iter().map(port).collect();
    let starts = explanation.hops.iter().flat_map(|hop| &hop.transmissions).map(|frame| frame.start_us);
    let from = starts.fold(0.0, f64::min);
    // A bound or deadline far beyond the scenario would crush it.
    let far = explanation.reached_us + (explanation.reached_us - from);
    let marks = [
        ("bound", output.bound.worst_case_us, Stroke::Dashed),
        ("deadline", output.bound.deadline_us, Stroke::Dotted),
    ];
    let marks: Vec<_> = marks
        .into_iter()
        .filter_map(|(name, time, stroke)| Some((name, time.filter(|&time| time <= far)?, stroke)))
        .collect();
    let to = marks.iter().map(|mark| mark.1).fold(explanation.reached_us, f64::max);
    let pad = (0.015 * (to - from)).max(1e-6);
    let left = MARGIN + 12.0 + names.iter().map(|name| text_width(name, NORMAL)).fold(60.0, f64::max);
    let span = Span { from: from - pad, to: to + pad, left };

    let bottom = TOP + LANE * names.len() as f64;
    let caption = format!(
        "{} {}",
        ASSUMPTIONS.join(" "),
        "Each lane shows the port's busy period up to the observed frame."
    );
    let caption = wrapped(&caption, columns_in(WIDTH - 2.0 * MARGIN, SMALL));
    let title = format!(
        "A bad scenario for {} to {}",
        shortened(&explanation.flow, 40),
        shortened(&explanation.destination, 40)
    );
    let mut page = Page::new(&title, (WIDTH, bottom + 104.0 + LINE * caption.len() as f64));
    let mut legend_end = page.layer(Stroke::Solid, |canvas| {
        canvas.text(&title, (MARGIN, 24.0), Type(17.0, Colour::INK, HPos::Left));
        canvas.text(&output.range(), (MARGIN, 48.0), Type(NORMAL, Colour::INK, HPos::Left));
        let (axis, ticks) =
            Axis::micros("Time since the observed frame's release").ticks(span.from, span.to, 12);
        for (time, label) in &ticks {
            canvas.line([(span.x(*time), TOP), (span.x(*time), bottom)], GRID, 1.0);
            canvas.text(label, (span.x(*time), bottom + 13.0), Type(SMALL, Colour::INK, HPos::Center));
        }
        canvas.line([(span.left, bottom), (WIDTH - MARGIN, bottom)], Colour::GREY, 1.0);
        canvas.text(&axis, ((left + WIDTH) / 2.0, bottom + 34.0), Type(NORMAL, Colour::INK, HPos::Center));
        for (place, (hop, name)) in explanation.hops.iter().zip(&names).enumerate() {
            let top = TOP + LANE * place as f64 + 10.0;
            canvas.text(
                name,
                (left - 10.0, top + FRAME_HEIGHT / 2.0),
                Type(NORMAL, Colour::INK, HPos::Right),
            );
            for (nth, frame) in hop.transmissions.iter().enumerate() {
                draw_frame(canvas, &span, top, nth, frame);
            }
            draw_stay(canvas, &span, top + FRAME_HEIGHT + 3.0, hop);
        }
        if explanation.receive_latency_us > 0.0 {
            let (top, end) = (bottom - LANE + 13.0 + FRAME_HEIGHT, explanation.reached_us);
            let corners = [(span.x(end - explanation.receive_latency_us), top), (span.x(end), top + 6.0)];
            canvas.rectangle(corners, Colour::INK, 1.0);
        }
        for (line, text) in caption.iter().enumerate() {
            let at = (MARGIN, bottom + 94.0 + LINE * line as f64);
            canvas.text(text, at, Type(SMALL, Colour::GREY, HPos::Left));
        }
        draw_legend(canvas, bottom + 64.0)
    });
    for (name, time, stroke) in marks {
        page.layer(stroke, |canvas| {
            let (x, y) = (legend_end, bottom + 64.0);
            canvas.line([(span.x(time), TOP), (span.x(time), bottom)], Colour::INK, 1.2);
            canvas.line([(x, y), (x + 21.0, y)], Colour::INK, 1.2);
            legend_end = draw_label(canvas, (x, y), &format!("{name} {}", number::time(time, Round::Up)));
        });
    }
    page.into_svg()
}

fn draw_frame(canvas: &Canvas, span: &Span, top: f64, nth: usize, frame: &Transmission) {
    let (left, mut right) = (span.x(frame.start_us), span.x(frame.end_us));
    let observed = frame.part == Part::Observed;
    if observed {
        right = right.max(left + 3.0);
    }
    // Neighbours differ in shade, because most frames of a large network are too narrow for an outline.
    let opacity = if observed || nth.is_multiple_of(2) { 1.0 } else { 0.62 };
    canvas.rectangle([(left, top), (right, top + FRAME_HEIGHT)], colour(frame.part), opacity);
    let room = ((right - left - 3.0) / text_width("x", SMALL)) as usize;
    if room >= frame.flow.chars().count().min(8) {
        let style = Type(SMALL, if observed { Colour::WHITE } else { Colour::INK }, HPos::Center);
        canvas.text(&shortened(&frame.flow, room), ((left + right) / 2.0, top + FRAME_HEIGHT / 2.0), style);
    }
}

/// The observed frame's latency and wait, as a bar under the port's frames.
fn draw_stay(canvas: &Canvas, span: &Span, top: f64, hop: &ExplainedHop) {
    let started = hop.reached_so_far_us - hop.propagation_us - hop.transmission_us;
    let ready = started - hop.waiting_us;
    for (from, to, colour) in
        [(ready - hop.latency_us, ready, Colour::INK), (ready, started, waiting_colour())]
    {
        if to > from {
            canvas.rectangle([(span.x(from), top), (span.x(to), top + 6.0)], colour, 1.0);
        }
    }
    if hop.contributors.is_empty() {
        return;
    }
    let frames = hop.contributors.iter().map(|flow| flow.frames).sum();
    let text =
        format!("waits {} for {}", number::time(hop.waiting_us, Round::Nearest), counted(frames, "frame"));
    let right = (span.x(started) - 3.0).max(span.left + text_width(&text, SMALL));
    canvas.text(&text, (right, top + 16.0), Type(SMALL, Colour::INK, HPos::Right));
}

/// Draws the keys to the colours, and gives the place of the next key.
fn draw_legend(canvas: &Canvas, y: f64) -> f64 {
    let keys = [
        ("observed frame", colour(Part::Observed), 7.0),
        ("its latency", Colour::INK, 3.0),
        ("its wait", waiting_colour(), 3.0),
        ("frame that goes on with it", colour(Part::GoesOn), 7.0),
        ("other frame", colour(Part::Leaves), 7.0),
    ];
    keys.into_iter().fold(MARGIN, |x, (text, colour, half)| {
        canvas.rectangle([(x, y - half), (x + 20.0, y + half)], colour, 1.0);
        draw_label(canvas, (x, y), text)
    })
}

/// Names the key that starts at `x`, and gives the place of the next.
fn draw_label(canvas: &Canvas, (x, y): (f64, f64), text: &str) -> f64 {
    canvas.text(text, (x + 26.0, y), Type(SMALL, Colour::INK, HPos::Left));
    x + 32.0 + text_width(text, SMALL)
}
