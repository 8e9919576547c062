(** * Every frame keeps to the sojourns of an accepted certificate *)

From Tailbound Require Export Arrivals.

Lemma catch_up_spec fuel demand stride limit : forall time found,
  catch_up fuel demand stride limit time = Some found -> found <= limit /\ demand found <= million * found.
Proof.
  induction fuel as [|fuel IH]; [easy|]. cbn [catch_up]. intros time found. destruct (Z.ltb_spec limit time); [easy|].
  destruct (Z.leb_spec (demand time) (million * time)); [now intros [= <-]|apply IH].
Qed.

Section Sweep.
Variables (own higher : list input) (head_start longest_wait : Z).
Hypothesis wait_nonneg : 0 <= longest_wait.

Lemma start_by_spec own_work t s : start_by higher head_start longest_wait own_work t = Some s ->
  s <= t + longest_wait /\ million * head_start + own_work + curve_at higher s <= million * s.
Proof.
  unfold start_by. destruct (_ <=? _) eqn:direct; [|now intros ?%catch_up_spec]. intros [= <-]. lia.
Qed.

(** Some lines show that a frame which joins at [t] starts soon enough. *)
Definition starts_in_time (t : Z) := exists own_until s higher_until,
  t <= own_until /\ 0 <= s <= higher_until /\ s <= t + longest_wait /\
  million * head_start + line_at (curve_line own own_until) t + line_at (curve_line higher higher_until) s <= million * s.

Lemma sweep_spec fuel : forall last, sweep own higher head_start longest_wait fuel last = true ->
  forall t, 0 <= t <= last -> starts_in_time t.
Proof.
  induction fuel as [|fuel IH]; intros last passed t ?; cbn [sweep] in passed;
    destruct (Z.ltb_spec last 0); try lia.
  destruct (start_by _ _ _ _ _) as [s|] eqn:found; [|easy]. apply start_by_spec in found as [? done].
  rewrite !andb_true_iff, !Z.leb_le in passed. destruct passed as [[? rising] rest].
  set (fall := million - _ - _) in rest. set (spare := million * _ - _ - _) in rest. unfold curve_at in done.
  destruct (Z_le_gt_dec (s - longest_wait) t).
  { exists last, s, s. repeat split; try lia. unfold line_at in *. nia. }
  assert (0 <= spare) by (unfold spare, line_at in *; nia).
  assert (fall * (s - longest_wait - t) <= spare \/ starts_in_time t) as [enough|]; [| |easy].
  { destruct (Z.leb_spec fall 0); [left; nia|].
    destruct (Z_le_gt_dec t (s - longest_wait - spare / fall - 1)); [right; apply (IH _ rest); lia|left].
    rewrite <- (Z.mul_div_le spare fall) by lia. apply Z.mul_le_mono_nonneg_l; lia. }
  exists last, (t + longest_wait), s. unfold fall, spare, line_at in *. lia.
Qed.
End Sweep.

Section Sojourns.
Variables (net : network) (sojourn : port -> Z -> Z) (r : run).
Hypothesis is_legal : legal net r.
Hypothesis ports_checked : forall h, belongs net h -> exists hops, checked net sojourn (port_of h) hops.

Lemma at_least_smallest hops (v : visit) : occurs r v -> In (hop_of v) hops -> smallest hops <= bytes r v.
Proof.
  intros ?%(sized _ _ is_legal) ?%(least_le (fun h => smallest_frame (flow_of h))). unfold smallest. lia.
Qed.

(** One port: if all that joins before a frame starts was on time, the frame keeps to its sojourn. *)
Lemma sojourn_kept_if (v : visit) : occurs r v ->
  (forall u, occurs r u -> join r u <= start r v -> on_time sojourn r u) ->
  finish r v - join r v <= sojourn (port_of v) (class v).
