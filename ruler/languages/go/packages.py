"""The packages of Go's library that a snippet may use without importing them."""

USUAL = {
    path.rpartition("/")[2]: path
    for path in """
    bufio bytes cmp container/heap container/list crypto/md5 crypto/sha256 encoding/base64 encoding/hex
    encoding/json errors fmt io maps math math/big math/bits math/cmplx math/rand os path/filepath reflect
    regexp slices sort strconv strings sync time unicode unicode/utf16 unicode/utf8
    """.split()
}
"""The path of each, by its name. `cmp`, `maps` and `slices` came with Go 1.21."""
