(** * A proven test of whether a finite run is legal

    The witnesses use it, and so does legal.ml, which holds the simulator's runs against the model. *)

From Tailbound Require Export Lists.

Definition same_flow (a b : flow) : {a = b} + {a <> b}.
Proof.
  destruct (Z.eq_dec (flow_number a) (flow_number b)); [|right; congruence].
  repeat (apply Z.eq_dec || apply same_port || decide equality).
Defined.

Definition same_visit (a b : visit) : {a = b} + {a <> b}.
Proof.
  destruct (Z.eq_dec (frame_number a) (frame_number b)); [|right; congruence].
  repeat (apply Z.eq_dec || apply same_port || apply same_flow || decide equality).
Defined.

Definition holds {P Q : Prop} (decision : {P} + {Q}) : bool := if decision then true else false.

Lemma holds_true {P : Prop} (decision : {P} + {~ P}) : holds decision = true <-> P.
Proof. destruct decision; simpl; intuition congruence. Qed.

Definition within (low x high : Z) := (low <=? x) && (x <=? high).

Inductive rule := Routed | Forwarded | Sized | Spaced | OnSchedule | ReleasedInTime | DelayedByNode | Causal
                | SentAtRate | OneAtATime | NeverIdle | ServedInOrder.

Section Test.
Variables (net : network) (r : run) (visits : list visit).

Definition is_routed (v : visit) :=
  let so_far := route_so_far v in
  holds (in_dec same_flow (flow_of v) net)
  && existsb (fun route => holds (list_eq_dec same_port (firstn (length so_far) route) so_far))
       (flat_map routes (paths (flow_of v))).

Definition beside (v : visit) := filter (fun u : visit => holds (same_port (port_of u) (port_of v))) visits.

Definition is_on_schedule (v u : visit) :=
  match offset (flow_of u), offset (flow_of v) with
  | Some offset_u, Some offset_v =>
      let c := source_clock (flow_of u) in
      negb (holds (same_clock c (source_clock (flow_of v)))) || (slot offset_v v <? slot offset_u u)
      || (least_real_time c (slot offset_v v - slot offset_u u) <=? due r v - due r u)
  | _, _ => true
  end.

(** A port can only fall idle when the frame joins, or when another finishes. *)
Definition is_never_idle (v : visit) :=
  let others := beside v in
  forallb (fun t => negb (within (join r v) t (start r v - 1))
                    || existsb (fun u => within (start r u) t (finish r u - 1)) others)
    (join r v :: map (finish r) others).

Definition obeys (v : visit) (law : rule) : bool :=
  let f := flow_of v in
  let p := port_of v in
  match law with
  | Routed => is_routed v
  | Forwarded => match previous v with Some u => holds (in_dec same_visit u visits) | None => true end
  | Sized => within (smallest_frame f) (bytes r v) (largest_frame f)
  | Spaced => forallb (fun u => (frame_number v <=? frame_number u) || (least_gap f <=? due r v - due r u)
                                || negb (holds (same_flow (flow_of u) f))) visits
  | OnSchedule => forallb (is_on_schedule v) visits
  | ReleasedInTime => within 0 (released r v - due r v) (release_jitter f)
  | DelayedByNode => within (least_latency p) (join r v - arrival r v) (most_latency p)
  | Causal => within 0 (join r v) (start r v) && (start r v <? finish r v)
  | SentAtRate => within (least_byte_time p * bytes r v) (finish r v - start r v) (most_byte_time p * bytes r v)
  | OneAtATime => forallb (fun u => (finish r u <=? start r v) || (finish r v <=? start r u) || holds (same_visit u v))
                    (beside v)
  | NeverIdle => is_never_idle v
  | ServedInOrder => forallb (fun u => negb (within (join r v + 1) (start r u) (start r v - 1))
                                       || (class v <? class u) || (class u =? class v) && (join r u <=? join r v))
                       (beside v)
  end.

Definition broken_rules (v : visit) : list rule :=
  filter (fun law => negb (obeys v law))
    [Routed; Forwarded; Sized; Spaced; OnSchedule; ReleasedInTime; DelayedByNode; Causal; SentAtRate; OneAtATime;
     NeverIdle; ServedInOrder].

Definition is_legal : bool := forallb (fun v => match broken_rules v with [] => true | _ => false end) visits.

Hypothesis listed : forall v, occurs r v <-> In v visits.

Lemma in_beside v u : In u (beside v) <-> occurs r u /\ port_of u = port_of v.
Proof. unfold beside. now rewrite filter_In, holds_true, listed. Qed.

Lemma never_idle_spec v : is_never_idle v = true -> forall t, join r v <= t -> t < start r v ->
  exists u, In u (beside v) /\ start r u <= t < finish r u.
Proof.
  unfold is_never_idle. rewrite forallb_forall. intros tested.
  assert (busy : forall t, In t (join r v :: map (finish r) (beside v)) -> join r v <= t < start r v ->
                 exists u, In u (beside v) /\ start r u <= t < finish r u).
  { intros t [outside|(u & ? & inside)%existsb_exists]%tested%orb_prop ?; unfold within in *; [lia|].
    exists u. split; [easy|lia]. }
  apply (Z.le_ind (fun t => t < start r v -> exists u, In u (beside v) /\ start r u <= t < finish r u)).
  - now intros ? ? ->.
  - intros. apply busy; [now left|lia].
  - intros t ? IH ?. destruct IH as (u & ? & ?); [lia|]. destruct (Z.eq_dec (finish r u) (Z.succ t)) as [ends|].
    + apply busy; [right; rewrite <- ends; now apply in_map|lia].
    + exists u. split; [easy|lia].
Qed.

Theorem is_legal_spec : is_legal = true -> legal net r.
Proof.
  unfold is_legal. rewrite forallb_forall. intros tested.
  assert (obeyed : forall law v, occurs r v -> obeys v law = true).
  { intros law v none%listed%tested. destruct (obeys v law) eqn:broken; [easy|].
    assert (In law (broken_rules v)) by (apply filter_In; rewrite broken; split; [destruct law; simpl; tauto|easy]).
    now destruct (broken_rules v). }
  clear tested. split.
  - intros v [?%holds_true (route & (destination & ? & ?)%in_flat_map & begins%holds_true)%existsb_exists]
      %(obeyed Routed)%andb_prop.
    split; [easy|]. exists destination, (skipn (length (route_so_far v)) route).
    rewrite <- begins at 1. now rewrite firstn_skipn.
  - intros v u test%(obeyed Forwarded) came. cbn [obeys] in test. rewrite came, holds_true in test. now apply listed.
  - intros v test%(obeyed Sized). cbn [obeys] in test. unfold within in test. lia.
  - intros u v u_there%listed test%(obeyed Spaced) same ?. apply (proj1 (forallb_forall _ _) test) in u_there.
    rewrite (proj2 (holds_true _) same) in u_there. rewrite same. unfold least_gap in u_there. lia.
  - intros u v ? ? u_there%listed test%(obeyed OnSchedule) offset_u offset_v same ?.
    apply (proj1 (forallb_forall _ _) test) in u_there. unfold is_on_schedule in u_there.
    rewrite offset_u, offset_v, (proj2 (holds_true _) same) in u_there. lia.
  - intros v test%(obeyed ReleasedInTime). cbn [obeys] in test. unfold within in test. lia.
  - intros v test%(obeyed DelayedByNode). cbn [obeys] in test. unfold within in test. lia.
  - intros v test%(obeyed Causal). cbn [obeys] in test. unfold within in test. lia.
  - intros v test%(obeyed SentAtRate). cbn [obeys] in test. unfold within in test. lia.
  - intros u v u_there test%(obeyed OneAtATime) same ?. assert (near : In u (beside v)) by now apply in_beside.
    apply (proj1 (forallb_forall _ _) test), orb_prop in near as [|?%holds_true]; [lia|easy].
  - intros v t test%(obeyed NeverIdle) [? ?]. destruct (never_idle_spec v test t) as (u & [? ?]%in_beside & ?); eauto.
  - intros u v u_there test%(obeyed ServedInOrder) same ?. assert (near : In u (beside v)) by now apply in_beside.
    apply (proj1 (forallb_forall _ _) test) in near. unfold within in near. lia.
Qed.
End Test.
