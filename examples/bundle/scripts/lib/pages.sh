PAGE=index.html

# The page is the header, which is one line, and then the text from standard input.
write_page() {
  cat "$1" - > "$PAGE"
}

read_page() {
  test -f "$PAGE" || exit 44
  tail -n +2 "$PAGE"
}
