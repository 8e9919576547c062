(** * The slots of flows with offsets, and their weight in any stretch of their clock

    An end system has thousands of slots in a period, so they are kept in a search tree. *)

From Tailbound Require Export Hops.

Definition offset_of (h : hop) := match offset (flow_of h) with Some time => time | None => 0 end.

Fixpoint euclid (fuel : nat) (a b : Z) : Z :=
  match fuel with O => 1 | S fuel => if b =? 0 then a else euclid fuel b (a mod b) end.

Definition common_period (hops : list hop) :=
  fold_left (fun period h => period * (bag (flow_of h) / euclid 100 period (bag (flow_of h)))) hops 1.

Definition slots_in (period : Z) (h : hop) : list Z :=
  map (fun n => offset_of h + Z.of_nat n * bag (flow_of h)) (seq 0 (Z.to_nat (period / bag (flow_of h)))).

(** Pairs of a time and a weight. *)
Inductive tally := Few (slots : list (Z * Z)) | Split (middle early_weight : Z) (early late : tally).

Fixpoint tally_of (depth : nat) (slots : list (Z * Z)) : tally :=
  match depth, slots with
  | S depth, _ :: _ :: _ :: _ =>
      let low := least fst slots in
      let high := greatest fst slots in
      if high <=? low then Few [(low, sum snd slots)] else
      let middle := (low + high) / 2 in
      let early := filter (fun slot => fst slot <=? middle) slots in
      Split middle (sum snd early) (tally_of depth early)
        (tally_of depth (filter (fun slot => negb (fst slot <=? middle)) slots))
  | _, _ => Few slots
  end.

Fixpoint weight_until (t : tally) (time : Z) : Z :=
  match t with
  | Few slots => sum (fun slot => if fst slot <=? time then snd slot else 0) slots
  | Split middle early_weight early late =>
      if time <=? middle then weight_until early time else early_weight + weight_until late time
  end.

(** The weight of the slots from time 0 up to any time, as they repeat. *)
Definition cumulative (weight : hop -> Z) (period : Z) (hops : list hop) : Z -> Z :=
  let slots := flat_map (fun h => map (fun time => (time, weight h)) (slots_in period h)) hops in
  let total := sum snd slots in
  let tree := tally_of 64 slots in
  fun time => time / period * total + weight_until tree (time mod period).
