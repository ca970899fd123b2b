#!/bin/sh
# Fails unless the files are portable ANSI Fortran 77. ftnchek exits with 0 on warnings, so read its output.
set -eu
report=$(ftnchek -f77 -portability -library -quiet "$@")
if echo "$report" | grep -Ev '^(FTNCHEK Version|File .*:$|No main program found|$)'; then
    exit 1
fi
echo "ftnchek: $# files are clean"
