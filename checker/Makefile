# `make` proves the checker and builds tailbound-check. docs/using/certify.md says what that shows.
# It needs Debian's coq, ocaml-findlib and libzarith-ocaml-dev; `make all` also needs libcoq-coquelicot.

# Proofs are compiled in the order of these lists.
.NOTPARALLEL:
.DELETE_ON_ERROR:
CHECKER = trusted/Model check/Hops check/Slots check/Curves check/Checker proofs/Lists proofs/Ports \
          proofs/BusyPeriod proofs/Cumulative proofs/Arrivals proofs/Sojourns proofs/Findings \
          trusted/Theorems tests/Runs trusted/Extract
QUEUEING = queueing/Poisson queueing/BirthDeath queueing/MM1 queueing/Values

# Commands that could change what a trusted file says, or what is extracted. No other file may use them.
REDEFINING = Extract|Extraction|Notation|Infix|Coercion|Canonical|Declare|Load|Module|Unset

COQC = env -C build coqc -noglob -w -ambiguous-paths -R . Tailbound
OCAML = ocamlfind ocamlopt -package zarith,unix -I build
STRICT = -strict-sequence -w +a-4-40-41-42-44-45-70
READER = build/proven.cmx build/certificate.cmx

# Sources are compiled as copies, so that all else is in build/.
prove = for file in $(1); do install -D -m 644 $$file.v build/$$file.v && $(COQC) $$file.v || exit; done

# Asks Coq what the theorems of the files $(2), in the modules $(1), rest on. Fails unless that is just $(3).
rests_on = { echo 'From Tailbound Require Import $(1). Definition all := (tt'; \
             sed -En 's/^Theorem (\w+).*/, @\1/p' $(2); echo '). Print Assumptions all.'; } > build/Assumptions.v \
           && $(COQC) Assumptions.v > build/assumptions.txt \
           && test "$$(grep -Eo '^[^ ]+' build/assumptions.txt | LC_ALL=C sort | xargs)" = '$(strip $(3))' \
           || { cat build/assumptions.txt; false; }
# Coq answers "Closed under the global context" if there is no axiom.
NOTHING = Closed
REAL_NUMBERS = Axioms: ClassicalDedekindReals.sig_forall_dec ClassicalDedekindReals.sig_not_dec Classical_Prop.classic \
               FunctionalExtensionality.functional_extensionality_dep

tailbound-check: $(READER) trusted/main.ml
	cp trusted/main.ml build/
	$(OCAML) $(STRICT) -linkpkg $(READER) build/main.ml -o $@

build/proven.cmx: $(CHECKER:=.v)
	@echo 'Checking the proofs.'
	@! grep -nwE '$(REDEFINING)' $(filter-out trusted/%,$^)
	@$(call prove,$(CHECKER))
	@$(call rests_on,Theorems,trusted/Theorems.v,$(NOTHING))
	@# Extraction numbers a name that two files define, and the reader could then take the wrong one.
	@# `class` has a number since it is a keyword of OCaml.
	@! grep -nE "(^|[^'A-Za-z0-9_])[A-Za-z_]+[0-9]" build/proven.mli | grep -v ":val class0 :"
	@echo 'Coq has checked the theorems of trusted/Theorems.v, and they use no axiom.'
	$(OCAML) -w -a -c build/proven.mli build/proven.ml

build/certificate.cmx: build/proven.cmx trusted/certificate.mli trusted/certificate.ml
	cp trusted/certificate.mli trusted/certificate.ml build/
	$(OCAML) $(STRICT) -c build/certificate.mli build/certificate.ml

build/legal: $(READER) tests/legal.ml
	cp tests/legal.ml build/
	$(OCAML) $(STRICT) -linkpkg $(READER) build/legal.ml -o $@

build/tests/Witnesses.vo: build/proven.cmx tests/Witnesses.v
	@$(call prove,tests/Witnesses)
	@$(call rests_on,Runs Witnesses. Import FirstInFirstOut PrioritiesAndOffsets,tests/Runs.v tests/Witnesses.v,$(NOTHING))

build/proven-values.txt: $(QUEUEING:=.v)
	@$(call prove,$(QUEUEING)) > build/values.txt
	@$(call rests_on,MM1 Values,$^,$(REAL_NUMBERS))
	tr -d '"[];' < build/values.txt | sed 's/%Z//g' > $@

.PHONY: all clean
all: tailbound-check build/legal build/tests/Witnesses.vo build/proven-values.txt

clean:
	rm -rf build tailbound-check
