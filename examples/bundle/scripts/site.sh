#!/bin/sh
set -eu
here=$(dirname "$0")
. "$here/lib/pages.sh"

case $STATEFUL_EVENT in
  create | update) write_page "$here/header.html" ;;
  read) read_page ;;
  delete) rm -f "$PAGE" ;;
esac
