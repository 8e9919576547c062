(** * The curves bound what joins a queue, as long as those frames were on time so far *)

From Tailbound Require Export BusyPeriod Cumulative.

Lemma curve_line_sum curve longest window :
  line_at (curve_line curve longest) window = sum (fun i => line_at (input_line longest i) window) curve.
Proof. unfold line_at, curve_line; simpl. induction curve; simpl; lia. Qed.

Lemma numbers_differ (u v : visit) : hop_of u = hop_of v -> u <> v ->
  frame_number u < frame_number v \/ frame_number v < frame_number u.
Proof.
  intros. enough (frame_number u <> frame_number v) by lia. destruct u, v; simpl in *; congruence.
Qed.

Lemma timed_spec c period h : is_timed_by c period h = true ->
  offset (flow_of h) = Some (offset_of h) /\ source_clock (flow_of h) = c /\ repeats_in period h.
Proof.
  unfold is_timed_by, repeats_in, offset_of. destruct (offset _); [|easy]. destruct (same_clock _ _); [|easy].
  rewrite !andb_true_iff, Z.eqb_eq, Z.leb_le, Z.ltb_lt. tauto.
Qed.

Lemma clock_time_bound c span real : drift c < billion -> least_real_time c span <= real ->
  span <= most_clock_time c real.
Proof.
  unfold least_real_time, most_clock_time. pose proof billion_positive as positive. intros ? short.
  apply Z.div_le_lower_bound; [lia|]. pose proof (Z.mul_succ_div_gt (span * (billion - drift c)) _ positive). nia.
Qed.

Section Arrivals.
Variables (net : network) (sojourn : port -> Z -> Z) (r : run).
Hypothesis is_legal : legal net r.
Hypothesis ports_checked : forall h, belongs net h -> exists hops, checked net sojourn (port_of h) hops.

Lemma in_range (v : visit) : occurs r v -> port_in_range (port_of v) /\ flow_in_range (flow_of v).
Proof.
  intros in_net%(routed _ _ is_legal). destruct (ports_checked v in_net) as (hops & [all ? flows _]). auto.
Qed.

Definition on_time (v : visit) := arrival r v - released r v <= latest sojourn (flow_of v) (before v).

Lemma left_no_earlier (v : visit) : occurs r v ->
  earliest (flow_of v) (before v) <= arrival r v - released r v ->
  earliest (flow_of v) (port_of v :: before v) <= finish r v + propagation (port_of v) - released r v.
Proof.
  intros there. pose proof (delayed_by_node _ _ is_legal v there). pose proof (causal _ _ is_legal v there).
  pose proof (sent_at_rate _ _ is_legal v there). destruct (sized _ _ is_legal v there) as [size _].
  apply (Z.mul_le_mono_nonneg_l _ _ (least_byte_time (port_of v))) in size; [|now apply in_range].
  unfold earliest. cbn [sum]. lia.
Qed.

Lemma never_early (v : visit) : occurs r v -> earliest (flow_of v) (before v) <= arrival r v - released r v.
Proof.
  destruct v as [[f p earlier] n]. simpl. revert p. induction earlier as [|q earlier IH]; intros p there.
  - unfold arrival, earliest; simpl. lia.
  - pose proof (forwarded _ _ is_legal _ _ there eq_refl) as was_there.
    exact (left_no_earlier _ was_there (IH q was_there)).
Qed.

Lemma joins_between (v : visit) : occurs r v -> on_time v ->
  earliest_join v <= join r v - due r v <= latest_join sojourn v.
Proof.
  intros there. pose proof (never_early v there). pose proof (delayed_by_node _ _ is_legal v there).
  pose proof (released_in_time _ _ is_legal v there). unfold on_time, earliest_join, latest_join. lia.
Qed.

