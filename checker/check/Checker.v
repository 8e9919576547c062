(** * The checker

    It assumes that frames keep to the claimed sojourns at the ports before, and checks that they then
    do at each port. src/certificate/ does the same arithmetic to find the least sojourns that pass.
    A later checker may accept more than this one, and never less. *)

From Tailbound Require Export Curves.

Definition most_steps : nat := Z.to_nat 100000.
Definition longest_busy_period := 10 ^ 17.

(** Looks for a time by which the port has done the [demand] of that time, which is in millionths.
    Each step goes to [stride] of the time that the demand takes. *)
Fixpoint catch_up (fuel : nat) (demand stride : Z -> Z) (limit time : Z) : option Z :=
  match fuel with
  | O => None
  | S fuel =>
      if limit <? time then None else
      let needed := demand time in
      if needed <=? million * time then Some time
      else catch_up fuel demand stride limit (stride ((needed + million - 1) / million))
  end.

Section Sweep.
(** A frame joins at time [t] of a busy period. It has started by time [s] if [head_start], the work
    of its own class until [t] and that of the higher classes until [s] are done by [s]. *)
Variables (own higher : list input) (head_start longest_wait : Z).

Definition start_by (own_work t : Z) : option Z :=
  let demand s := million * head_start + own_work + curve_at higher s in
  let limit := t + longest_wait in
  if demand limit <=? million * limit then Some limit else catch_up most_steps demand (fun s => s) limit 0.

(** Checks every [t] from [last] down to 0. The lines at [last] bound all earlier windows too, so one
    step passes every [t] for which they are enough. *)
Fixpoint sweep (fuel : nat) (last : Z) : bool :=
  if last <? 0 then true else
  match fuel with
  | O => false
  | S fuel =>
      let own_line := curve_line own last in
      match start_by (line_at own_line last) last with
      | None => false
      | Some s =>
          let higher_line := curve_line higher s in
          let corner := s - longest_wait in
          let spare := million * (s - head_start) - line_at own_line corner - line_at higher_line s in
          let fall := million - slope own_line - slope higher_line in
          (0 <=? s) && (0 <=? slope own_line)
          && (if fall <=? 0 then true else sweep fuel (corner - spare / fall - 1))
      end
  end.
End Sweep.

Record finding := { subject : quantity; bound : Z }.

Definition is_met (x : finding) : bool :=
  match requirement (subject x) with Some limit => bound x <=? limit | None => false end.

Inductive outcome :=
| Accepted (findings : list finding)
| OutOfRange (p : port) (f : flow)     (* a figure of the flow or the port makes no sense *)
| NotShown (p : port) (failed_class : Z).

Section Checker.
Variable sojourn : port -> Z -> Z.

(** Asked before the work on each port, so that the caller knows where the time goes. *)
Variable may_begin : port -> bool.

(** An empty range would leave no legal run, of which everything is true. *)
Definition is_in_range (p : port) (h : hop) : bool :=
  let f := flow_of h in
  (if same_port (port_of h) p then true else false)
  && (0 <? bag f) && (0 <? least_gap f) && (0 <=? release_jitter f)
  && (0 <=? drift (source_clock f)) && (drift (source_clock f) <? billion)
  && (0 <? smallest_frame f) && (smallest_frame f <=? largest_frame f)
  && (0 <=? least_latency p) && (0 <=? latency_range p) && (0 <=? propagation p)
  && (0 <? slowest_rate p) && (slowest_rate p <=? fastest_rate p)
  && (0 <=? least_byte_time p) && (0 <? most_byte_time p).

Definition is_shown (p : port) (hops : list hop) (k : Z) : bool :=
  let own := filter (fun h => class h =? k) hops in
  let blocking := most_byte_time p * largest (filter (fun h => class h <? k) hops) in
  let least_work := most_byte_time p * smallest own in
  let competing := curve_of sojourn p (filter (fun h => k <=? class h) hops) in
  (* Any end of the busy period will do, so the search overshoots, and is short at any load. *)
  match catch_up most_steps (fun t => million * blocking + curve_at competing t) (fun t => t + t / 64)
          longest_busy_period 0 with
  | Some busy_period =>
      (0 <=? busy_period) && (least_work <=? sojourn p k)
      && sweep (curve_of sojourn p own) (curve_of sojourn p (filter (fun h => k <? class h) hops))
           (blocking - least_work) (sojourn p k - least_work) most_steps busy_period
  | None => false
  end.

Definition classes (hops : list hop) : list Z := nodup Z.eq_dec (map class hops).

Definition range_fault (entry : port * list hop) : option outcome :=
  let (p, hops) := entry in
  option_map (fun h => OutOfRange p (flow_of h)) (find (fun h => negb (is_in_range p h)) hops).

Definition sojourn_fault (entry : port * list hop) : option outcome :=
  let (p, hops) := entry in
  option_map (NotShown p) (find (fun k => negb (may_begin p && is_shown p hops k)) (classes hops)).

Fixpoint first_fault {A} (fault : A -> option outcome) (items : list A) : option outcome :=
  match items with
  | [] => None
  | item :: rest => match fault item with None => first_fault fault rest | found => found end
  end.

(** The frames that a port holds at one time all joined within this. *)
Definition stay (p : port) (hops : list hop) := most_latency p + greatest (fun h => sojourn p (class h)) hops.

Definition bytes_held (p : port) (hops : list hop) :=
  let joined := curve_at (curve_of sojourn p hops) (stay p hops) / (million * most_byte_time p) in
  if 0 <? least_byte_time p then Z.min joined (stay p hops / least_byte_time p + largest hops) else joined.

Definition frames_held (p : port) (hops : list hop) :=
  sum (fun members => sum (family_at (stay p hops)) (families_of sojourn (fun _ => 1) members)) (by_input hops).

Definition port_findings (entry : port * list hop) : list finding :=
  let (p, hops) := entry in
  let by_class := groups class hops in
  let most_bytes := Z.min (bytes_held p hops) (sum (bytes_held p) by_class) in
  let most_frames := Z.min (most_bytes / Z.max 1 (smallest hops)) (sum (frames_held p) by_class) in
  [ {| subject := BacklogBytes p; bound := most_bytes |}; {| subject := BacklogFrames p; bound := most_frames |} ].

Definition path_findings (f : flow) (destination : path) : list finding :=
  let slowest := greatest (latest sojourn f) (routes destination) in
  let spread := slowest - least (earliest f) (routes destination) in
  [ {| subject := Delay f destination; bound := slowest + receive_latency destination |};
    {| subject := DelayJitter f destination; bound := spread |};
    {| subject := Skew f destination; bound := spread |} ].

Definition check (net : network) : outcome :=
  let ports := hops_by_port net in
  match first_fault range_fault ports with
  | Some fault => fault
  | None =>
      match first_fault sojourn_fault ports with
      | Some fault => fault
      | None =>
          Accepted (rev_append (gather (fun f => flat_map (path_findings f) (paths f)) net)
                      (gather port_findings ports))
      end
  end.
End Checker.
