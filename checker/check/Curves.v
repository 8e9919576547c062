(** * Arrival curves: the most that can join a queue in a closed window

    They follow from the sojourns that the certificate claims for the ports before. *)

From Tailbound Require Export Slots.

(** [height] for each multiple of [gap] from 0 to the window plus [lead]. *)
Record stair := { lead : Z; gap : Z; height : Z }.
Definition stair_at (window : Z) (s : stair) := height s * ((window + lead s) / gap s + 1).

(** Flows with offsets on one clock. Frames that join within a window fell due within that window plus
    [width]. Each slot of a period is tried as the first of them, and is listed with the weight before it. *)
Record timetable := { timetable_clock : clock; width : Z; weight_by : Z -> Z; firsts : list (Z * Z) }.

(** The most by which a clock advances in a real time. *)
Definition most_clock_time (c : clock) (span : Z) := ((span + 1) * billion - 1) / (billion - drift c).

Definition timetable_at (window : Z) (t : timetable) :=
  let span := most_clock_time (timetable_clock t) (window + width t) in
  greatest (fun first => weight_by t (fst first + span) - snd first) (firsts t).

Record family := { stairs : list stair; schedule : option timetable }.

Definition family_at (window : Z) (f : family) :=
  let plain := sum (stair_at window) (stairs f) in
  match schedule f with Some t => Z.min plain (timetable_at window t) | None => plain end.

(** Lines count in millionths, so that a link may be slower than the port that it feeds. *)
Definition million := 10 ^ 6.
Record line := { slope : Z; intercept : Z }.
Definition line_at (l : line) (window : Z) := slope l * window + intercept l.

(** What one link brings: no more than its flows send, and no more than it can carry. *)
Record input := { families : list family; capacity : option line }.

(** A line that bounds the input in every window up to [longest], and is tight there. *)
Definition input_line (longest : Z) (i : input) : line :=
  let flat := {| slope := 0; intercept := million * sum (family_at longest) (families i) |} in
  match capacity i with
  | Some l => if line_at l longest <=? intercept flat then l else flat
  | None => flat
  end.

Definition curve_line (curve : list input) (longest : Z) : line :=
  let lines := map (input_line longest) curve in
  {| slope := sum slope lines; intercept := sum intercept lines |}.

Definition curve_at (curve : list input) (window : Z) := line_at (curve_line curve window) window.

Definition largest (hops : list hop) := greatest (fun h => largest_frame (flow_of h)) hops.
Definition smallest (hops : list hop) := least (fun h => smallest_frame (flow_of h)) hops.
Definition latency_range (p : port) := most_latency p - least_latency p.
Definition least_gap (f : flow) := least_real_time (source_clock f) (bag f).

(** With more slots in a period, offsets are not used. The BAGs of ARINC 664 give a flow at most 128. *)
Definition most_slots (hops : list hop) := Z.min 65536 (sum (fun _ => 256) hops).

Definition is_timed_by (c : clock) (period : Z) (h : hop) :=
  match offset (flow_of h) with
  | Some time =>
      (if same_clock (source_clock (flow_of h)) c then true else false)
      && (0 <=? time) && (time <? bag (flow_of h)) && (period mod bag (flow_of h) =? 0)
  | None => false
  end.

Definition comes_from (q : port) (h : hop) :=
  match before h with p :: _ => if same_port p q then true else false | [] => false end.

Section Curves.
Variable sojourn : port -> Z -> Z.

(** From a frame's release until it has crossed these ports and their cables. *)
Definition latest (f : flow) := sum (fun p => most_latency p + sojourn p (class_at p f) + propagation p).
Definition earliest (f : flow) :=
  sum (fun p => least_latency p + least_byte_time p * smallest_frame f + propagation p).

(** From a frame's falling due until it joins the queue. *)
Definition latest_join (h : hop) :=
  release_jitter (flow_of h) + latest (flow_of h) (before h) + most_latency (port_of h).
Definition earliest_join (h : hop) := earliest (flow_of h) (before h) + least_latency (port_of h).

Section Weighted.
(** What a frame counts for: its time on the wire, or 1. *)
Variable weight : hop -> Z.

Definition stair_of (h : hop) :=
  {| lead := Z.max 0 (latest_join h - earliest_join h); gap := least_gap (flow_of h); height := weight h |}.

Definition timetable_of (hops : list hop) : option timetable :=
  match hops with
  | h :: _ :: _ =>
      let c := source_clock (flow_of h) in
      if negb (is_timed_by c 0 h) then None else
      let period := common_period hops in
      let slots := sum (fun h => period / bag (flow_of h)) hops in
      if (0 <? period) && forallb (is_timed_by c period) hops && (slots <=? most_slots hops) then
        let weights := cumulative weight period hops in
        Some {| timetable_clock := c; width := greatest latest_join hops - least earliest_join hops; weight_by := weights;
                firsts := map (fun first => (first, weights (first - 1))) (gather (slots_in period) hops) |}
      else None
  | _ => None
  end.

(** One family for each clock and class, and one for all flows without an offset. *)
Definition family_key (h : hop) :=
  match offset (flow_of h) with
  | Some _ => 1 + 8 * clock_number (source_clock (flow_of h)) + class h
  | None => 0
  end.

Definition families_of (hops : list hop) : list family :=
  map (fun members => {| stairs := map stair_of members; schedule := timetable_of members |})
    (groups family_key hops).
End Weighted.

Definition most_work (p : port) (h : hop) := most_byte_time p * largest_frame (flow_of h).

(** Frames that come by one link arrived one after the other. *)
Definition link_line (p q : port) (hops : list hop) : line :=
  let ratio := (million * most_byte_time p + least_byte_time q - 1) / least_byte_time q in
  {| slope := ratio; intercept := ratio * latency_range p + million * (most_byte_time p * largest hops) |}.

Definition capacity_of (p : port) (hops : list hop) : option line :=
  match hops with
  | {| before := q :: _ |} :: _ =>
      if (0 <? least_byte_time q) && forallb (comes_from q) hops then Some (link_line p q hops) else None
  | _ => None
  end.

Definition by_input (hops : list hop) :=
  groups (fun h => match before h with [] => 0 | q :: _ => 1 + port_number q end) hops.

(** The work that these hops bring to port [p], in millionths of a picosecond. *)
Definition curve_of (p : port) (hops : list hop) : list input :=
  map (fun members => {| families := families_of (most_work p) members; capacity := capacity_of p members |})
    (by_input hops).
End Curves.