(** Distinct frames of these hops that were on time, and join in [from, from + window]. *)
Definition joining (hops : list hop) (from window : Z) (frames : list visit) := NoDup frames /\
  forall v, In v frames -> occurs r v /\ on_time v /\ In (hop_of v) hops /\ from <= join r v <= from + window.

Lemma joining_part hops from window frames group some : joining hops from window frames -> NoDup some ->
  (forall v, In v some -> In v frames /\ In (hop_of v) group) -> joining group from window some.
Proof. intros [_ each] ? within. split; [easy|]. intros v [?%each ?]%within. tauto. Qed.

Section Weighted.
Variable weight : hop -> Z.
Definition weighable (hops : list hop) := forall h, In h hops -> flow_in_range (flow_of h) /\ 0 <= weight h.

(** A count of each hop's frames bounds their weight. *)
Lemma weigh_by_hop (stair_for : hop -> stair) span hops frames : weighable hops -> NoDup frames ->
  (forall v, In v frames -> In (hop_of v) hops) -> (forall h, height (stair_for h) = weight h) ->
  (forall h some, In h hops -> NoDup some -> (forall v, In v some -> In v frames /\ hop_of v = h) ->
     Z.of_nat (length some) <= (span + lead (stair_for h)) / gap (stair_for h) + 1) ->
  sum (fun v : visit => weight v) frames <= sum (stair_at span) (map stair_for hops).
Proof.
  intros fit ? covered heights count. rewrite sum_map.
  apply (sum_by_parts (fun h v => hop_of v = h)); eauto. intros h some ? ? within.
  transitivity (sum (fun _ => weight h) some); [apply sum_le; intros v [_ ->]%within; lia|].
  unfold stair_at. rewrite sum_constant, heights. apply Z.mul_le_mono_nonneg_l; [now apply fit|auto].
Qed.

Lemma staircase_bound hops from window frames : weighable hops -> 0 <= window -> joining hops from window frames ->
  sum (fun v : visit => weight v) frames <= sum (stair_at window) (map (stair_of sojourn weight) hops).
Proof.
  intros fit ? [? each]. apply weigh_by_hop; auto; [now intros v ?%each|].
  intros h some [(_ & ? & _) _]%fit ? within. cbn [stair_of lead gap].
  apply (spaced_points (due r)) with (a := from - latest_join sojourn h); auto; [lia| |].
  - intros v [(there & timely & _ & ?)%each <-]%within. pose proof (joins_between v there timely). lia.
  - intros u v [(u_there & _)%each u_hop]%within [(v_there & _)%each v_hop]%within differ.
    pose proof (spaced _ _ is_legal u v u_there v_there) as u_first.
    pose proof (spaced _ _ is_legal v u v_there u_there) as v_first.
    rewrite u_hop, v_hop in u_first, v_first. specialize (u_first eq_refl). specialize (v_first eq_refl).
    apply numbers_differ in differ; [|congruence]. unfold least_gap. lia.
Qed.

Definition reading (v : visit) := slot (offset_of v) v.

(** Frames whose slots lie within [span] of [origin], which stands to every BAG as [first] does. *)
Lemma aligned_bound hops frames origin first span : weighable hops -> 0 <= span -> NoDup frames ->
  (forall h, In h hops -> (bag (flow_of h) | origin - first)) ->
  (forall v, In v frames -> In (hop_of v) hops /\ origin <= reading v <= origin + span) ->
  sum (fun v : visit => weight v) frames <= sum (stair_at span) (map (aligned weight first) hops).
Proof.
  intros fit ? ? congruent each. apply weigh_by_hop; auto; [now intros v ?%each|].
  intros h some member ? within. destruct (congruent h member) as [turns ?], (fit h member) as [(positive & _) _].
  cbn [aligned lead gap]. pose proof (Z.mod_pos_bound (offset_of h - first) _ positive).
  assert (split_offset := Z.div_mod (offset_of h - first) (bag (flow_of h)) ltac:(lia)).
  set (phase := _ mod _) in *. set (whole := (offset_of h - first) / _) in *. clearbody phase whole.
  apply (spaced_points reading) with (a := origin + phase); auto; [lia| |].
  - intros v [[_ near]%each same]%within. unfold reading, slot in *. rewrite same in *.
    assert (0 <= whole + frame_number v - turns) by nia. nia.
  - intros u v [_ u_hop]%within [_ v_hop]%within differ. unfold reading, slot. rewrite u_hop, v_hop.
    apply numbers_differ in differ as [|]; [left; nia|right; nia|congruence].
Qed.

Lemma timetable_spec hops t : timetable_of sojourn weight hops = Some t -> exists period, 0 < period /\
  forallb (is_timed_by (timetable_clock t) period) hops = true /\
  width t = greatest (latest_join sojourn) hops - least earliest_join hops /\
  weight_by t = cumulative weight period hops /\
  firsts t = map (fun first => (first, weight_by t (first - 1))) (gather (slots_in period) hops).
Proof.
  unfold timetable_of. destruct hops as [|h [|second rest]]; try easy. generalize (h :: second :: rest). intros hops.
  destruct (negb _); [easy|]. destruct (_ && _) eqn:tests; [|easy]. intros [= <-].
  rewrite !andb_true_iff, Z.ltb_lt in tests. exists (common_period hops). cbn [timetable_clock width weight_by firsts]. tauto.
Qed.

Lemma timetable_bound hops t from window frames : weighable hops -> timetable_of sojourn weight hops = Some t ->
  joining hops from window frames -> sum (fun v : visit => weight v) frames <= timetable_at window t.
Proof.
  intros fit (period & ? & timed & widths & weights & tried)%timetable_spec [? each]. rewrite forallb_forall in timed.
  destruct (minimum_exists reading frames) as [->|(v & v_in & minimal)]; [apply greatest_nonneg|].
  unfold timetable_at. set (span := most_clock_time _ _).
  destruct (each v v_in) as (v_there & v_timely & v_hop & ?).
  destruct (timed_spec _ _ _ (timed _ v_hop)) as (v_offset & v_clock & ?).
  assert (near : forall u, In u frames -> reading v <= reading u <= reading v + span).
  { intros u u_in. split; auto. destruct (each u u_in) as (u_there & u_timely & u_hop & ?).
    destruct (timed_spec _ _ _ (timed _ u_hop)) as (u_offset & u_clock & _).
    enough (reading u - reading v <= span) by lia. apply clock_time_bound; [rewrite <- v_clock; now apply fit|].
    rewrite <- v_clock. unfold reading.
    rewrite (on_schedule _ _ is_legal v u _ _ v_there u_there v_offset u_offset); [|congruence|now apply minimal].
    pose proof (joins_between u u_there u_timely). pose proof (joins_between v v_there v_timely).
    pose proof (greatest_ge (latest_join sojourn) _ _ v_hop). pose proof (least_le earliest_join _ _ u_hop). lia. }
  destruct (first_slot_exists period v (frame_number v)) as (first & ? & congruent); auto.
  assert (repeats : forall h, In h hops -> repeats_in period h) by now intros h ?%timed%timed_spec.
  rewrite tried, <- (greatest_ge _ _ (first, weight_by t (first - 1))).
  - cbn [fst snd]. rewrite weights, cumulative_difference by easy.
    apply (aligned_bound _ _ (reading v)); auto; [apply near in v_in; lia| |].
    + intros h member. eapply Z.divide_trans; [|exact congruent]. destruct (fit h member) as [(? & _) _].
      apply Z.mod_divide; [lia|]. now apply repeats.
    + intros u u_in. split; [now apply each|auto].
  - apply (in_map (fun first => (first, weight_by t (first - 1)))), in_gather. eauto.
Qed.

Lemma families_bound hops from window frames : weighable hops -> 0 <= window -> joining hops from window frames ->
  sum (fun v : visit => weight v) frames <= sum (family_at window) (families_of sojourn weight hops).
Proof.
  intros fit ? joined. unfold families_of. rewrite sum_map. apply sum_by_groups; try apply joined.
  intros group some part distinct within. pose proof (joining_part _ _ _ _ _ _ joined distinct within).
  assert (weighable group) by (intros h ?%part; auto). unfold family_at. cbn [stairs schedule].
  destruct (timetable_of _ _ group) eqn:?; [apply Z.min_glb|]; eauto using staircase_bound, timetable_bound.
Qed.
End Weighted.

(** Frames that end at a port within [a, b] take at most b - a and the time of the largest. *)
Lemma wire_bound {A} (at_port : A -> visit) p items a b most : 0 < least_byte_time p -> a <= b -> 0 <= most ->
  NoDup items -> (forall x y, In x items -> In y items -> at_port x = at_port y -> x = y) ->
  (forall x, In x items -> let v := at_port x in occurs r v /\ port_of v = p /\ bytes r v <= most /\ a <= finish r v <= b) ->
  least_byte_time p * sum (fun x => bytes r (at_port x)) items <= b - a + least_byte_time p * most.
Proof.
  intros ? ? ? ? injective each. rewrite <- sum_scale.
  replace (b - a + least_byte_time p * most) with (b - (a - least_byte_time p * most)) by lia.
  apply (packing (fun x => finish r (at_port x) - least_byte_time p * bytes r (at_port x))); auto; [nia| |].
  - intros x (there & _ & ? & ?)%each. pose proof (sized _ _ is_legal _ there).
    destruct (in_range _ there) as (_ & _ & _ & _ & ?). nia.
  - intros x y x_in y_in differ. destruct (each x x_in) as (x_there & x_port & _), (each y y_in) as (y_there & y_port & _).
    pose proof (sent_at_rate _ _ is_legal _ x_there) as x_time. pose proof (sent_at_rate _ _ is_legal _ y_there) as y_time.
    rewrite x_port in x_time. rewrite y_port in y_time.
    destruct (one_at_a_time _ _ is_legal _ _ x_there y_there); auto; [congruence|lia..].
Qed.

Lemma work_is_bytes p frames : (forall v : visit, In v frames -> port_of v = p) ->
  sum (work r) frames = most_byte_time p * sum (bytes r) frames.
Proof.
  induction frames as [|v frames IH]; simpl; intros here; [lia|]. unfold work at 1. rewrite IH, (here v); auto. lia.
Qed.

Lemma within_largest hops (v : visit) : occurs r v -> In (hop_of v) hops -> bytes r v <= largest hops.
Proof.
  intros ?%(sized _ _ is_legal) ?%(greatest_ge (fun h => largest_frame (flow_of h))). unfold largest. lia.
Qed.

Lemma capacity_spec p hops l : capacity_of p hops = Some l -> exists q,
  0 < least_byte_time q /\ l = link_line p q hops /\ forall h, In h hops -> before h = q :: tl (before h).
Proof.
  unfold capacity_of. destruct hops as [|[f here [|q earlier]] rest]; try easy.
  destruct (_ && _) eqn:tests; [|easy]. intros [= <-]. rewrite andb_true_iff, Z.ltb_lt, forallb_forall in tests.
  exists q. repeat split; [easy|]. intros h from_q%tests. unfold comes_from in from_q.
  destruct (before h) as [|other]; [easy|]. destruct (same_port other q); now subst.
Qed.

Lemma capacity_bound p hops l from window frames : port_in_range p -> 0 <= window -> capacity_of p hops = Some l ->
  joining hops from window frames -> (forall v : visit, In v frames -> port_of v = p) ->
  million * sum (work r) frames <= line_at l window.
Proof.
  intros (_ & ? & _ & _ & ?) ? (q & positive & -> & from_q)%capacity_spec [? each] here.
  pose (upstream (v : visit) := Build_visit (Build_hop (flow_of v) q (tl (before v))) (frame_number v)).
  set (last := from + window - least_latency p - propagation q).
  assert (carried : least_byte_time q * sum (bytes r) frames
                    <= last - (last - window - latency_range p) + least_byte_time q * largest hops).
  { apply (wire_bound upstream); auto; [lia|apply greatest_nonneg| |].
    - intros u v u_in v_in. destruct (each u u_in) as (_ & _ & ?%from_q & _), (each v v_in) as (_ & _ & ?%from_q & _).
      apply here in u_in, v_in. destruct u as [[]], v as [[]]. unfold upstream. simpl in *. congruence.
    - intros v v_in. destruct (each v v_in) as (there & _ & member & ?).
      assert (came : previous v = Some (upstream v)) by (unfold previous; now rewrite (from_q _ member)).
      pose proof (delayed_by_node _ _ is_legal v there) as latency. unfold arrival in latency.
      rewrite came, (here v v_in) in latency. change (port_of (upstream v)) with q in latency.
      split; [exact (forwarded _ _ is_legal _ _ there came)|]. split; [easy|].
      split; [exact (within_largest hops v there member)|]. unfold latency_range, last. lia. }
  rewrite (work_is_bytes p) by easy. unfold line_at, link_line. cbn [slope intercept]. pose proof million_positive.
  pose proof (Z.mul_succ_div_gt (million * most_byte_time p + least_byte_time q - 1) _ positive).
  set (ratio := _ / _) in *. set (unit_work := million * most_byte_time p) in *.
  assert (0 < unit_work <= ratio * least_byte_time q) by lia. assert (0 <= ratio) by nia.
  set (more := sum (bytes r) frames - largest hops).
  assert (least_byte_time q * more <= window + latency_range p) by lia.
  enough (unit_work * more <= ratio * (window + latency_range p)) by lia. clearbody more unit_work ratio.
  destruct (Z_le_gt_dec more 0); [nia|]. transitivity (ratio * (least_byte_time q * more)); nia.
Qed.

Theorem curve_bound p hops from window longest frames : port_in_range p ->
  (forall h, In h hops -> flow_in_range (flow_of h)) -> 0 <= window <= longest ->
  joining hops from window frames -> (forall v : visit, In v frames -> port_of v = p) ->
  million * sum (work r) frames <= line_at (curve_line (curve_of sojourn p hops) longest) window.
Proof.
  intros port_fit fit ? joined here. rewrite curve_line_sum, <- sum_scale. unfold curve_of. rewrite sum_map.
  apply sum_by_groups; try apply joined. intros group some part distinct within. rewrite sum_scale.
  pose proof (joining_part _ _ _ _ _ _ joined distinct within) as some_joined.
  assert (some_here : forall v : visit, In v some -> port_of v = p) by now intros v [?%here _]%within.
  assert (0 < most_byte_time p) by apply port_fit.
  assert (flat : million * sum (work r) some
                 <= million * sum (family_at longest) (families_of sojourn (most_work p) group)).
  { apply Z.mul_le_mono_nonneg_l; [easy|]. rewrite <- (families_bound _ _ from _ some); [| |lia|].
    - apply sum_le. intros v v_in. destruct (proj2 some_joined v v_in) as [?%(sized _ _ is_legal) _].
      unfold work, most_work. rewrite (some_here v v_in). nia.
    - intros h flow_fit%part%fit. split; [easy|]. destruct flow_fit as (_ & _ & _ & ?). unfold most_work. nia.
    - split; [easy|]. intros v (? & ? & ? & ?)%(proj2 some_joined). repeat split; auto; lia. }
  unfold input_line. cbn [families capacity].
  destruct (capacity_of p group) eqn:?; [destruct (_ <=? _)|]; try exact flat.
  eapply capacity_bound; eauto. lia.
Qed.
End Arrivals.
