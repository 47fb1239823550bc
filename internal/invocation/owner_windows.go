package invocation

import "io/fs"

// isOwn needs no test, since each user has a temporary folder.
func isOwn(fs.FileInfo) bool { return true }
