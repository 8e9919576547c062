(** * Exact values for the tests of the Rust library

    Each function on fractions is proven equal to the real quantity. Compiling this file prints
    tests/it/markov/proven-values.txt. *)

From Coq Require Import QArith Qreals List String.
From Tailbound Require Import MM1.
Import ListNotations.

Definition whole (n : nat) : Q := inject_Z (Z.of_nat n).

Lemma whole_real n : Q2R (whole n) = INR n.
Proof. rewrite INR_IZR_INZ. unfold Q2R; simpl. field. Qed.

Lemma quotient_real a b : Q2R b <> 0%R -> Q2R (a / b) = (Q2R a / Q2R b)%R.
Proof. intros nonzero. apply Q2R_div. intros zero%Qeq_eqR. apply nonzero. rewrite zero. apply RMicromega.Q2R_0. Qed.

Fixpoint exact_product (birth death : nat -> nat) (n : nat) : Q :=
  match n with O => 1 | S below => exact_product birth death below * whole (birth below) / whole (death (S below)) end.

Theorem exact_product_is birth death n : (forall n, death (S n) <> 0%nat) ->
  Q2R (exact_product birth death n) = product_form (fun n => INR (birth n)) (fun n => INR (death n)) n.
Proof.
  intros can_die. induction n as [|n IH]; cbn [exact_product product_form]; [apply RMicromega.Q2R_1|].
  rewrite quotient_real, Q2R_mult, IH, !whole_real; [easy|]. rewrite whole_real. now apply not_0_INR.
Qed.

(** The Poisson law less its one factor that is no fraction. *)
Definition exact_poisson (rate time : nat) := exact_product (fun _ => rate * time)%nat (fun n => n).

Theorem exact_poisson_is rate time n :
  poisson (INR rate) (INR time) n = (Q2R (exact_poisson rate time n) * exp (- (INR rate * INR time)))%R.
Proof.
  unfold poisson, exact_poisson. f_equal. rewrite exact_product_is, mult_INR by easy.
  induction n as [|n IH]; [simpl; field|]. cbn [product_form pow]. rewrite <- IH, fact_simpl, mult_INR.
  field. split; [apply INR_fact_neq_0 || now apply not_0_INR..].
Qed.

Section Queue.
Variables arrival service : nat.
Let spare : Q := whole service - whole arrival.

Definition exact_law (n : nat) : Q := spare / whole service * exact_product (fun _ => arrival) (fun _ => service) n.
Definition exact_number : Q := whole arrival / spare.
Definition exact_response : Q := whole 1 / spare.
Definition exact_waiting : Q := exact_number / whole service.

Theorem exact_queue_is law : (0 < arrival < service)%nat -> steady (INR arrival) (INR service) law ->
  (forall n, law n = Q2R (exact_law n)) /\ mean_number law = Q2R exact_number /\
  response_time (INR arrival) law = Q2R exact_response /\
  waiting_time (INR arrival) (INR service) law = Q2R exact_waiting.
Proof.
  intros [positive below] is_steady.
  assert (stable : (0 < INR arrival < INR service)%R) by (split; [apply lt_0_INR|apply lt_INR]; easy).
  assert (spare_real : Q2R spare = (INR service - INR arrival)%R) by (unfold spare; now rewrite Q2R_minus, !whole_real).
  rewrite (mean_number_is _ _ stable), (response_time_is _ _ stable), (waiting_time_is _ _ stable) by easy.
  unfold exact_law, exact_waiting, exact_number, exact_response.
  rewrite !quotient_real, ?spare_real, !whole_real by (rewrite ?spare_real, ?whole_real; lra).
  repeat split; [|simpl; field; lra..]. intros n.
  rewrite Q2R_mult, quotient_real, exact_product_is, spare_real, whole_real by (rewrite ?whole_real; intros; lra || lia).
  pose proof (proj1 is_steady) as form. rewrite balanced_is_product_form in form by (intros; lra).
  rewrite (form n), (proj1 (steady_law _ _ stable law) is_steady 0%nat).
  simpl. field; lra.
Qed.
End Queue.

Open Scope nat_scope.
Open Scope string_scope.

Definition queue_values (rates : nat * nat) : list (string * list nat * Q) :=
  let (arrival, service) := rates in
  map (fun n => ("law", [arrival; service; n], exact_law arrival service n)) [0; 1; 12]
  ++ [ ("number", [arrival; service], exact_number arrival service);
       ("response", [arrival; service], exact_response arrival service);
       ("waiting", [arrival; service], exact_waiting arrival service) ].

(** The chain is that of [machines] which fail at a rate each, with two crews that repair at a rate each. *)
Definition values : list (string * list nat * Q) :=
  flat_map queue_values [(15, 20); (2, 7); (99, 100)]
  ++ map (fun n => ("poisson", [3; 2; n], exact_poisson 3 2 n)) [0; 1; 6; 25]
  ++ map (fun n => let '(machines, failure, repair) := (6, 3, 7) in
            ("machines", [machines; failure; repair; n],
             exact_product (fun down => (machines - down) * failure) (fun down => Nat.min down 2 * repair) n))
       [1; 2; 3; 6].

Ltac print rows :=
  lazymatch rows with
  | (?name, ?inputs, ?numerator, ?denominator) :: ?rest => idtac name inputs numerator denominator; print rest
  | [] => idtac
  end.

Set Printing Width 1000.
Goal True.
  let rows := eval vm_compute in (map (fun '(key, value) => (key, Qnum (Qred value), Zpos (Qden (Qred value)))) values) in
  print rows.
  exact I.
Qed.
