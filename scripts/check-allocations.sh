#!/bin/sh
# Fails if the Fortran 2008 files have an `allocate` without `stat=`, which ends Python when memory is short.
awk '
    { sub(/!.*/, ""); statement = statement tolower($0) }
    /&[ \t]*$/ || /^[ \t]*$/ { next }
    statement ~ /(^|[^a-z0-9_])allocate[ \t&]*\(/ && statement !~ /[, &]stat[ \t]*=/ {
        print FILENAME ":" FNR ": allocate without stat="
        status = 1
    }
    { statement = "" }
    END { exit status }
' "$@"
