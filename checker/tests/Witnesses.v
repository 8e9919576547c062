(** * Legal runs that reach their bounds

    So the model is not empty, and these bounds cannot be lowered. All links run at 100 Mbit/s, where
    500 B take 40 us and 1,500 B take 120 us, and the switch has a latency of 16 us. *)

From Tailbound Require Import Runs.

Definition us (time : Z) := time * 10 ^ 6.

Definition port_with (number latency : Z) (has_priorities : bool) :=
  {| port_number := number; least_latency := us latency; most_latency := us latency; by_priority := has_priorities;
     slowest_rate := 10 ^ 8; fastest_rate := 10 ^ 8; propagation := 0; buffer_bytes := None; buffer_frames := None |}.

Definition path_by (source switch : port) :=
  {| routes := [[source; switch]]; receive_latency := 0; deadline := None; delay_jitter_limit := None; skew_limit := None |}.

Definition flow_with (number size level : Z) (first_slot : option Z) (source switch : port) :=
  {| flow_number := number; source_clock := {| clock_number := port_number source; drift := 0 |}; bag := us 2000;
     offset := option_map us first_slot; release_jitter := 0; smallest_frame := size; largest_frame := size;
     priority := level; paths := [path_by source switch] |}.

Definition left := port_with 1 0 false.
Definition right := port_with 2 0 false.

(** The first frame of a flow is released and sent at [sent], and starts at the switch at [forwarded]. *)
Record journey := { traveller : flow; from : port; sent : Z; forwarded : Z }.

Section Journeys.
Variables (switch : port) (journeys : list journey).

Definition at_switch (j : journey) := Build_visit (Build_hop (traveller j) switch [from j]) 0.
Definition visits_of := flat_map (fun j => [Build_visit (Build_hop (traveller j) (from j) []) 0; at_switch j]) journeys.

Definition time_of (field : journey -> Z) (f : flow) :=
  us (sum field (filter (fun j => holds (same_flow (traveller j) f)) journeys)).
Definition sending (f : flow) := most_byte_time switch * largest_frame f.
Definition begins (v : visit) := time_of (match before v with [] => sent | _ => forwarded end) (flow_of v).

Definition run_of : run :=
  {| occurs v := In v visits_of; due_time f _ := time_of sent f; release_time f _ := time_of sent f;
     frame_size f _ := largest_frame f;
     join v := time_of sent (flow_of v) + match before v with [] => 0 | _ => sending (flow_of v) + most_latency switch end;
     start := begins; finish v := begins v + sending (flow_of v) |}.

(** The checker bounds the delay of [j]'s flow by [time], and in this legal run its frame takes that long. *)
Definition reaches (net : network) (sojourn : port -> Z -> Z) (j : journey) (time : Z) :=
  let destination := path_by (from j) switch in
  legal net run_of /\ delivers run_of (traveller j) destination (at_switch j) /\
  delay run_of destination (at_switch j) = us time /\
  match check sojourn (fun _ => true) net with
  | Accepted findings => In {| subject := Delay (traveller j) destination; bound := us time |} findings
  | _ => False
  end.
End Journeys.

Ltac pick := repeat (try (constructor 1; reflexivity); constructor 2).
Ltac play := split; [eapply is_legal_spec; [intros v; apply iff_refl|now vm_compute]|];
             split; [split; [|split]; vm_compute; (reflexivity || pick)|]; split; vm_compute; [reflexivity|pick].

(** Two frames of 500 B join a FIFO port together. The second takes 40 + 16 + 40 + 40 us. *)
Module FirstInFirstOut.
Definition switch := port_with 3 16 false.
Definition one := flow_with 1 500 0 None left switch.
Definition other := flow_with 2 500 0 None right switch.
Definition sojourn (p : port) (_ : Z) := us (if port_number p =? 3 then 80 else 40).
Definition second := Build_journey other right 0 96.

Theorem reached : reaches switch [Build_journey one left 0 56; second] [one; other] sojourn second 136.
Proof. play. Qed.

Theorem lowered_is_refused :
  check (fun p k => sojourn p k - (port_number p / 3)) (fun _ => true) [one; other] = NotShown switch 0.
Proof. now vm_compute. Qed.
End FirstInFirstOut.

(** Two urgent flows of 500 B leave one end system half a BAG apart, and meet a bulky one of 1,500 B. *)
Module PrioritiesAndOffsets.
Definition switch := port_with 3 16 true.
Definition urgent := flow_with 1 500 1 (Some 0) left switch.
Definition later := flow_with 2 500 1 (Some 1000) left switch.
Definition bulky := flow_with 3 1500 0 None right switch.
Definition sojourn (p : port) (_ : Z) := us (match port_number p with 1 => 40 | 2 => 120 | _ => 160 end).
Definition out_of_the_way := Build_journey later left 1080 1136.

(** The bulky frame starts just as the urgent one joins, which then takes 40 + 16 + 120 + 40 us. *)
Definition blocked := Build_journey urgent left 80 256.
Theorem high_reached :
  reaches switch [Build_journey bulky right 0 136; blocked; out_of_the_way] [urgent; later; bulky] sojourn blocked 216.
Proof. play. Qed.

(** The urgent frame goes first, and the bulky one takes 120 + 16 + 40 + 120 us. *)
Definition overtaken := Build_journey bulky right 0 176.
Theorem low_reached :
  reaches switch [Build_journey urgent left 80 136; overtaken; out_of_the_way] [urgent; later; bulky] sojourn overtaken 296.
Proof. play. Qed.

Theorem refused_without_offsets :
  check sojourn (fun _ => true) [flow_with 1 500 1 None left switch; flow_with 2 500 1 None left switch; bulky]
  = NotShown switch 0.
Proof. now vm_compute. Qed.
End PrioritiesAndOffsets.
