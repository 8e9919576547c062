(** * The M/M/1 queue

    The thesis assumes the law of the number of customers. Here it follows from balance. As in the
    thesis, Little's law is the definition of the response time, and is not proven. *)

From Tailbound Require Export BirthDeath.

Definition steady (arrival service : R) (law : nat -> R) :=
  balanced (fun _ => arrival) (fun _ => service) law /\ is_series law 1.

Definition mean_number (law : nat -> R) := Series (fun n => INR n * law n).
Definition response_time (arrival : R) (law : nat -> R) := mean_number law / arrival.
Definition waiting_time (arrival service : R) (law : nat -> R) := response_time arrival law - 1 / service.

Section Queue.
Variables arrival service : R.
Hypothesis stable : 0 < arrival < service.
Let load := arrival / service.

Lemma load_below_one : 0 < load < 1.
Proof. split; [apply Rdiv_lt_0_compat|apply (Rdiv_lt_1 arrival service)]; lra. Qed.

Lemma geometric : is_series (fun n => load ^ n) (/ (1 - load)).
Proof. pose proof load_below_one. apply is_series_geom. rewrite Rabs_pos_eq; lra. Qed.

Lemma geometric_squared : is_series (fun n => INR (S n) * load ^ n) (/ (1 - load) * / (1 - load)).
Proof.
  pose proof load_below_one.
  eapply is_series_ext; [|apply (is_series_mult_pos _ _ _ _ geometric geometric); intros; apply pow_le; lra].
  intros n. cbv beta. rewrite Rmult_comm, <- sum_cte. apply sum_eq. intros i ?. rewrite <- pow_add. f_equal; lia.
Qed.

Lemma balanced_is_geometric law :
  balanced (fun _ => arrival) (fun _ => service) law <-> forall n, law n = load ^ n * law 0%nat.
Proof.
  assert (powers : forall n, product_form (fun _ => arrival) (fun _ => service) n = load ^ n).
  { induction n as [|n IH]; simpl; auto. rewrite IH. unfold load. field; lra. }
  rewrite balanced_is_product_form by (intros; lra).
  split; intros form n; rewrite (form n), powers; ring.
Qed.

(** There is one steady state, and this is it. *)
Theorem steady_law law : steady arrival service law <-> forall n, law n = (1 - load) * load ^ n.
Proof.
  pose proof load_below_one. unfold steady. rewrite balanced_is_geometric. split.
  - intros [form total] n. assert (normalised : 1 = / (1 - load) * law 0%nat).
    { rewrite <- (is_series_unique _ _ total) at 1. apply is_series_unique.
      eapply is_series_ext; [|apply is_series_scal_r, geometric]. intros; symmetry; apply form. }
    rewrite form, Rmult_comm. f_equal.
    apply Rmult_eq_reg_l with (/ (1 - load)); [rewrite <- normalised; field|apply Rinv_neq_0_compat]; lra.
  - intros form. split; [intros n; rewrite !form; simpl; ring|].
    replace 1 with (/ (1 - load) * (1 - load)) by (field; lra).
    eapply is_series_ext; [|apply is_series_scal_r, geometric]. intros n. rewrite form. apply Rmult_comm.
Qed.

Variable law : nat -> R.
Hypothesis is_steady : steady arrival service law.

(** Theorem 4.1. *)
Theorem mean_number_is : mean_number law = load / (1 - load).
Proof.
  pose proof load_below_one. apply is_series_unique.
  replace (load / (1 - load)) with ((/ (1 - load) * / (1 - load) - / (1 - load)) * (1 - load)) by (field; lra).
  eapply is_series_ext; [|apply is_series_scal_r, (is_series_minus _ _ _ _ geometric_squared geometric)].
  intros n. cbv beta. rewrite (proj1 (steady_law law) is_steady), S_INR. unfold plus, opp; simpl. ring.
Qed.

(** Theorem 4.2. *)
Theorem response_time_is : response_time arrival law = 1 / (service - arrival).
Proof. unfold response_time. rewrite mean_number_is. unfold load. field; lra. Qed.

(** Theorem 4.3. *)
Theorem waiting_time_is : waiting_time arrival service law = load / (service - arrival).
Proof. unfold waiting_time. rewrite response_time_is. unfold load. field; lra. Qed.
End Queue.
