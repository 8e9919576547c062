//! How many frames each flow of a train sends, and by when they should enter the port.

use super::choices::Choices;
use super::plan::Meeting;
use super::slowest::{MOST_FURTHER_FRAMES, Nanos, SlowestNetwork};
use super::train::{Sender, Train};
use super::window::affordable;

/// A flow sends what fits in the `window` of this hop, and earlier frames too if they can fall in one of the
/// `later` windows, by hop, while it stays on the path.
pub(super) fn count_frames(
    slowest: &SlowestNetwork,
    hop: usize,
    window: Nanos,
    later: &[Nanos],
    trains: &mut [Train],
) {
    let mut longest_up_to = vec![window; later.len()];
    for next in hop + 1..later.len() {
        longest_up_to[next] = longest_up_to[next - 1].max(later[next]);
    }
    let most = affordable(slowest, trains, longest_up_to[later.len() - 1]).max(window);
    let mut spare = 2 * MOST_FURTHER_FRAMES;
    for train in trains {
        for sender in &mut train.senders {
            let spacing = slowest.spacings[slowest.legs[sender.step].flow];
            sender.frames =
                spacing.frames_in(longest_up_to[sender.last_hop].min(most) + train.variation).min(spare + 1);
            spare -= sender.frames - 1;
        }
    }
}

/// How far the senders of one train have been given their times.
struct Front {
    /// The first sender that has none.
    next: usize,
    /// When the link is free for it.
    link_free: Nanos,
    /// What the single frames from it on take on the link.
    rest: Nanos,
    /// The longest that a frame of the train takes on the link.
    longest: Nanos,
}

/// Takes the frames in groups by the hop after which they part from the path. Each group comes as early in the
/// window as it can without passing the group before. That leaves the frames that go on with the observed one back
/// to back just ahead of it. A sender that is given no time comes as late as it can.
pub(super) fn set_times(
    slowest: &SlowestNetwork,
    meeting: &Meeting,
    window: Nanos,
    choices: &Choices,
    trains: &mut [Train],
) {
    let (start, end_of_path) = (meeting.now - window, meeting.latest_entries.len() - 1);
    let mut fronts: Vec<_> = trains.iter_mut().map(|train| front(slowest, train, start, window)).collect();
    let last_group_is_late =
        choices.late || choices.by_size || meeting.hop == 0 || meeting.hop == end_of_path;
    let mut group_start = start;
    for group in meeting.hop..end_of_path + usize::from(!last_group_is_late) {
        let mut group_end = group_start.max(meeting.latest_entries[group]);
        for (train, front) in trains.iter_mut().zip(&mut fronts) {
            while let Some(sender) =
                train.senders.get_mut(front.next).filter(|sender| sender.last_hop <= group)
            {
                let leg = &slowest.legs[sender.step];
                if sender.frames == 1 {
                    sender.by = group_start.max(front.link_free + leg.wire_in);
                    (front.link_free, front.rest) = (sender.by, front.rest - leg.wire_in);
                    // The senders behind it may push it earlier, since the train has to end in time.
                    group_end = group_end.max(sender.by.min(train.end - front.rest));
                } else if group < end_of_path {
                    // Each frame may be pushed forward by one other, and the first must stay in the window.
                    let spacing = slowest.spacings[leg.flow];
                    let inside = spacing.frames_in(window).min(sender.frames);
                    sender.by = group_start.max(start + spacing.window_of(inside) + inside * front.longest);
                }
                front.next += 1;
            }
        }
        group_start = (group_end + 1).min(meeting.now);
    }
}

/// The front of a train whose first frame is to arrive whole at `start`.
fn front(slowest: &SlowestNetwork, train: &mut Train, start: Nanos, window: Nanos) -> Front {
    let (mut single, mut repeating, mut longest) = (0, 0, 0);
    for sender in &train.senders {
        let leg = &slowest.legs[sender.step];
        longest = leg.wire_in.max(longest);
        match sender.frames {
            1 => single += leg.wire_in,
            frames => repeating += leg.wire_in * slowest.spacings[leg.flow].frames_in(window).min(frames),
        }
    }
    keep_head_inside(slowest, &mut train.senders, window + train.variation - repeating, single);
    Front {
        next: 0,
        link_free: start + repeating - slowest.legs[train.senders[0].step].wire_in,
        rest: single,
        longest,
    }
}

/// If the `length` of a train is more than its `room`, its first frame moves back to where the window starts.
fn keep_head_inside(slowest: &SlowestNetwork, senders: &mut [Sender], room: Nanos, mut length: Nanos) {
    let wire_in = |sender: &Sender| if sender.frames == 1 { slowest.legs[sender.step].wire_in } else { 0 };
    length -= wire_in(&senders[0]);
    let mut outside = 0;
    // A frame that straddles the start stays behind the head, which then comes a little early.
    while outside + 1 < senders.len() && length - wire_in(&senders[outside + 1]) >= room.max(0) && length > 0
    {
        outside += 1;
        length -= wire_in(&senders[outside]);
    }
    senders[0].last_hop = senders[outside].last_hop;
    senders[..=outside].rotate_left(1);
}
