(** * From Coq to OCaml

    Coq's own two tables map its lists, options and booleans to OCaml's, and its integers to Zarith's,
    which do not overflow. Nothing else is replaced. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Tailbound Require Model Checker Runs.

(* The last two are for tests/legal.ml alone. *)
Extraction "proven.ml" Checker.check Checker.is_met Model.requirement Runs.is_legal Runs.broken_rules.
