(** * What an accepting checker has established at each port *)

From Tailbound Require Export Lists.

Lemma in_beginnings rest : forall taken passed, taken <> [] ->
  In (rev taken ++ passed) (beginnings passed (taken ++ rest)).
Proof.
  induction taken as [|p [|q taken] IH]; intros passed nonempty; [easy|simpl; auto|].
  right. change (rev (p :: q :: taken)) with (rev (q :: taken) ++ [p]). rewrite <- app_assoc. now apply IH.
Qed.

(** No hop is forgotten. *)
Lemma hops_complete net h : belongs net h -> In h (gather hops_of_flow net).
Proof.
  intros (in_net & destination & rest & in_paths & in_routes). destruct h as [f p earlier].
  apply in_gather. exists f. split; [easy|]. apply in_gather. exists (p :: earlier). split; [|simpl; auto].
  destruct (groups_cover nearest_number (gather (beginnings []) (gather routes (paths f))) (p :: earlier))
    as (group & ? & ?).
  - apply in_gather. eexists. split; [apply in_gather; eauto|].
    replace (p :: earlier) with (rev (rev (p :: earlier)) ++ []) by now rewrite rev_involutive, app_nil_r.
    apply in_beginnings. unfold route_so_far. simpl. apply not_eq_sym, app_cons_not_nil.
  - apply in_gather. exists group. now rewrite nodup_In.
Qed.

Definition port_in_range (p : port) :=
  0 <= least_latency p /\ 0 <= latency_range p /\ 0 <= propagation p /\ 0 <= least_byte_time p /\ 0 < most_byte_time p.

Definition flow_in_range (f : flow) :=
  0 < bag f /\ 0 < least_gap f /\ drift (source_clock f) < billion /\ 0 < smallest_frame f <= largest_frame f.

#[local] Opaque is_shown.

Lemma no_sojourn_fault sojourn may_begin p hops h : sojourn_fault sojourn may_begin (p, hops) = None -> In h hops ->
  is_shown sojourn p hops (class h) = true.
Proof.
  unfold sojourn_fault. destruct (find _ _) eqn:none; [discriminate|]. intros _ member.
  apply (in_map class), (nodup_In Z.eq_dec), (find_none _ _ none), negb_false_iff, andb_prop in member.
  exact (proj2 member).
Qed.

Section Ports.
Variables (net : network) (sojourn : port -> Z -> Z).

Record checked (p : port) (hops : list hop) : Prop := {
  all_hops : forall h, belongs net h -> port_of h = p -> In h hops;
  port_fits : port_in_range p;
  flows_fit : forall h, In h hops -> flow_in_range (flow_of h);
  classes_shown : forall h, In h hops -> is_shown sojourn p hops (class h) = true
}.

Lemma no_fault {A} (fault : A -> option outcome) items :
  first_fault fault items = None -> forall x, In x items -> fault x = None.
Proof.
  induction items as [|y]; simpl; [easy|]. destruct (fault y) eqn:?; [easy|]. intros ? x [<-|]; auto.
Qed.

Lemma some_fault {A} (fault : A -> option outcome) items found :
  first_fault fault items = Some found -> exists x, fault x = Some found.
Proof. induction items as [|y]; simpl; [easy|]. destruct (fault y) eqn:?; auto. intros [= <-]; eauto. Qed.

Lemma in_range_spec p h : is_in_range p h = true -> port_of h = p /\ port_in_range p /\ flow_in_range (flow_of h).
Proof.
  unfold is_in_range, port_in_range, flow_in_range. destruct (same_port (port_of h) p); [|easy].
  rewrite !andb_true_iff, !Z.ltb_lt, !Z.leb_le. tauto.
Qed.

Variables (may_begin : port -> bool) (findings : list finding).
Hypothesis accepted : check sojourn may_begin net = Accepted findings.

Lemma accepted_spec :
  (forall entry, In entry (hops_by_port net) ->
     range_fault entry = None /\ sojourn_fault sojourn may_begin entry = None) /\
  forall x, In x findings <->
    (exists f, In f net /\ exists destination, In destination (paths f) /\ In x (path_findings sojourn f destination))
    \/ exists entry, In entry (hops_by_port net) /\ In x (port_findings sojourn entry).
Proof.
  revert accepted. unfold check. destruct (first_fault range_fault _) eqn:ranges.
  { intros ->. apply some_fault in ranges as ([p hops] & found). unfold range_fault in found. now destruct (find _ _). }
  destruct (first_fault (sojourn_fault _ _) _) eqn:sojourns.
  { intros ->. apply some_fault in sojourns as ([p hops] & found). unfold sojourn_fault in found. now destruct (find _ _). }
  intros [= <-]. split; [intros; split; eapply no_fault; eauto|].
  intros x. rewrite rev_append_rev, in_app_iff, <- in_rev, !in_gather. now setoid_rewrite in_flat_map.
Qed.

Lemma entry_in_range p hops h : In (p, hops) (hops_by_port net) -> In h hops ->
  port_of h = p /\ port_in_range p /\ flow_in_range (flow_of h).
Proof.
  intros [ranges _]%accepted_spec member. unfold range_fault in ranges. destruct (find _ _) eqn:none; [easy|].
  apply in_range_spec, negb_false_iff, (find_none _ _ none h member).
Qed.

Lemma entry_checked p hops : In (p, hops) (hops_by_port net) -> checked p hops.
Proof.
  intros entry. pose proof (fun h => entry_in_range p hops h entry) as ranges.
  destruct (proj1 accepted_spec _ entry) as [_ sojourns].
  apply in_gather in entry as ([|first rest] & group & entry); [easy|]. destruct entry as [[= <- <-]|[]].
  split.
  - intros h ?%hops_complete same. apply (groups_closed _ _ _ first group); simpl; auto. now rewrite same.
  - apply (ranges first); simpl; auto.
  - apply ranges.
  - intros h. exact (no_sojourn_fault _ _ _ _ h sojourns).
Qed.

Lemma entry_exists h : belongs net h -> exists hops, In (port_of h, hops) (hops_by_port net).
Proof.
  intros member%hops_complete.
  apply (groups_cover (fun h => port_number (port_of h))) in member as ([|first rest] & ? & member); [easy|].
  assert (entry : In (port_of first, first :: rest) (hops_by_port net)).
  { apply in_gather. exists (first :: rest). simpl; auto. }
  destruct (entry_in_range _ _ h entry member) as [-> _]. eauto.
Qed.

Lemma every_port_checked h : belongs net h -> exists hops, checked (port_of h) hops.
Proof. intros [hops ?]%entry_exists. eauto using entry_checked. Qed.
End Ports.
