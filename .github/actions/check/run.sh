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

# Runs git in the repository that holds the manifests. It must never wait for a password.
in_repository() {
  GIT_TERMINAL_PROMPT=0 git -C "$repository" "$@"
}

# Prints the hash of a commit, which is fetched if the clone lacks it.
commit_named() {
  local depth=()
  if in_repository rev-parse --quiet --verify --end-of-options "$1^{commit}"; then return; fi
  if [ "$(in_repository rev-parse --is-shallow-repository)" = true ]; then depth=(--depth=1); fi
  in_repository fetch --quiet --no-tags --no-recurse-submodules "${depth[@]}" -- origin "${1#origin/}" &&
    in_repository rev-parse --verify "FETCH_HEAD^{commit}"
}

# Prints the commit at which the checkout left the base branch. A shallow clone is deepened until it is there.
fork_point() {
  local base commits
  base="$(commit_named "$RFMPE_PULL_BASE")" || return
  for commits in 50 500 5000; do
    if in_repository merge-base "$base" "$1"; then return; fi
    in_repository fetch --quiet --no-tags --no-recurse-submodules "--deepen=$commits" -- origin "$base" "$1" || return
  done
  in_repository merge-base "$base" "$1"
}

# Prints the commit that differs from the checkout by just this pull request. The event's own base commit does not:
# it may be older or newer, and others' changes would then show as this one's.
pull_request_base() {
  local head parents first second
  head="$(in_repository rev-parse HEAD)" || return
  # A shallow clone hides a commit's parents from all but its raw text.
  parents="$(in_repository cat-file commit HEAD | sed -n '1,/^$/s/^parent //p' | tr '\n' ' ')"
  read -r first second _ <<<"$parents"
  if [[ -n "$second" && ("$second" = "$RFMPE_PULL_HEAD" || ("$head" = "$GITHUB_SHA" && "$GITHUB_REF" = refs/pull/*/merge)) ]]; then
    commit_named "$first"
  elif [[ "$GITHUB_EVENT_NAME" = pull_request_target && "$head" = "$GITHUB_SHA" ]]; then
    echo "The checkout is the base branch, so it has none of the pull request's changes." >&2
    return 1
  else
    fork_point "$head"
  fi
}

# Adds `rfmpe diff` to the step summary, or warns of why it cannot.
compare() {
  local base
  if ! in_repository rev-parse --git-dir >/dev/null; then
    echo "::warning::Margins were not compared: git reads no repository here. If the checkout has a 'path', set 'working-directory' to it"
    return
  fi
  if [ "$RFMPE_BASE" = "$RFMPE_PULL_BASE" ]; then base="$(pull_request_base)"; else base="$(commit_named "$RFMPE_BASE")"; fi || {
    echo "::warning::Margins were not compared: the base commit was not found. If it could not be fetched, give the checkout 'fetch-depth: 0'"
    return
  }
  { echo; PYTHONUTF8=1 rfmpe diff "${plugins[@]}" --markdown -- "$base" "${paths[@]}"; } >>"${GITHUB_STEP_SUMMARY:-/dev/stdout}" ||
    echo "::warning::Not every margin could be compared with the base"
}

cd -- "${RFMPE_DIRECTORY:-.}" || { echo "::error::The input 'working-directory' is not a folder" && exit 2; }

if [ -n "$RFMPE_PYTHON" ]; then
  # Outside /opt/hostedtoolcache, as on a self-hosted runner or in a container, Python does not find its own library.
  # setup-python would set this, but only along with changes to the environment of the user's later steps.
  if [ "$RUNNER_OS" = Linux ]; then
    export LD_LIBRARY_PATH="${RFMPE_PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
  fi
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
paths=("${lines[@]}")
repository="${paths[0]:-.}"
until [ -d "$repository" ]; do repository="$(dirname -- "$repository")"; done

status=0
rfmpe check "${plugins[@]}" "${options[@]}" -- "${paths[@]}" || status=$?

# The comparison only informs, so it runs after a failure too and never changes the verdict.
if [ -n "$RFMPE_BASE" ]; then compare || true; fi
exit "$status"
