#!/usr/bin/env bash
# `cargo test` compiles each tests/it/released/api_COMMIT.rs, which uses every public item of that release.
# This shows that each file is what its release gives, and that it stops compiling when an item goes.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/broken"

# rustdoc's JSON is unstable. Unlocking it for rustdoc alone spares a rebuild of the dependencies.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n' > "$work/rustdoc"
chmod +x "$work/rustdoc"
for guard in tests/it/released/api_*.rs; do
    release=$(basename "${guard#*api_}" .rs)
    mkdir "$work/$release"
    git archive "$release" | tar -xmf - -C "$work/$release"
    RUSTDOC=$work/rustdoc cargo rustdoc --quiet --locked --manifest-path "$work/$release/Cargo.toml" --lib -- \
        -Z unstable-options --output-format json
    python3 .ci/released_api.py target/doc/tailbound.json | diff - "$guard"
done

git ls-files -z | xargs -0 tar -cf - | tar -xf - -C "$work/broken"
find "$work/broken/src/distribution" -name '*.rs' -exec sed -i 's/pub fn coarsen_down/pub(crate) fn coarsen_down/' {} +
cargo check --locked --manifest-path "$work/broken/Cargo.toml" --test it --message-format short 2> "$work/log" || true
if ! grep "^$guard.*coarsen_down" "$work/log"; then
    cat "$work/log" >&2
    echo "$guard does not notice that a released function has become private" >&2
    exit 1
fi
