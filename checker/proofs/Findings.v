(** * From sojourns to the bounds that the checker reports *)

From Tailbound Require Export Sojourns.

Section Findings.
Variables (net : network) (sojourn : port -> Z -> Z) (r : run).
Hypothesis is_legal : legal net r.
Hypothesis ports_checked : forall h, belongs net h -> exists hops, checked net sojourn (port_of h) hops.

Lemma delay_between f destination v : delivers r f destination v ->
  least (earliest f) (routes destination) <= delay r destination v - receive_latency destination
  <= greatest (latest sojourn f) (routes destination).
Proof.
  intros (there & <- & route).
  pose proof (greatest_ge (latest sojourn (flow_of v)) _ _ route) as slowest.
  pose proof (least_le (earliest (flow_of v)) _ _ route) as quickest.
  pose proof (left_on_time _ _ _ is_legal ports_checked v there).
  pose proof (left_no_earlier _ _ _ is_legal ports_checked v there (never_early _ _ _ is_legal ports_checked v there)).
  unfold route_so_far, delay, latest, earliest in *. rewrite sum_rev in slowest, quickest. lia.
Qed.

Theorem path_findings_hold f destination x : In x (path_findings sojourn f destination) ->
  never_exceeds r (subject x) (bound x).
Proof.
  intros [<-|[<-|[<-|[]]]]; cbn [never_exceeds subject bound].
  - intros v ?%delay_between. lia.
  - intros u v ?%delay_between ?%delay_between. lia.
  - intros u v ?%delay_between ?%delay_between _. lia.
Qed.

Section Held.
Variables (p : port) (t : Z) (hops : list hop) (frames : list visit).
Hypothesis port_fit : port_in_range p.
Hypothesis flows_fit : forall h, In h hops -> flow_in_range (flow_of h).
Hypothesis are_held : held r p t frames.
Hypothesis of_hops : forall v, In v frames -> In (hop_of v) hops.

Lemma stay_nonneg : 0 <= stay sojourn p hops.
Proof.
  pose proof (greatest_nonneg (fun h => sojourn p (class h)) hops). unfold port_in_range, latency_range, stay in *. lia.
Qed.

Lemma held_times v : In v frames ->
  t + most_latency p - stay sojourn p hops <= join r v <= t + most_latency p /\
  t <= finish r v <= t + stay sojourn p hops.
Proof.
  intros member. destruct (proj2 are_held v member) as (there & here & ?).
  pose proof (sojourn_kept _ _ _ is_legal ports_checked v there). pose proof (delayed_by_node _ _ is_legal v there).
  pose proof (greatest_ge (fun h => sojourn p (class h)) _ _ (of_hops v member)).
  unfold stay. rewrite here in *. cbv beta in *. lia.
Qed.

Lemma held_joining : joining sojourn r hops (t + most_latency p - stay sojourn p hops) (stay sojourn p hops) frames.
Proof.
  split; [apply are_held|]. intros v member. destruct (proj2 are_held v member) as [? _].
  pose proof (held_times v member). repeat split; eauto using all_on_time; lia.
Qed.

Lemma bytes_held_bound : sum (bytes r) frames <= bytes_held sojourn p hops.
Proof.
  pose proof stay_nonneg. pose proof million_positive. assert (0 < most_byte_time p) by apply port_fit.
  unfold bytes_held. set (joined := curve_at _ _ / _). assert (sum (bytes r) frames <= joined).
  { apply Z.div_le_lower_bound; [lia|]. rewrite <- Z.mul_assoc, <- work_is_bytes by apply are_held.
    eapply (curve_bound net); eauto using held_joining; [lia|apply are_held]. }
  destruct (Z.ltb_spec 0 (least_byte_time p)); [|easy]. apply Z.min_glb; [easy|].
  apply Z.le_sub_le_add_r, Z.div_le_lower_bound; [easy|].
  enough (least_byte_time p * sum (bytes r) frames
          <= t + stay sojourn p hops - t + least_byte_time p * largest hops) by lia.
  apply (wire_bound net sojourn r is_legal ports_checked (fun v => v)); auto; [lia|apply greatest_nonneg|apply are_held|].
  intros v member. destruct (proj2 are_held v member) as (? & ? & _). pose proof (held_times v member).
  repeat split; eauto using within_largest; lia.
Qed.

