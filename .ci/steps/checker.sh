#!/usr/bin/env bash
# Builds the Coq proofs and the checker, and holds certificates and the simulator's runs against it.
set -euo pipefail

packages=(coq libcoq-coquelicot libzarith-ocaml-dev make ocaml-findlib)
if ! dpkg --status "${packages[@]}" > /dev/null 2>&1; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/runs"
git ls-files -z checker | xargs -0 cp --parents --target-directory "$work"

# The Makefile asks Coq what the theorems rest on. This also finds a gap in a lemma that none of them uses.
if grep -rnwE --include='*.v' 'Admitted|admit|Axioms?|Parameters?|Conjecture|Unset' "$work/checker"; then
    exit 1
fi
make --silent -C "$work/checker" all
diff tests/it/markov/proven-values.txt "$work/checker/build/proven-values.txt"

TAILBOUND_RUNS=$work/runs cargo test --locked --quiet --lib -- simulated_frames_keep_to_the_certified_bounds
python3 checker/tests/certificates.py "$work/checker" "$work/runs"
