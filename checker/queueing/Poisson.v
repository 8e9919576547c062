(** * The Poisson law

    [poisson rate time n] is, by definition, the probability of [n] events in [time]. The theorems are
    about that formula. That some random process has it as its law is not proven. The numbers are
    those of Chaouch's thesis. *)

From Coq Require Export Reals Lra Lia.
From Coquelicot Require Export Coquelicot.
Open Scope R_scope.
#[export] Set Default Timeout 120.

Definition poisson (rate time : R) (n : nat) := (rate * time) ^ n / INR (fact n) * exp (- (rate * time)).

Theorem poisson_nonneg rate time n : 0 <= rate * time -> 0 <= poisson rate time n.
Proof.
  intros. apply Rmult_le_pos; [|left; apply exp_pos]. apply Rdiv_le_0_compat; [now apply pow_le|apply INR_fact_lt_0].
Qed.

Theorem poisson_total rate time : is_series (poisson rate time) 1.
Proof.
  replace 1 with (exp (rate * time) * exp (- (rate * time))) by (rewrite <- exp_plus, Rplus_opp_r; apply exp_0).
  apply is_series_scal_r. eapply is_series_ext; [|apply (is_exp_Reals (rate * time))].
  intros n. simpl. now rewrite pow_n_pow.
Qed.

Theorem poisson_mean rate time : is_series (fun n => INR n * poisson rate time n) (rate * time).
Proof.
  apply is_series_decr_1.
  match goal with |- is_series _ ?total => replace total with (1 * (rate * time)) by (unfold plus, opp; simpl; ring) end.
  eapply is_series_ext; [|apply is_series_scal_r, (poisson_total rate time)].
  intros n. unfold poisson. rewrite fact_simpl, mult_INR. cbn [pow]. change (?a = ?b) with (a = b :> R).
  field. split; [apply INR_fact_neq_0|now apply not_0_INR].
Qed.

(** The count over two intervals has the law of the sum of two independent counts (Chapman-Kolmogorov). *)
Theorem increments_add rate first second n :
  poisson rate (first + second) n = sum_f_R0 (fun k => poisson rate first k * poisson rate second (n - k)) n.
Proof.
  unfold poisson. rewrite Rmult_plus_distr_l, Ropp_plus_distr, exp_plus, binomial.
  unfold Rdiv at 1. rewrite Rmult_assoc, Rmult_comm, scal_sum. apply sum_eq. intros k _.
  unfold Binomial.C. field. repeat split; apply INR_fact_neq_0.
Qed.

(** Theorem 3.1. In a short time h, no event has 1 - rate h + o(h), one has rate h + o(h), and more have o(h). *)
Theorem short_time rate :
  poisson rate 0 0 = 1 /\ poisson rate 0 1 = 0 /\
  is_derive (fun h => poisson rate h 0) 0 (- rate) /\ is_derive (fun h => poisson rate h 1) 0 rate /\
  is_derive (fun h => 1 - poisson rate h 0 - poisson rate h 1) 0 0.
Proof.
  unfold poisson; simpl. split; [|split; [|split; [|split]]]; try (auto_derive; auto);
    rewrite ?Rmult_0_r, ?Ropp_0, ?exp_0; field.
Qed.

(** By definition, the first event comes after [time] if there is none until then. *)
Definition still_waiting (rate time : R) := poisson rate time 0.

(** Theorem 3.3. *)
Theorem wait_is_exponential rate time : still_waiting rate time = exp (- (rate * time)).
Proof. unfold still_waiting, poisson; simpl. field. Qed.

(** Theorem 3.5. The quotient is the conditional probability of waiting [longer] still. *)
Theorem memoryless rate waited longer :
  still_waiting rate (waited + longer) / still_waiting rate waited = still_waiting rate longer.
Proof.
  rewrite !wait_is_exponential, Rmult_plus_distr_l, Ropp_plus_distr, exp_plus. field. apply Rgt_not_eq, exp_pos.
Qed.
