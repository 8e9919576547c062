(** * Sums, extremes and groups of lists *)

From Coq Require Export Lia ZifyBool.
From Tailbound Require Export Checker.

(** A tactic that runs away fails, and does not hang the build. *)
#[export] Set Default Timeout 120.

Section Lists.
Context {A : Type}.
Implicit Types (items : list A) (f g : A -> Z).

Lemma sum_le f g items : (forall x, In x items -> f x <= g x) -> sum f items <= sum g items.
Proof. induction items; simpl; intros each; [lia|]. apply Z.add_le_mono; auto. Qed.

Lemma sum_scale c f items : sum (fun x => c * f x) items = c * sum f items.
Proof. induction items; simpl; lia. Qed.

Lemma sum_constant c items : sum (fun _ => c) items = c * Z.of_nat (length items).
Proof. induction items; cbn [sum length]; lia. Qed.

Lemma sum_split (wanted : A -> bool) f items :
  sum f items = sum f (filter wanted items) + sum f (filter (fun x => negb (wanted x)) items).
Proof. induction items as [|x]; simpl; [lia|]. destruct (wanted x); simpl; lia. Qed.

Lemma sum_map {B} (h : B -> A) f (others : list B) : sum f (map h others) = sum (fun x => f (h x)) others.
Proof. induction others; simpl; lia. Qed.

Lemma sum_equal f g items : (forall x, In x items -> f x = g x) -> sum f items = sum g items.
Proof. intros same. apply Z.le_antisymm; apply sum_le; intros x ->%same; lia. Qed.

Lemma sum_app f items more : sum f (items ++ more) = sum f items + sum f more.
Proof. induction items; simpl; lia. Qed.

Lemma sum_rev f items : sum f (rev items) = sum f items.
Proof. induction items; simpl; rewrite ?sum_app; simpl; lia. Qed.

Lemma greatest_spec f items : 0 <= greatest f items /\ forall x, In x items -> f x <= greatest f items.
Proof.
  unfold greatest. generalize 0. induction items as [|y items IH]; simpl; intros m; [split; [lia|easy]|].
  destruct (IH (Z.max m (f y))) as [floor each]. split; [lia|]. intros x [<-|?%each]; lia.
Qed.

Lemma greatest_nonneg f items : 0 <= greatest f items.
Proof. apply greatest_spec. Qed.

Lemma greatest_ge f items x : In x items -> f x <= greatest f items.
Proof. apply greatest_spec. Qed.

Lemma minimum_exists f items : items = [] \/ exists x, In x items /\ forall y, In y items -> f x <= f y.
Proof.
  induction items as [|a items [->|(x & member & minimal)]]; auto; right.
  - exists a; simpl; intuition (subst; lia).
  - destruct (Z_le_gt_dec (f a) (f x)); [exists a|exists x]; simpl; split; auto; intros y [<-|?%minimal]; lia.
Qed.

Lemma in_keep wanted items x : In x (keep wanted items) <-> In x items /\ wanted x = true.
Proof.
  unfold keep. rewrite <- fold_left_rev_right, (in_rev items).
  induction (rev items) as [|y]; simpl; [tauto|]. destruct (wanted y) eqn:?; simpl; intuition congruence.
Qed.

Lemma in_gather {B} (h : A -> list B) items y : In y (gather h items) <-> exists x, In x items /\ In y (h x).
Proof.
  unfold gather. rewrite <- fold_left_rev_right. setoid_rewrite (in_rev items). rewrite <- in_flat_map.
  induction (rev items); simpl; [tauto|]. rewrite rev_append_rev, !in_app_iff, <- in_rev. tauto.
Qed.

Lemma groups_cover key items x : In x items -> exists group, In group (groups key items) /\ In x group.
Proof.
  unfold groups. generalize 64%nat. intros depth. revert items.
  induction depth as [|depth IH]; intros [|first rest] member; try easy; cbn [split_by];
    [|destruct (_ <=? _)]; try (exists (first :: rest); simpl; auto; fail).
  set (middle := _ / 2). setoid_rewrite in_app_iff. destruct (key x <=? middle) eqn:side.
  - destruct (IH (keep (fun x => key x <=? middle) (first :: rest))) as (group & ? & ?); [now apply in_keep|eauto].
  - destruct (IH (keep (fun x => middle <? key x) (first :: rest))) as (group & ? & ?); [|eauto].
    apply in_keep. split; [easy|lia].
Qed.

Lemma groups_closed key items group x : In group (groups key items) -> In x group ->
  In x items /\ forall y, In y items -> key y = key x -> In y group.
Proof.
  unfold groups. generalize 64%nat. intros depth. revert items.
  induction depth as [|depth IH]; intros [|first rest]; try easy; cbn [split_by];
    [|destruct (_ <=? _)]; try (intros [<-|[]]; now auto).
  intros [part|part]%in_app_iff member; destruct (IH _ part member) as [[? side]%in_keep closed];
    (split; [easy|]); intros y ? same; apply closed; auto; apply in_keep; now rewrite same.
Qed.

Lemma groups_incl key items group x : In group (groups key items) -> In x group -> In x items.
Proof. intros in_groups member. apply (groups_closed _ _ _ _ in_groups member). Qed.

Lemma split_by_cases (P Q : A -> Prop) f items : NoDup items -> (forall x, In x items -> P x \/ Q x) ->
  exists some rest, NoDup some /\ NoDup rest /\ sum f items = sum f some + sum f rest /\
    (forall x, In x some -> In x items /\ P x) /\ (forall x, In x rest -> In x items /\ Q x).
