(** * The search tree of slots counts as a staircase for each flow does *)

From Tailbound Require Export Lists.

Lemma tally_spec time depth : forall slots, weight_until (tally_of depth slots) time = weight_until (Few slots) time.
Proof.
  induction depth as [|depth IH]; [easy|]. intros [|a [|b [|c rest]]]; try reflexivity.
  cbn [tally_of]. generalize (a :: b :: c :: rest). intros slots.
  assert (all : forall some, (forall slot, In slot some -> fst slot <= time) -> weight_until (Few some) time = sum snd some).
  { intros some each. apply sum_equal. intros slot ?%each. destruct (Z.leb_spec (fst slot) time); lia. }
  assert (none : forall some, (forall slot, In slot some -> time < fst slot) -> weight_until (Few some) time = 0).
  { intros some each. rewrite <- (Z.mul_0_l (Z.of_nat (length some))), <- sum_constant.
    apply sum_equal. intros slot ?%each. destruct (Z.leb_spec (fst slot) time); lia. }
  destruct (Z.leb_spec (greatest fst slots) (least fst slots)).
  - cbn [weight_until sum fst snd] in *. destruct (Z.leb_spec (least fst slots) time).
    + rewrite all; [lia|]. intros slot ?%(greatest_ge fst). lia.
    + rewrite none; [lia|]. intros slot ?%(least_le fst). lia.
  - set (middle := _ / 2). cbn [weight_until] in *. rewrite !IH, (sum_split (fun slot => fst slot <=? middle) _ slots).
    destruct (Z.leb_spec time middle).
    + rewrite (none (filter (fun slot => negb _) _)); [lia|]. intros slot [_ ?]%filter_In. lia.
    + rewrite (all (filter (fun slot => fst slot <=? middle) _)); [lia|]. intros slot [_ ?]%filter_In. lia.
Qed.

Lemma count_slots first distance weight time count : 0 < distance -> first - distance <= time ->
  sum (fun n => if first + Z.of_nat n * distance <=? time then weight else 0) (seq 0 count)
  = weight * Z.min (Z.of_nat count) ((time - first) / distance + 1).
Proof.
  intros positive ?. pose proof (Z.mul_div_le (time - first) _ positive).
  pose proof (Z.mul_succ_div_gt (time - first) _ positive). set (whole := (time - first) / distance) in *. clearbody whole.
  induction count as [|count IH]; [simpl; rewrite Z.min_l; nia|].
  rewrite seq_S, sum_app, IH. cbn [sum Nat.add]. destruct (Z.leb_spec (first + Z.of_nat count * distance) time).
  - assert (Z.of_nat count <= whole) by nia. rewrite !Z.min_l; lia.
  - assert (whole < Z.of_nat count) by nia. rewrite !Z.min_r; lia.
Qed.

Definition repeats_in (period : Z) (h : hop) := 0 <= offset_of h < bag (flow_of h) /\ period mod bag (flow_of h) = 0.

Theorem cumulative_spec weight period hops time : 0 < period -> (forall h, In h hops -> repeats_in period h) ->
  cumulative weight period hops time = sum (fun h => weight h * ((time - offset_of h) / bag (flow_of h) + 1)) hops.
Proof.
  intros positive repeats. unfold cumulative. rewrite tally_spec. cbn [weight_until].
  pose proof (Z.mod_pos_bound time _ positive). assert (parts := Z.div_mod time period ltac:(lia)).
  set (periods := time / period) in *. set (rest := time mod period) in *. clearbody periods rest.
  induction hops as [|h hops IH]; [simpl; lia|]. cbn [flat_map sum]. rewrite <- IH by (simpl in repeats; auto).
  destruct (repeats h (or_introl eq_refl)) as [? [count multiple]%Z.mod_divide]; [|lia].
  rewrite !sum_app. unfold slots_in at 1 3. rewrite !sum_map. cbn [fst snd].
  rewrite count_slots, sum_constant, seq_length by lia.
  replace (period / bag (flow_of h)) with count by (rewrite multiple, Z.div_mul; lia). rewrite Z2Nat.id by nia.
  replace (time - offset_of h) with (periods * count * bag (flow_of h) + (rest - offset_of h)) by nia.
  rewrite Z.div_add_l, Z.min_r; [ring| |lia].
  enough ((rest - offset_of h) / bag (flow_of h) < count) by lia. apply Z.div_lt_upper_bound; lia.
Qed.

Lemma first_slot_exists period h n : 0 < period -> repeats_in period h ->
  exists first, In first (slots_in period h) /\ (period | offset_of h + n * bag (flow_of h) - first).
Proof.
  intros ? [? [count periods]%Z.mod_divide]; [|lia]. assert (positive : 0 < count) by nia.
  pose proof (Z.mod_pos_bound n count positive). exists (offset_of h + n mod count * bag (flow_of h)). split.
  - apply in_map_iff. exists (Z.to_nat (n mod count)).
    rewrite periods, Z.div_mul, Z2Nat.id, in_seq by lia. split; [easy|lia].
  - exists (n / count). rewrite periods, (Z.div_mod n count) at 1 by lia. ring.
Qed.

(** The slots of one flow from [first] on, as a staircase. *)
Definition aligned (weight : hop -> Z) (first : Z) (h : hop) :=
  {| lead := - ((offset_of h - first) mod bag (flow_of h)); gap := bag (flow_of h); height := weight h |}.

Corollary cumulative_difference weight period hops first span : 0 < period -> (forall h, In h hops -> repeats_in period h) ->
  cumulative weight period hops (first + span) - cumulative weight period hops (first - 1)
  = sum (stair_at span) (map (aligned weight first) hops).
Proof.
  intros ? repeats. rewrite !cumulative_spec by easy. induction hops as [|h hops IH]; [easy|].
  cbn [map sum]. rewrite <- IH by (simpl in repeats; auto). destruct (repeats h (or_introl eq_refl)) as [? _].
  unfold stair_at, aligned. cbn [lead gap height]. assert (positive : 0 < bag (flow_of h)) by lia.
  pose proof (Z.mod_pos_bound (offset_of h - first) _ positive).
  assert (parts := Z.div_mod (offset_of h - first) (bag (flow_of h)) ltac:(lia)).
  set (phase := _ mod _) in *. set (whole := (offset_of h - first) / _) in *. clearbody phase whole.
  replace (first + span - offset_of h) with (- whole * bag (flow_of h) + (span + - phase)) by lia.
  rewrite Z.div_add_l, <- (Z.div_unique_pos (first - 1 - offset_of h) _ (- whole - 1) (bag (flow_of h) - 1 - phase)); lia.
Qed.