Lemma frames_held_bound : sum (fun _ => 1) frames <= frames_held sojourn p hops.
Proof.
  apply sum_by_groups; [apply are_held|easy|]. intros group some part distinct within.
  eapply (families_bound net sojourn r is_legal ports_checked (fun _ => 1)).
  - intros h ?%part. split; [auto|lia].
  - apply stay_nonneg.
  - exact (joining_part _ _ _ _ _ _ _ _ held_joining distinct within).
Qed.
End Held.

Theorem port_findings_hold p hops x : checked net sojourn p hops -> In x (port_findings sojourn (p, hops)) ->
  never_exceeds r (subject x) (bound x).
Proof.
  intros [all port_fit flows_fit _]. unfold port_findings. set (most_bytes := Z.min (bytes_held _ _ _) _).
  assert (of_hops : forall t frames, held r p t frames -> forall v, In v frames -> In (hop_of v) hops).
  { intros t frames [_ each] v (there & ? & _)%each. auto using (routed _ _ is_legal). }
  assert (by_class : forall f limit t frames, held r p t frames ->
    (forall group some, (forall h, In h group -> flow_in_range (flow_of h)) -> held r p t some ->
       (forall v, In v some -> In (hop_of v) group) -> sum f some <= limit group) ->
    sum f frames <= sum limit (groups class hops)).
  { intros f limit t frames are_held each. apply sum_by_groups; [apply are_held|eauto|].
    intros group some part ? within. apply each; [auto| |now intros v ?%within].
    split; [easy|]. intros v [? _]%within. now apply are_held. }
  assert (in_bytes : never_exceeds r (BacklogBytes p) most_bytes).
  { intros t frames ?. apply Z.min_glb; [|apply (by_class _ _ t)]; eauto using bytes_held_bound. }
  intros [<-|[<-|[]]]; [exact in_bytes|]. intros t frames are_held. cbn [bound]. apply Z.min_glb.
  - apply Z.div_le_lower_bound; [lia|]. rewrite <- (in_bytes t frames are_held), <- sum_constant.
    apply sum_le. intros v member. destruct (proj2 are_held v member) as [there _].
    pose proof (at_least_smallest _ _ is_legal hops v there (of_hops _ _ are_held v member)).
    pose proof (sized _ _ is_legal v there). destruct (in_range _ _ _ is_legal ports_checked v there) as (_ & _ & _ & _ & ?).
    lia.
  - transitivity (sum (fun _ => 1) frames); [rewrite sum_constant; lia|]. apply (by_class _ _ t _ are_held).
    intros group some. now apply frames_held_bound.
Qed.
End Findings.

Section Accepted.
Variables (sojourn : port -> Z -> Z) (may_begin : port -> bool) (net : network) (findings : list finding).
Hypothesis accepted : check sojourn may_begin net = Accepted findings.

Lemma findings_hold r x : legal net r -> In x findings -> never_exceeds r (subject x) (bound x).
Proof.
  pose proof (every_port_checked _ _ _ _ accepted).
  intros ? [(f & _ & destination & _ & ?)|([p hops] & ? & ?)]%(accepted_spec _ _ _ _ accepted).
  - eapply path_findings_hold; eauto.
  - eapply port_findings_hold; eauto using entry_checked.
Qed.

Lemma met_findings_hold r x : legal net r -> In x findings -> is_met x = true ->
  exists limit, requirement (subject x) = Some limit /\ never_exceeds r (subject x) limit.
Proof.
  intros is_legal holds%(findings_hold r _ is_legal). unfold is_met. destruct (requirement _) as [limit|]; [|easy].
  intros below%Z.leb_le. exists limit. split; [easy|].
  destruct (subject x); cbn [never_exceeds] in *; intros; apply (Z.le_trans _ (bound x)); eauto.
Qed.

Lemma findings_complete q : is_quantity_of net q -> exists x, In x findings /\ subject x = q.
Proof.
  pose proof (proj2 (accepted_spec _ _ _ _ accepted)) as listed. setoid_rewrite listed.
  destruct q as [f destination|f destination|f destination|p|p].
  1-3: intros [? ?]; eexists (Build_finding _ _); split; [left|reflexivity];
    exists f; split; [easy|]; exists destination; split; [easy|]; unfold path_findings; cbn [In]; eauto.
  all: intros (h & [hops ?]%(entry_exists _ _ _ _ accepted) & <-); eexists (Build_finding _ _); split; [right|reflexivity];
    exists (port_of h, hops); split; [easy|]; unfold port_findings; cbn [In]; eauto.
Qed.
End Accepted.