Proof.
  induction 1 as [|x items fresh _ IH]; intros cases.
  - exists [], []. repeat split; try constructor; easy.
  - destruct IH as (some & rest & ? & ? & total & in_some & in_rest); [simpl in cases; auto|].
    destruct (cases x (or_introl eq_refl)); [exists (x :: some), rest|exists some, (x :: rest)]; simpl.
    + split; [constructor; [now intros ?%in_some|easy]|]. split; [easy|]. split; [lia|].
      split; [intros y [<-|?%in_some]|intros y ?%in_rest]; tauto.
    + split; [easy|]. split; [constructor; [now intros ?%in_rest|easy]|]. split; [lia|].
      split; [intros y ?%in_some|intros y [<-|?%in_rest]]; tauto.
Qed.

(** Bounds a sum part by part. *)
Lemma sum_by_parts {Part} (inside : Part -> A -> Prop) f (limit : Part -> Z) parts : forall items, NoDup items ->
  (forall x, In x items -> exists part, In part parts /\ inside part x) ->
  (forall part some, In part parts -> NoDup some -> (forall x, In x some -> In x items /\ inside part x) ->
     sum f some <= limit part) ->
  sum f items <= sum limit parts.
Proof.
  induction parts as [|part parts IH]; intros items distinct covered each.
  - destruct items as [|x]; simpl; [lia|]. destruct (covered x) as (? & [] & _); simpl; auto.
  - destruct (split_by_cases (inside part) (fun x => exists other, In other parts /\ inside other x) f items)
      as (some & rest & ? & ? & -> & ? & in_rest); auto.
    { intros x (other & [<-|?] & ?)%covered; eauto. }
    apply Z.add_le_mono; [apply each; simpl; auto|]. apply IH; auto; [now intros x ?%in_rest|].
    intros other few ? ? in_few. apply each; simpl; auto. now intros x [?%in_rest ?]%in_few.
Qed.

(** Disjoint intervals within [a, b] are together no longer than it. *)
Lemma packing (from span : A -> Z) items : forall a b, a <= b -> NoDup items ->
  (forall x, In x items -> 0 < span x /\ a <= from x /\ from x + span x <= b) ->
  (forall x y, In x items -> In y items -> x <> y -> from x + span x <= from y \/ from y + span y <= from x) ->
  sum span items <= b - a.
Proof.
  assert (shorter : forall wanted items, (length (filter wanted items) <= length items)%nat).
  { intros wanted all; induction all as [|x]; simpl; [|destruct (wanted x); simpl]; lia. }
  induction items as [items IH] using (induction_ltof1 _ (@length A)). unfold ltof in IH.
  intros a b ordered distinct within apart. destruct items as [|x items]; simpl; [lia|]. inversion_clear distinct.
  rewrite (sum_split (fun y => from y <? from x)). pose proof (within x (or_introl eq_refl)).
  assert (others : forall y, In y items -> (0 < span y /\ a <= from y /\ from y + span y <= b) /\
                                           (from x + span x <= from y \/ from y + span y <= from x)).
  { intros; split; [apply within|apply apart]; simpl; auto; congruence. }
  enough (sum span (filter (fun y => from y <? from x) items) <= from x - a /\
          sum span (filter (fun y => negb (from y <? from x)) items) <= b - (from x + span x)) by lia.
  split; (apply IH; [apply le_n_S, shorter|lia|now apply NoDup_filter| |]).
  1,3: intros y [?%others ?]%filter_In; lia.
  all: intros y z [? _]%filter_In [? _]%filter_In; apply apart; simpl; auto.
Qed.

(** Points at least [distance] apart within [a, a + span] are few. *)
Lemma spaced_points (point : A -> Z) distance items a span : 0 < distance -> 0 <= span + distance -> NoDup items ->
  (forall x, In x items -> a <= point x <= a + span) ->
  (forall x y, In x items -> In y items -> x <> y -> point x + distance <= point y \/ point y + distance <= point x) ->
  Z.of_nat (length items) <= span / distance + 1.
Proof.
  intros ? ? ? within apart.
  assert (packed : sum (fun _ => distance) items <= a + span + distance - a).
  { apply (packing point); auto; [lia|]. intros x ?%within. lia. }
  rewrite sum_constant in packed. apply Z.le_sub_le_add_r, Z.div_le_lower_bound; lia.
Qed.
End Lists.

Lemma least_le {A} (f : A -> Z) items x : In x items -> least f items <= f x.
Proof.
  intros member. apply (greatest_ge (fun x => greatest f items - f x)) in member. unfold least. lia.
Qed.

(** Bounds a sum over visits by the groups of their hops. *)
Lemma sum_by_groups key (f : visit -> Z) (limit : list hop -> Z) hops frames : NoDup frames ->
  (forall v, In v frames -> In (hop_of v) hops) ->
  (forall group some, incl group hops -> NoDup some -> (forall v, In v some -> In v frames /\ In (hop_of v) group) ->
     sum f some <= limit group) ->
  sum f frames <= sum limit (groups key hops).
Proof.
  intros distinct covered each. apply (sum_by_parts (fun group v => In (hop_of v) group)); auto.
  - intros v ?%covered. now apply groups_cover.
  - intros group some ? ? ?. apply each; auto. intros h. now apply groups_incl with key.
Qed.

Lemma million_positive : 0 < million.
Proof. reflexivity. Qed.

Lemma billion_positive : 0 < billion.
Proof. reflexivity. Qed.

(** The proofs that follow need only the lemmas above. Unfolding these would make Coq count. *)
#[global] Opaque groups gather greatest most_steps million billion.
