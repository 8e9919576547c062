//! A scenario as a timeline: a lane for each port of the path, with what it sends and where the observed frame is.

use std::io;

use super::explanation::ExplanationOutput;
use super::scenario::ASSUMPTIONS;
use crate::output::chart::canvas::{Anchor, Canvas, Type, columns_in, picture, text_width};
use crate::output::chart::{Colour, Stroke};
use crate::output::number::{self, Round};
use crate::output::text::{counted, shortened, wrapped};
use crate::simulation::{ExplainedHop, Part, Transmission};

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

    /// Round times in view, and the name of their unit.
    fn ticks(&self) -> (Vec<(f64, String)>, &'static str) {
        let (unit, size) = number::time_unit(self.to - self.from);
        let least = (self.to - self.from) / size / 12.0;
        let decade = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|m| m * decade)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let steps = (self.from / size / step).ceil() as i64..=(self.to / size / step).floor() as i64;
        (steps.map(|k| (k as f64 * step * size, format!("{:.decimals$}", k as f64 * step))).collect(), unit)
    }
}

pub(super) fn svg(output: &ExplanationOutput) -> io::Result<String> {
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
    picture(&title, (WIDTH, bottom + 104.0 + LINE * caption.len() as f64), |canvas| {
        canvas.text(&title, (MARGIN, 24.0), Type(17.0, Colour::INK, Anchor::Start))?;
        canvas.text(&output.range(), (MARGIN, 48.0), Type(NORMAL, Colour::INK, Anchor::Start))?;
        let (ticks, unit) = span.ticks();
        for (time, label) in &ticks {
            canvas.line(&[(span.x(*time), TOP), (span.x(*time), bottom)], GRID, 1.0, Stroke::Solid)?;
            canvas.text(label, (span.x(*time), bottom + 13.0), Type(SMALL, Colour::INK, Anchor::Middle))?;
        }
        canvas.line(&[(span.left, bottom), (WIDTH - MARGIN, bottom)], Colour::GREY, 1.0, Stroke::Solid)?;
        let axis = format!("Time since the observed frame's release ({unit})");
        canvas.text(
            &axis,
            ((span.left + WIDTH) / 2.0, bottom + 34.0),
            Type(NORMAL, Colour::INK, Anchor::Middle),
        )?;
        for (place, (hop, name)) in explanation.hops.iter().zip(&names).enumerate() {
            let top = TOP + LANE * place as f64 + 10.0;
            canvas.text(
                name,
                (span.left - 10.0, top + FRAME_HEIGHT / 2.0),
                Type(NORMAL, Colour::INK, Anchor::End),
            )?;
            hop.transmissions
                .iter()
                .enumerate()
                .try_for_each(|(nth, frame)| draw_frame(canvas, &span, top, nth, frame))?;
            draw_stay(canvas, &span, top + FRAME_HEIGHT + 3.0, hop)?;
        }
        if explanation.receive_latency_us > 0.0 {
            let (top, end) = (bottom - LANE + 13.0 + FRAME_HEIGHT, explanation.reached_us);
            let corners = [(span.x(end - explanation.receive_latency_us), top), (span.x(end), top + 6.0)];
            canvas.rectangle(corners, Colour::INK, 1.0)?;
        }
        for &(_, time, stroke) in &marks {
            canvas.line(&[(span.x(time), TOP), (span.x(time), bottom)], Colour::INK, 1.2, stroke)?;
        }
        draw_legend(canvas, bottom + 64.0, &marks)?;
        caption.iter().enumerate().try_for_each(|(line, text)| {
            canvas.text(
                text,
                (MARGIN, bottom + 94.0 + LINE * line as f64),
                Type(SMALL, Colour::GREY, Anchor::Start),
            )
        })
    })
}

fn draw_frame(canvas: &Canvas, span: &Span, top: f64, nth: usize, frame: &Transmission) -> io::Result<()> {
    let (left, mut right) = (span.x(frame.start_us), span.x(frame.end_us));
    let observed = frame.part == Part::Observed;
    if observed {
        right = right.max(left + 3.0);
    }
    // Neighbours differ in shade, because most frames of a large network are too narrow for an outline.
    let opacity = if observed || nth.is_multiple_of(2) { 1.0 } else { 0.62 };
    canvas.rectangle([(left, top), (right, top + FRAME_HEIGHT)], colour(frame.part), opacity)?;
    let room = ((right - left - 3.0) / text_width("x", SMALL)) as usize;
    if room >= frame.flow.chars().count().min(8) {
        let style = Type(SMALL, if observed { Colour::WHITE } else { Colour::INK }, Anchor::Middle);
        canvas.text(
            &shortened(&frame.flow, room),
            ((left + right) / 2.0, top + FRAME_HEIGHT / 2.0),
            style,
        )?;
    }
    Ok(())
}

/// The observed frame's latency and wait, as a bar under the port's frames.
fn draw_stay(canvas: &Canvas, span: &Span, top: f64, hop: &ExplainedHop) -> io::Result<()> {
    let started = hop.reached_so_far_us - hop.propagation_us - hop.transmission_us;
    let ready = started - hop.waiting_us;
    for (from, to, colour) in
        [(ready - hop.latency_us, ready, Colour::INK), (ready, started, waiting_colour())]
    {
        if to > from {
            canvas.rectangle([(span.x(from), top), (span.x(to), top + 6.0)], colour, 1.0)?;
        }
    }
    if hop.contributors.is_empty() {
        return Ok(());
    }
    let frames = hop.contributors.iter().map(|flow| flow.frames).sum();
    let text =
        format!("waits {} for {}", number::time(hop.waiting_us, Round::Nearest), counted(frames, "frame"));
    let right = (span.x(started) - 3.0).max(span.left + text_width(&text, SMALL));
    canvas.text(&text, (right, top + 16.0), Type(SMALL, Colour::INK, Anchor::End))
}

fn draw_legend(canvas: &Canvas, y: f64, marks: &[(&str, f64, Stroke)]) -> io::Result<()> {
    let mut x = MARGIN;
    let label = |x: &mut f64, text: &str| {
        let at = (*x + 26.0, y);
        *x += 32.0 + text_width(text, SMALL);
        canvas.text(text, at, Type(SMALL, Colour::INK, Anchor::Start))
    };
    for (text, colour, half) in [
        ("observed frame", colour(Part::Observed), 7.0),
        ("its latency", Colour::INK, 3.0),
        ("its wait", waiting_colour(), 3.0),
        ("frame that goes on with it", colour(Part::GoesOn), 7.0),
        ("other frame", colour(Part::Leaves), 7.0),
    ] {
        canvas.rectangle([(x, y - half), (x + 20.0, y + half)], colour, 1.0)?;
        label(&mut x, text)?;
    }
    for &(name, time, stroke) in marks {
        canvas.line(&[(x, y), (x + 21.0, y)], Colour::INK, 1.2, stroke)?;
        label(&mut x, &format!("{name} {}", number::time(time, Round::Up)))?;
    }
    Ok(())
}
