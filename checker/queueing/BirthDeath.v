(** * The product form of birth-death balance

    State [n] goes up at the rate [birth n], and down at the rate [death n]. By definition, a steady
    state is a law that is [balanced]. That a process tends to it is not proven. *)

From Tailbound Require Export Poisson.

Section BirthDeath.
Variables birth death : nat -> R.

(** As much flows out of each state as flows into it. *)
Definition balanced (law : nat -> R) := birth 0 * law 0%nat = death 1 * law 1%nat /\
  forall n, (birth (S n) + death (S n)) * law (S n) = birth n * law n + death (S (S n)) * law (S (S n)).

Fixpoint product_form (n : nat) : R :=
  match n with O => 1 | S below => product_form below * birth below / death (S below) end.

Theorem balanced_is_product_form law : (forall n, death (S n) <> 0) ->
  balanced law <-> forall n, law n = law 0%nat * product_form n.
Proof.
  intros can_die. split.
  - intros [at_zero above].
    assert (across : forall n, birth n * law n = death (S n) * law (S n)).
    { induction n; auto. specialize (above n). lra. }
    induction n as [|n IH]; simpl; [ring|]. apply Rmult_eq_reg_l with (death (S n)); auto.
    rewrite <- across, IH. field; auto.
  - intros form. split; [rewrite (form 1%nat)|intros n; rewrite (form n), (form (S n)), (form (S (S n)))];
      simpl; field; auto.
Qed.
End BirthDeath.
