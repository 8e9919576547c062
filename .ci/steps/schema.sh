#!/usr/bin/env bash
# Holds network files against the JSON Schema, with a validator that knows nothing of tailbound.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
validate() { check-jsonschema --schemafile schema/network.schema.json "$@"; }

tailbound convert tests/inputs/every-key.toml --out "$work/converted.toml"
validate networks/*.toml tests/cases/*.toml tests/inputs/*.toml "$work/converted.toml"

# What the reader refuses in a key or a value, the schema refuses too.
for slip in 's/^bag =/bags =/' 's/"2 ms"/"2"/' 's/"poisson"/"weibull"/' '/^deadline = "600 us"/d'; do
    sed "$slip" networks/starter.toml > "$work/slip.toml"
    if validate --quiet "$work/slip.toml"; then
        echo "the schema accepts networks/starter.toml after: $slip" >&2
        exit 1
    fi
done
