#!/usr/bin/env bash
# The action's work. Without RFMPE_PYTHON it installs nothing, and uses the rfmpe on PATH.
set -eo pipefail

# Sets the array `lines` to the lines of a text that are not blank.
split() {
  lines=()
  while read -r line; do
    if [ -n "$line" ]; then lines+=("$line"); fi
  done <<<"${1//$'\r'/}"
}

if [ -n "$RFMPE_PYTHON" ]; then
  venv="$(mktemp -d "$RUNNER_TEMP/rfmpe.XXXXXX")"
  "$RFMPE_PYTHON" -m venv "$venv"
  venv="$(cd "$venv" && pwd)"
  PATH="$venv/bin:$venv/Scripts:$PATH"
  split "$RFMPE_PACKAGES"
  python -m pip install --quiet --disable-pip-version-check -- "$GITHUB_ACTION_PATH/../../.." "${lines[@]}"
fi

plugins=()
split "$RFMPE_PLUGINS"
for module in "${lines[@]}"; do plugins+=(-p "$module"); done

options=()
case "$RFMPE_STRICT" in
  true | True | TRUE) options+=(--strict) ;;
  false | False | FALSE | "") ;;
  *) echo "::error::The input 'strict' must be true or false" && exit 2 ;;
esac
if [ -n "$RFMPE_JUNIT" ]; then options+=("--junit=$RFMPE_JUNIT"); fi
if [ -n "$RFMPE_HTML" ]; then options+=("--html=$RFMPE_HTML"); fi
if [ -n "$RFMPE_JSON" ]; then options+=("--json=$RFMPE_JSON"); fi
if [ -n "$RFMPE_CSV" ]; then options+=("--csv=$RFMPE_CSV"); fi
if [ -n "$RFMPE_MARKDOWN" ]; then options+=("--markdown=$RFMPE_MARKDOWN"); fi
if [ -n "$RFMPE_STATEMENT" ]; then options+=("--statement=$RFMPE_STATEMENT"); fi

split "$RFMPE_PATHS"
status=0
rfmpe check "${plugins[@]}" "${options[@]}" -- "${lines[@]}" || status=$?

# The comparison only informs, so it runs after a failure too and never changes the verdict.
if [ -n "$RFMPE_BASE" ]; then
  base="$RFMPE_BASE"
  if ! git rev-parse --quiet --verify --end-of-options "$base^{commit}" >/dev/null; then
    depth=()
    if [ "$(git rev-parse --is-shallow-repository)" = true ]; then depth=(--depth=1); fi
    if git fetch --quiet --no-tags "${depth[@]}" -- origin "${base#origin/}"; then base="$(git rev-parse FETCH_HEAD)"; fi
  fi
  { echo; PYTHONUTF8=1 rfmpe diff "${plugins[@]}" --markdown -- "$base" "${lines[@]}"; } >>"${GITHUB_STEP_SUMMARY:-/dev/stdout}" ||
    echo "::warning::Not every margin could be compared with the base"
fi
exit "$status"
