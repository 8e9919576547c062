(** * What is proven

    Read the statements. Coq checks the proofs, and none of them uses an axiom. [check] is the
    checker, which need not be read: the theorems hold for any sojourns and whatever [may_begin] says. *)

(* Only the model is imported, so no other file can give its words another meaning. *)
From Tailbound Require Checker Findings.
From Tailbound Require Import Model.

Section Theorems.
Variables (net : network) (sojourn : port -> Z -> Z) (may_begin : port -> bool) (findings : list Checker.finding).
Hypothesis accepted : Checker.check sojourn may_begin net = Checker.Accepted findings.

(** In no legal run does a quantity exceed the bound that the checker reports for it. *)
Theorem every_bound_holds : forall r x, legal net r -> In x findings ->
  never_exceeds r (Checker.subject x) (Checker.bound x).
Proof. exact (Findings.findings_hold _ _ _ _ accepted). Qed.

(** What it reports as met is a requirement of the network, and every legal run meets it: no frame
    misses that deadline, or that buffer never overflows. *)
Theorem every_met_requirement_holds : forall r x, legal net r -> In x findings -> Checker.is_met x = true ->
  exists limit, requirement (Checker.subject x) = Some limit /\ never_exceeds r (Checker.subject x) limit.
Proof. exact (Findings.met_findings_hold _ _ _ _ accepted). Qed.

(** It reports on every path and every port, so no requirement goes unmentioned. *)
Theorem nothing_is_left_out : forall q, is_quantity_of net q -> exists x, In x findings /\ Checker.subject x = q.
Proof. exact (Findings.findings_complete _ _ _ _ accepted). Qed.
End Theorems.
