(** * The busy period: from some time on, a port sends only what is ahead of a waiting frame *)

From Tailbound Require Export Ports.

Section BusyPeriod.
Variables (net : network) (r : run).
Hypothesis is_legal : legal net r.

(** The longest that a frame takes on the wire. *)
Definition work (v : visit) := most_byte_time (port_of v) * bytes r v.

Lemma duration v : occurs r v -> 0 <= join r v <= start r v /\ start r v < finish r v <= start r v + work v.
Proof.
  intros there. pose proof (causal _ _ is_legal v there). pose proof (sent_at_rate _ _ is_legal v there).
  unfold work. lia.
Qed.

Definition ahead (v u : visit) := occurs r u /\ port_of u = port_of v /\
  (class u > class v \/ class u = class v /\ join r u <= join r v).

Variables (v : visit) (blocking : Z).
Hypothesis there : occurs r v.
Hypothesis blocking_nonneg : 0 <= blocking.
Hypothesis blocks : forall u, occurs r u -> port_of u = port_of v -> class u < class v -> work u <= blocking.

(** Until [v] starts, the time since [origin] is spent on one lower frame and on frames ahead of [v]. *)
Definition busy_from (origin : Z) := origin <= join r v /\
  forall t, origin <= t < start r v -> exists sent, NoDup sent /\ t - origin < blocking + sum work sent /\
    forall u, In u sent -> ahead v u /\ origin <= join r u /\ start r u <= t.

(** Walks back in time. From [reached] on the port sends frames ahead of [v], of which [oldest] joined first. *)
Lemma walk_back reached : 0 <= reached -> forall oldest, ahead v oldest -> join r oldest <= join r v ->
  reached <= start r oldest -> reached <= start r v ->
  (forall t, reached <= t < start r v -> exists sent, NoDup sent /\ t - reached < sum work sent /\
     forall u, In u sent -> ahead v u /\ join r oldest <= join r u /\ reached <= start r u <= t) ->
  exists origin, busy_from origin.
Proof.
  intros nonneg. pattern reached. apply Z_lt_induction; auto. clear reached nonneg.
  intros reached IH oldest oldest_ahead ? ? ? filled.
  assert (stop : reached - join r oldest <= blocking -> exists origin, busy_from origin).
  { intros near. exists (join r oldest). split; auto. intros t ?. destruct (Z_lt_ge_dec t reached).
    - exists []. simpl. split; [constructor|split; [lia|easy]].
    - destruct (filled t) as (sent & ? & ? & each); [lia|]. exists sent. split; auto. split; [lia|].
      intros u ?%each. tauto. }
  destruct (Z_le_gt_dec reached (join r oldest)); [apply stop; lia|].
  destruct oldest_ahead as (oldest_there & oldest_port & ?).
  destruct (never_idle _ _ is_legal oldest (reached - 1) oldest_there) as (u & u_there & u_port & ?); [lia|].
  pose proof (served_in_order _ _ is_legal u oldest u_there oldest_there u_port). pose proof (duration u u_there).
  rewrite oldest_port in u_port. destruct (Z_lt_ge_dec (class u) (class v)) as [lower|].
  { apply stop. specialize (blocks u u_there u_port lower). lia. }
  assert (ahead v u) by (repeat split; auto; lia).
  assert (exists older, ahead v older /\ join r older = Z.min (join r oldest) (join r u) /\ start r u <= start r older)
    as (older & ? & ? & ?).
  { destruct (Z_le_gt_dec (join r oldest) (join r u)); [exists oldest|exists u]; repeat split; auto; lia. }
  apply (IH (start r u)) with (oldest := older); auto; try lia.
  intros t ?. destruct (Z_lt_ge_dec t reached).
  - exists [u]. split; [repeat constructor; easy|]. simpl. split; [lia|]. intros ? [<-|[]]. split; auto; lia.
  - destruct (filled t) as (sent & ? & ? & each); [lia|]. exists (u :: sent). split; [|split].
    + constructor; auto. intros ?%each. lia.
    + simpl; lia.
    + intros y [<-|[? ?]%each]; split; auto; lia.
Qed.

Theorem busy_period : exists origin, busy_from origin.
Proof.
  pose proof (duration v there). apply (walk_back (start r v)) with (oldest := v); try lia.
  repeat split; auto; lia.
Qed.
End BusyPeriod.
