(** * From routes to the hops at each port

    A network has hundreds of thousands of hops, so whatever walks all of them is tail-recursive. *)

From Coq Require Export Bool.
From Tailbound Require Export Model.

Definition same_port (a b : port) : {a = b} + {a <> b}.
Proof.
  destruct (Z.eq_dec (port_number a) (port_number b)); [|right; congruence].
  repeat (apply Z.eq_dec || decide equality).
Defined.

Definition same_clock (a b : clock) : {a = b} + {a <> b}.
Proof. decide equality; apply Z.eq_dec. Defined.

(** At least 0. *)
Definition greatest {A} (f : A -> Z) (items : list A) := fold_left (fun m x => Z.max m (f x)) items 0.

Definition least {A} (f : A -> Z) (items : list A) :=
  let top := greatest f items in top - greatest (fun x => top - f x) items.

(** [filter] and [flat_map], in another order. *)
Definition keep {A} (wanted : A -> bool) (items : list A) :=
  fold_left (fun kept x => if wanted x then x :: kept else kept) items [].

Definition gather {A B} (f : A -> list B) (items : list A) :=
  fold_left (fun found x => rev_append (f x) found) items [].

Fixpoint split_by {A} (depth : nat) (key : A -> Z) (items : list A) : list (list A) :=
  match items, depth with
  | [], _ => []
  | _, O => [items]
  | _, S depth =>
      let low := least key items in
      let high := greatest key items in
      if high <=? low then [items] else
      let middle := (low + high) / 2 in
      split_by depth key (keep (fun x => key x <=? middle) items)
        ++ split_by depth key (keep (fun x => middle <? key x) items)
  end.

(** Items with one key stay together. Keys from 0 to 2^64 are kept apart, but no proof needs that. *)
Definition groups {A} (key : A -> Z) (items : list A) := split_by 64 key items.

(** Each beginning of a route, the nearest port first. *)
Fixpoint beginnings (passed route : list port) : list (list port) :=
  match route with [] => [] | p :: rest => (p :: passed) :: beginnings (p :: passed) rest end.

Definition nearest_number (ports : list port) := match ports with [] => 0 | p :: _ => port_number p end.

Definition hops_of_flow (f : flow) : list hop :=
  let all := gather (beginnings []) (gather routes (paths f)) in
  let distinct := gather (nodup (list_eq_dec same_port)) (groups nearest_number all) in
  gather (fun ports => match ports with [] => [] | p :: earlier => [Build_hop f p earlier] end) distinct.

Definition hops_by_port (net : network) : list (port * list hop) :=
  gather (fun hops => match hops with [] => [] | h :: _ => [(port_of h, hops)] end)
    (groups (fun h => port_number (port_of h)) (gather hops_of_flow net)).
