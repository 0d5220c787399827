#!/usr/bin/env bash
# Stores what a release gives for commands.txt, with its options and its public signatures.
# Usage, from the project's folder: freeze.sh CHECKOUT-OF-THE-RELEASE NAME
set -euo pipefail -o noglob
here=src/test/resources/released
out=$here/$2
mkdir "$out"
grep -v '^#' "$here/commands.txt" | while read -r name _ arguments; do
  code=0
  # shellcheck disable=SC2086
  printed=$("$1/submit/hokalman" ${arguments//@/$out} 2>/dev/null </dev/null) || code=$?
  echo "$name $code" >>"$out/exit-codes.txt"
  [[ $printed != '{'* ]] || echo "$printed" >"$out/$name.json"
done
# Of a run's other files, _FILES keeps the names.
find "$out" -mindepth 2 -type f ! -name _FILES ! -name _SUCCESS ! -name summary.json \
  ! -name model.npz ! -name modes.csv -delete
for command in identify realize estimate simulate compare generate reproduce; do
  "$1/submit/hokalman" "$command" --help | grep -oE '^ +(-h, )?--[a-z-]+' | sed "s/.*--/$command --/"
done >"$out/options.txt"
javap -public -cp "$1/target/hokalman.jar" hokalman.{HoKalman,Main,Model,Options} |
  grep -v '^Compiled' >"$out/signatures.txt"