Proof.
  intros there timely. pose proof (routed _ _ is_legal) as in_net. pose proof (duration _ _ is_legal) as times.
  destruct (ports_checked v (in_net v there)) as (hops & [all port_fit flows_fit shown]).
  specialize (shown v (all v (in_net v there) eq_refl)). unfold is_shown in shown.
  set (p := port_of v) in *. set (k := class v) in *. pose proof million_positive. pose proof (times v there).
  set (blocking := most_byte_time p * largest _) in shown. set (least_work := most_byte_time p * smallest _) in shown.
  assert (0 < most_byte_time p) by apply port_fit.
  assert (least_work <= work r v).
  { apply Z.mul_le_mono_nonneg_l; [now apply Z.lt_le_incl|].
    apply at_least_smallest, filter_In; auto using Z.eqb_refl. }
  assert (0 <= blocking) by (apply Z.mul_nonneg_nonneg; [lia|apply greatest_nonneg]).
  destruct (busy_period _ _ is_legal v blocking) as (origin & ? & busy); auto.
  { intros u ? here ?. unfold work. rewrite here.
    apply Z.mul_le_mono_nonneg_l, (within_largest _ _ is_legal), filter_In; auto; [lia|]. split; [auto|lia]. }
  assert (brought : forall wanted window longest frames, 0 <= window <= longest -> NoDup frames ->
    (forall u, In u frames -> ahead r v u /\ wanted (hop_of u) = true /\
                              origin <= join r u <= origin + window /\ join r u <= start r v) ->
    million * sum (work r) frames <= line_at (curve_line (curve_of sojourn p (filter wanted hops)) longest) window).
  { intros wanted window longest frames ? ? each. apply (curve_bound net) with (from := origin); auto.
    - intros h [? _]%filter_In. auto.
    - split; [easy|]. intros u ((? & ? & _) & ? & ? & ?)%each. rewrite filter_In. auto 7.
    - now intros u ((_ & ? & _) & _)%each. }
  destruct (catch_up _ _ _ _ _) as [busy_length|] eqn:ends; [|easy]. apply catch_up_spec in ends as [_ ends].
  rewrite !andb_true_iff, !Z.leb_le in shown. destruct shown as [[? ?] swept].

  (* The frame starts within the busy period, so the sweep has passed its time of joining. *)
  assert (start r v <= origin + busy_length).
  { apply Z.nlt_ge. intros late. destruct (busy (origin + busy_length)) as (sent & ? & filled & each); [lia|].
    enough (million * sum (work r) sent <= curve_at (curve_of sojourn p (filter (fun h => k <=? class h) hops)) busy_length)
      by (apply (Z.mul_lt_mono_pos_l million) in filled; lia).
    apply brought; auto; [lia|]. intros u (is_ahead & ?)%each. split; [easy|].
    destruct is_ahead as (?%times & _ & ?). lia. }
  apply sweep_spec with (t := join r v - origin) in swept as (own_until & s & higher_until & ? & ? & ? & done); try lia.
  set (own_work := line_at (curve_line _ own_until) _) in done.
  set (higher_work := line_at (curve_line _ higher_until) _) in done.
  assert (own : forall frames, NoDup frames -> ~ In v frames ->
    (forall u, In u frames -> ahead r v u /\ class u = k /\ origin <= join r u) ->
    million * (work r v + sum (work r) frames) <= own_work).
  { intros frames ? ? each. apply (brought _ _ _ (v :: frames)); [lia|now constructor|].
    intros u [<-|(is_ahead & ?)%each]; [repeat split; auto; lia|]. split; [easy|]. destruct is_ahead as (_ & _ & ?). lia. }
  assert (million * (work r v + 0) <= own_work) by (apply (own []); [constructor|easy..]).
  assert (million * 0 <= higher_work) by (apply (brought _ _ _ []); [lia|constructor|easy]).

  (* If it had not started by then, the port would have done more than there is to do. *)
  set (latest_start := s + least_work - work r v).
  enough (start r v <= origin + latest_start) by lia. apply Z.nlt_ge. intros late.
  assert (0 <= latest_start) by (apply Z.mul_le_mono_pos_l with million; lia).
  destruct (busy (origin + latest_start)) as (sent & ? & filled & each); [lia|].
  rewrite (sum_split (fun u : visit => class u =? k)) in filled. apply (Z.mul_lt_mono_pos_l million) in filled; [|easy].
  assert (million * (work r v + sum (work r) (filter (fun u : visit => class u =? k) sent)) <= own_work).
  { apply own; auto using NoDup_filter; [intros [(_ & ?)%each _]%filter_In; lia|].
    intros u [(? & ?)%each ?]%filter_In. split; [easy|lia]. }
  assert (million * sum (work r) (filter (fun u : visit => negb (class u =? k)) sent) <= higher_work).
  { apply brought; auto using NoDup_filter. intros u [(is_ahead & ?)%each ?]%filter_In. split; [easy|].
    destruct is_ahead as (?%times & _ & ?). lia. }
  lia.
Qed.

Lemma left_on_time_if (v : visit) : occurs r v ->
  (forall u, occurs r u -> join r u <= start r v -> on_time sojourn r u) ->
  finish r v + propagation (port_of v) - released r v <= latest sojourn (flow_of v) (port_of v :: before v).
Proof.
  intros there timely. pose proof (sojourn_kept_if v there timely). pose proof (delayed_by_node _ _ is_legal v there).
  assert (on_time sojourn r v) by now apply timely, (causal _ _ is_legal v there).
  unfold on_time, latest, class in *. cbn [sum]. lia.
Qed.

(** The network: by induction on the time of joining, so that cycles need no argument of their own. *)
Theorem all_on_time (v : visit) : occurs r v -> on_time sojourn r v.
Proof.
  intros there. assert (nonneg : 0 <= join r v) by apply (causal _ _ is_legal v there).
  remember (join r v) as t eqn:joined. revert v there joined. pattern t. apply Z_lt_induction; auto. clear t nonneg.
  intros t IH v there ->. pose proof (delayed_by_node _ _ is_legal v there) as latency.
  pose proof (forwarded _ _ is_legal v) as was_there. destruct (in_range _ _ _ is_legal ports_checked v there) as [[? _] _].
  unfold on_time at 1. unfold arrival, previous in *. destruct (before v) as [|q earlier]; [unfold latest; simpl; lia|].
  specialize (was_there _ there eq_refl). apply (left_on_time_if _ was_there). intros u u_there ?.
  apply (IH (join r u)); auto. pose proof (causal _ _ is_legal u u_there). pose proof (causal _ _ is_legal _ was_there).
  destruct (in_range _ _ _ is_legal ports_checked _ was_there) as [(_ & _ & ? & _) _]. lia.
Qed.

Corollary sojourn_kept (v : visit) : occurs r v -> finish r v - join r v <= sojourn (port_of v) (class v).
Proof. auto using sojourn_kept_if, all_on_time. Qed.

Corollary left_on_time (v : visit) : occurs r v ->
  finish r v + propagation (port_of v) - released r v <= latest sojourn (flow_of v) (port_of v :: before v).
Proof. auto using left_on_time_if, all_on_time. Qed.
End Sojourns.
