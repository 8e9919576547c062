#!/usr/bin/env bash
# `cargo test` compiles tests/it/released/api.rs, which uses every public item of the first release.
# This shows that the file is what that release gives, and that it stops compiling when an item goes.
set -euo pipefail

release=2b5734e
guard=tests/it/released/api.rs
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/release" "$work/broken"

# rustdoc's JSON is unstable. Unlocking it for rustdoc alone spares a rebuild of the dependencies.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n' > "$work/rustdoc"
chmod +x "$work/rustdoc"
git archive "$release" | tar -xf - -C "$work/release"
RUSTDOC=$work/rustdoc cargo rustdoc --quiet --locked --manifest-path "$work/release/Cargo.toml" --lib -- \
    -Z unstable-options --output-format json
python3 .ci/released_api.py target/doc/tailbound.json | diff - "$guard"

git ls-files -z | xargs -0 tar -cf - | tar -xf - -C "$work/broken"
find "$work/broken/src/distribution" -name '*.rs' -exec sed -i 's/pub fn coarsen_down/pub(crate) fn coarsen_down/' {} +
cargo check --locked --manifest-path "$work/broken/Cargo.toml" --test it --message-format short 2> "$work/log" || true
if ! grep "^$guard.*coarsen_down" "$work/log"; then
    cat "$work/log" >&2
    echo "$guard does not notice that a released function has become private" >&2
    exit 1
fi
