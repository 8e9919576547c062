#!/usr/bin/env bash
# Lints and type-checks the report's script, and drives the report in headless Chromium.
set -euo pipefail

missing=()
command -v "${CHROMIUM:-chromium}" > /dev/null || missing+=(chromium)
command -v pdftotext > /dev/null || missing+=(poppler-utils)
command -v npm > /dev/null || missing+=(nodejs npm)
if ((${#missing[@]})); then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

tools=tests/report
npm ci --prefix "$tools" --no-audit --no-fund
"$tools/node_modules/.bin/eslint" --config "$tools/eslint.config.js" src/output/report/page "$tools"/*.js
"$tools/node_modules/.bin/tsc" --project "$tools"
node --test "$tools"/*.test.js
